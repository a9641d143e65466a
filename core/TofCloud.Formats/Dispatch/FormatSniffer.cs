using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Dispatch;

/// <summary>Recognises a format by a file's first bytes.</summary>
internal static partial class FormatSniffer
{
    private const int TarMagicOffset = 257;

    private static readonly SearchValues<byte> NameEnds = SearchValues.Create(" \t\r\n/>"u8);

    private static readonly SearchValues<string> SpectrumWords =
        SearchValues.Create(["spectr", "intens", "peak", "mass", "m/z"], StringComparison.OrdinalIgnoreCase);

    public static FileFormat Detect(ReadOnlySpan<byte> head)
    {
        if (head is [0x1F, 0x8B, ..])
        {
            return FileFormat.Gzip;
        }

        if (head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..])
        {
            return FileFormat.Zip;
        }

        if (head.Length > TarMagicOffset && head[..TarMagicOffset].Contains((byte)0) && head[TarMagicOffset..].StartsWith("ustar"u8))
        {
            return FileFormat.Tar;
        }

        ReadOnlySpan<byte> text = TextEncodings.ToUtf8(head).TrimStart(" \t\r\n"u8);
        if (text.IsEmpty)
        {
            return FileFormat.Empty;
        }

        // A copy that was interrupted may end in zeros; the text before them still tells what it was.
        if (text[..Math.Min(text.Length, 512)].Contains((byte)0) || text.StartsWith("%PDF"u8))
        {
            return FileFormat.Binary;
        }

        return text[0] == '<' && RootOf(text) is { } root ? OfXmlRoot(root, text)
            : HasMgfBlock(text) ? FileFormat.Mgf
            : FileFormat.Text;
    }

    private static FileFormat OfXmlRoot(string root, ReadOnlySpan<byte> text) => root.ToLowerInvariant() switch
    {
        "mzml" or "indexedmzml" => FileFormat.MzML,
        "mzxml" or "msrun" => FileFormat.MzXml,
        "spectrum" => FileFormat.CiphergenXml,
        "pklist" => FileFormat.FlexPeakList,
        "table" when text.IndexOf("Pos_on_Scout"u8) >= 0 => FileFormat.VendorSideXml,
        "mzdata" or "msd" or "mmassdoc" => FileFormat.OtherSpectrumXml,
        "html" or "svg" or "schema" => FileFormat.OtherXml,
        _ => IsLikeSpectrum(text) ? FileFormat.SpectrumLikeXml : FileFormat.OtherXml,
    };

    /// <summary>Points are written as many numbers, or as one long text in base64.</summary>
    private static bool IsLikeSpectrum(ReadOnlySpan<byte> xml)
    {
        string text = Encoding.Latin1.GetString(xml);
        return text.AsSpan().ContainsAny(SpectrumWords) && ManyNumbers().IsMatch(text);
    }

    [GeneratedRegex(@"(?:[0-9]{2}\.[0-9][^.]{1,120}){10}|(?:[0-9]+[ ,;\r\n\t]+){100}|[A-Za-z0-9+/]{200}", RegexOptions.NonBacktracking)]
    private static partial Regex ManyNumbers();

    /// <summary>The local name of the first element, past any declaration, comment or document type.</summary>
    private static string? RootOf(ReadOnlySpan<byte> xml)
    {
        while (xml.IndexOf((byte)'<') is >= 0 and int start)
        {
            xml = xml[(start + 1)..];
            if (xml.StartsWith("!--"u8))
            {
                xml = xml[Math.Max(xml.IndexOf("-->"u8), 0)..];
            }
            else if (xml is not [(byte)'?' or (byte)'!', ..] && xml.IndexOfAny(NameEnds) is > 0 and int end)
            {
                ReadOnlySpan<byte> name = xml[..end];
                return Encoding.UTF8.GetString(name[(name.LastIndexOf((byte)':') + 1)..]);
            }
        }

        return null;
    }

    private static bool HasMgfBlock(ReadOnlySpan<byte> text)
    {
        ReadOnlySpan<byte> begin = "BEGIN IONS"u8;
        for (int at = 0; text[at..].IndexOfAny((byte)'B', (byte)'b') is >= 0 and int next; at++)
        {
            at += next;
            if (text[..at].TrimEnd(" \t"u8) is [] or [.., (byte)'\n' or (byte)'\r']
                && text.Length - at >= begin.Length && Ascii.EqualsIgnoreCase(text.Slice(at, begin.Length), begin))
            {
                return true;
            }
        }

        return false;
    }
}
