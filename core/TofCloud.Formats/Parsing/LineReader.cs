using System.Text;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Parsing;

/// <summary>Streams the lines of a text as UTF-8, whatever its encoding and line ends.</summary>
internal sealed class LineReader : IDisposable
{
    private const int ChunkBytes = 64 * 1024;

    private readonly PooledBuffer<byte> buffer = new();
    private readonly Stream? transcoder;
    private readonly Stream source;
    private int start;
    private bool isExhausted;

    public LineReader(PeekedStream content)
    {
        if (TextEncodings.WideEncodingOf(content.Head) is { } wide)
        {
            transcoder = Encoding.CreateTranscodingStream(content, wide, Encoding.UTF8, leaveOpen: true);
        }

        source = transcoder ?? content;
    }

    /// <summary>The number of the line that was read last, counted from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Whether the line that was read last is the end of the text, and has no line end.</summary>
    public bool EndsInMidLine { get; private set; }

    /// <param name="line">Without its line end; valid until the next call.</param>
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        while (true)
        {
            ReadOnlySpan<byte> rest = buffer.Span[start..];
            int end = rest.IndexOfAny((byte)'\n', (byte)'\r');

            // A CR at the end of the buffer may be half of a CR LF.
            if (end >= 0 && (end + 1 < rest.Length || isExhausted))
            {
                start += end + (rest[end..] is [(byte)'\r', (byte)'\n', ..] ? 2 : 1);
                line = Counted(rest[..end]);
                return true;
            }

            if (isExhausted)
            {
                // DOS programs close a file with Ctrl+Z.
                start = buffer.Count;
                line = rest.IsEmpty ? rest : Counted(rest.TrimEnd((byte)0x1A));
                EndsInMidLine |= !line.IsEmpty;
                return !rest.IsEmpty;
            }

            Fill();
        }
    }

    public void Dispose()
    {
        transcoder?.Dispose();
        buffer.Dispose();
    }

    private ReadOnlySpan<byte> Counted(ReadOnlySpan<byte> line)
    {
        Number++;
        while (line is [0xEF, 0xBB, 0xBF, ..])
        {
            line = line[TextEncodings.Utf8Mark.Length..];
        }

        return line;
    }

    private void Fill()
    {
        buffer.RemoveFirst(start);
        start = 0;
        if (buffer.Count > ReadLimits.LineBytes)
        {
            throw Refusal.Of(
                $"Line {Number + 1} is longer than the limit of {ReadLimits.LineBytes / ReadLimits.MiB} MiB.",
                "Export the spectrum with one point per line.");
        }

        // Doubling keeps the repeated search of a long line linear.
        int wanted = Math.Max(ChunkBytes, Math.Min(buffer.Count, ReadLimits.LineBytes + 1 - buffer.Count));
        int count = source.ReadAtLeast(buffer.Reserve(wanted)[..wanted], wanted, throwOnEndOfStream: false);
        buffer.Advance(count);
        isExhausted = count < wanted;
    }
}
