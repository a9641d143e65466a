using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace TofCloud.Formats.Parsing;

/// <summary>Brings text in any common encoding to bytes in which ASCII is ASCII, which is all that a parser needs.</summary>
internal static class TextEncodings
{
    private const int WesternWindows = 1252;
    private const int SampleBytes = 256;

    public static ReadOnlySpan<byte> Utf8Mark => [0xEF, 0xBB, 0xBF];

    /// <summary>UTF-16 or UTF-32, by the byte-order mark or by the zero bytes of Latin letters; otherwise null.</summary>
    public static Encoding? WideEncodingOf(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ when IsUnmarkedUtf16(head, zeroAt: 1) => Encoding.Unicode,
        _ when IsUnmarkedUtf16(head, zeroAt: 0) => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>The text without its byte-order mark. A legacy code page stays as it is, for <see cref="Decode"/>.</summary>
    public static ReadOnlySpan<byte> ToUtf8(ReadOnlySpan<byte> text)
    {
        if (WideEncodingOf(text) is { } wide)
        {
            text = Encoding.UTF8.GetBytes(wide.GetString(text));
        }

        while (text.StartsWith(Utf8Mark))
        {
            text = text[Utf8Mark.Length..];
        }

        return text;
    }

    /// <summary>Decodes UTF-8, or else the code page that Western European and American Windows saves.</summary>
    public static string Decode(ReadOnlySpan<byte> text) => Utf8.IsValid(text) ? Encoding.UTF8.GetString(text) : DecodeLegacy(text);

    /// <summary>Whether text that is not valid UTF-8 is so but for stray bytes, as after pasting from an older file.</summary>
    public static bool IsMostlyUtf8(ReadOnlySpan<byte> text)
    {
        int balance = 0;
        while (text.IndexOfAnyExceptInRange((byte)0, (byte)0x7F) is >= 0 and int at)
        {
            balance += Rune.DecodeFromUtf8(text[at..], out _, out int length) == OperationStatus.Done ? 1 : -2;
            text = text[(at + length)..];
        }

        return balance > 0;
    }

    private static string DecodeLegacy(ReadOnlySpan<byte> text)
    {
        if (!IsMostlyUtf8(text))
        {
            return DecodeWestern(text);
        }

        char[] letters = new char[text.Length];
        int count = 0;
        while (!text.IsEmpty)
        {
            Utf8.ToUtf16(text, letters.AsSpan(count), out int read, out int written, replaceInvalidSequences: false);
            count += written;
            if (read < text.Length)
            {
                letters[count++] = DecodeWestern(text.Slice(read++, 1))[0];
            }

            text = text[read..];
        }

        return new string(letters, 0, count);
    }

    // Latin-1 differs only in 0x80 to 0x9F, and needs no code-page assembly loaded.
    private static string DecodeWestern(ReadOnlySpan<byte> text) =>
        text.ContainsAnyInRange((byte)0x80, (byte)0x9F) ? DecodeWindows(text) : Encoding.Latin1.GetString(text);

    private static string DecodeWindows(ReadOnlySpan<byte> text) =>
        CodePagesEncodingProvider.Instance.GetEncoding(WesternWindows)!.GetString(text);

    private static bool IsUnmarkedUtf16(ReadOnlySpan<byte> head, int zeroAt)
    {
        int units = Math.Min(head.Length, SampleBytes) / 2;
        int letters = 0;
        for (int i = 0; i < units; i++)
        {
            letters += head[(2 * i) + zeroAt] == 0 && head[(2 * i) + 1 - zeroAt] is >= 9 and < 127 ? 1 : 0;
        }

        return units >= 2 && letters > 0.7 * units;
    }
}
