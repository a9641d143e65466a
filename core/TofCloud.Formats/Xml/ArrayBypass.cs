using System.Buffers;

namespace TofCloud.Formats.Xml;

/// <summary>
/// Feeds an XML reader, but ends each portion right after the opening tag of an array, so that the array's text can
/// be taken from here instead. The reader would look at it letter by letter, which takes most of the time.
/// </summary>
internal sealed class ArrayBypass(TextReader source, string arrayElement) : TextReader
{
    private const int BufferLength = 32 * 1024;

    // A tag that is longer may be missed, which costs only the speed.
    private const int LongestTag = 1024;

    private readonly string opening = "<" + arrayElement;
    private char[] buffer = ArrayPool<char>.Shared.Rent(BufferLength);
    private int start;
    private int end;
    private int nextStop;
    private bool isStopAnArray;
    private long arraysPassed;
    private bool isAtArray;

    /// <summary>Whether the last letter handed out closed the opening tag of the array with this number, counted from 1.</summary>
    public bool IsAtArray(long number) => isAtArray && arraysPassed == number;

    /// <summary>The next piece of plain text; empty at markup, which is the XML reader's again.</summary>
    public ReadOnlySpan<char> TakeText()
    {
        if (start == end)
        {
            Fill();
        }

        ReadOnlySpan<char> text = buffer.AsSpan(start..end);
        text = text.IndexOfAny('<', '&') is >= 0 and int markup ? text[..markup] : text;
        nextStop = start += text.Length;
        return text;
    }

    public override int Read(char[] target, int index, int count)
    {
        if (start == nextStop)
        {
            FindStop();
        }

        count = Math.Min(count, nextStop - start);
        Array.Copy(buffer, start, target, index, count);
        start += count;
        isAtArray = isStopAnArray && start == nextStop;
        arraysPassed += isAtArray ? 1 : 0;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing && buffer.Length > 0)
        {
            source.Dispose();
            ArrayPool<char>.Shared.Return(buffer);
            buffer = [];
        }

        base.Dispose(disposing);
    }

    private void FindStop()
    {
        if (end - start <= LongestTag)
        {
            Fill();
        }

        ReadOnlySpan<char> text = buffer.AsSpan(start..end);
        for (int at = 0; text[at..].IndexOf(opening, StringComparison.Ordinal) is >= 0 and int next;)
        {
            at += next + opening.Length;
            bool isWholeName = text[at..] is ['>' or ' ' or '\t' or '\r' or '\n', ..];
            if (isWholeName && text[at..].IndexOf('>') is >= 0 and int close && text[at + close - 1] != '/')
            {
                (nextStop, isStopAnArray) = (start + at + close + 1, true);
                return;
            }
        }

        // The last tag may be only half here, so it waits for more text.
        int last = text.LastIndexOf('<');
        (nextStop, isStopAnArray) = (last > 0 && text.Length - last <= LongestTag ? start + last : end, false);
    }

    private void Fill()
    {
        buffer.AsSpan(start..end).CopyTo(buffer);
        (start, end) = (0, end - start);
        end += source.ReadBlock(buffer.AsSpan(end));
    }
}
