using Azure;

namespace TofCloud.Functions.Uploads;

/// <summary>
/// A seekable view of a blob. The first download also tells the length, so an ordinary spectrum costs one
/// request where the SDK's stream makes two.
/// </summary>
internal sealed class BlobReadStream : Stream
{
    private const int WindowBytes = 4 << 20;

    private readonly Func<HttpRange, (ReadOnlyMemory<byte> Bytes, long BlobLength)> download;
    private ReadOnlyMemory<byte> window;
    private long windowStart;

    public BlobReadStream(Func<HttpRange, (ReadOnlyMemory<byte> Bytes, long BlobLength)> download)
    {
        this.download = download;
        (window, Length) = download(FirstWindow);
    }

    public static HttpRange FirstWindow => new(0, WindowBytes);

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; }

    public override long Position { get; set; }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (Position >= Length)
        {
            return 0;
        }

        if (Position < windowStart || Position >= windowStart + window.Length)
        {
            // Windows lie on a grid, so that a zip reader that steps backwards stays within one.
            long start = Position - (Position % WindowBytes);
            window = download(new HttpRange(start, Math.Min(WindowBytes, Length - start))).Bytes;
            windowStart = start;
        }

        ReadOnlySpan<byte> rest = window.Span[(int)(Position - windowStart)..];
        int count = Math.Min(rest.Length, buffer.Length);
        rest[..count].CopyTo(buffer);
        Position += count;
        return count;
    }

    public override long Seek(long offset, SeekOrigin origin)
    {
        long target = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };
        return target >= 0 ? Position = target : throw new IOException("A position before the start of the file was asked for.");
    }

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
