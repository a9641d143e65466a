using System.Text;
using TofCloud.Formats.Parsing;

namespace TofCloud.Formats.Xml;

/// <summary>Editors change a file's encoding and leave its declaration, so the bytes are believed first.</summary>
internal static class XmlEncoding
{
    public static Encoding Of(ReadOnlySpan<byte> head) => TextEncodings.WideEncodingOf(head) ?? NarrowEncodingOf(head);

    private static Encoding NarrowEncodingOf(ReadOnlySpan<byte> head)
    {
        // The last bytes of the head may be half a letter.
        head = head[..(head.LastIndexOf((byte)'>') + 1)];
        bool isAscii = Ascii.IsValid(head);
        if (!isAscii && (System.Text.Unicode.Utf8.IsValid(head) || TextEncodings.IsMostlyUtf8(head)))
        {
            return Encoding.UTF8;
        }

        string[] declaration = Encoding.Latin1.GetString(head[..Math.Max(head.IndexOf("?>"u8), 0)]).Split('"', '\'');
        string name = declaration.SkipWhile(part => !part.Contains("encoding", StringComparison.Ordinal)).ElementAtOrDefault(1) ?? "UTF-8";
        return name.StartsWith("UTF", StringComparison.OrdinalIgnoreCase) ? (isAscii ? Encoding.UTF8 : Encoding.Latin1)
            : name.Equals("ISO-8859-1", StringComparison.OrdinalIgnoreCase) ? Encoding.Latin1
            : CodePageNamed(name);
    }

    private static Encoding CodePageNamed(string name) => CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.Latin1;
}
