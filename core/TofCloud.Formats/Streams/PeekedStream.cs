namespace TofCloud.Formats.Streams;

/// <summary>Shows a stream's first bytes without using them up.</summary>
internal sealed class PeekedStream(Stream inner) : ForwardStream(inner)
{
    public const int HeadBytes = 64 * 1024;

    private readonly PooledBuffer<byte> head = new();
    private bool hasPeeked;
    private int served;

    public ReadOnlySpan<byte> Head
    {
        get
        {
            if (!hasPeeked)
            {
                hasPeeked = true;
                head.Advance(Inner.ReadAtLeast(head.Reserve(HeadBytes)[..HeadBytes], HeadBytes, throwOnEndOfStream: false));
            }

            return head.Span;
        }
    }

    public bool HeadIsAll => Head.Length < HeadBytes;

    /// <summary>The stream beneath, back at its start; null when it cannot seek.</summary>
    public Stream? Rewind()
    {
        if (!Inner.CanSeek)
        {
            return null;
        }

        Inner.Position = 0;
        return Inner;
    }

    public override int Read(Span<byte> buffer)
    {
        int count = Math.Min(buffer.Length, head.Count - served);
        if (count <= 0)
        {
            return Inner.Read(buffer);
        }

        head.Span.Slice(served, count).CopyTo(buffer);
        served += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        head.Dispose();
        base.Dispose(disposing);
    }
}
