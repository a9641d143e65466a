using System.Globalization;
using System.Text;
using nietras.SeparatedValues;

namespace TofCloud.Pipeline.Tables.Writing;

/// <summary>The CSV that TofCloud writes: RFC 4180 quoting, UTF-8 and line feeds, the same in every locale.</summary>
internal static class CsvText
{
    private static readonly UTF8Encoding Utf8WithoutMark = new(encoderShouldEmitUTF8Identifier: false);

    /// <summary>The caller writes the header as a first row, so that a table without rows has one too.</summary>
    public static SepWriter WriterTo(Stream stream) => Sep.New(',')
        .Writer(options => options with { WriteHeader = false, Escape = true, CultureInfo = CultureInfo.InvariantCulture })
        .To(new StreamWriter(stream, Utf8WithoutMark, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" }, leaveOpen: false);

    /// <summary>An apostrophe keeps a spreadsheet from running text as a formula. A plain number such as -80 needs none.</summary>
    public static string Guard(string text) =>
        text.AsSpan().TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
        && !(double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number))
            ? "'" + text
            : text;
}
