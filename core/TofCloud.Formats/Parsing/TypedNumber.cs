using System.Globalization;

namespace TofCloud.Formats.Parsing;

/// <summary>
/// A number as a person or a spreadsheet writes it, perhaps with grouped thousands. <c>1,234</c> has two readings,
/// so there is one value for each decimal mark, null where that mark cannot be meant.
/// </summary>
internal readonly record struct TypedNumber(double? WithPoint, double? WithComma)
{
    private const int LongestNumber = 80;

    public bool IsNumber => WithPoint is not null || WithComma is not null;

    public bool IsAmbiguous => WithPoint is { } a && WithComma is { } b && !a.Equals(b);

    /// <summary>The decimal mark that this number proves, if any.</summary>
    public char? ProvenMark => (WithPoint, WithComma) switch { (not null, null) => '.', (null, not null) => ',', _ => null };

    public static TypedNumber Parse(string field)
    {
        // An apostrophe in front is how spreadsheets mark a number as text.
        string text = field.Trim().TrimStart('\'').Replace('\u2212', '-');

        // East Asian keyboards type full-width forms, which lie at a fixed distance from ASCII.
        static char Narrow(char letter) => letter is >= '\uFF01' and <= '\uFF5E' ? (char)(letter - 0xFEE0) : letter;
        text = System.Text.Ascii.IsValid(text) ? text : string.Concat(text.Select(Narrow));
        return text.Length is 0 or > LongestNumber ? default
            : IsMissingValue(text) ? new TypedNumber(double.NaN, double.NaN)
            : new TypedNumber(Parse(text, '.'), Parse(text, ','));
    }

    /// <summary>The mark that the first telling number proves.</summary>
    public static char? MarkOf(IEnumerable<TypedNumber> numbers) =>
        numbers.Select(n => n.ProvenMark).FirstOrDefault(mark => mark is not null);

    public double? With(char decimalMark) => decimalMark == ',' ? WithComma : WithPoint;

    private static bool IsMissingValue(string text) =>
        text.TrimStart('+', '-').ToUpperInvariant() is "NAN" or "INF" or "INFINITY" or "\u221E" or "1.#INF" or "1.#IND" or "1.#QNAN";

    private static double? Parse(string text, char decimalMark)
    {
        int mark = text.IndexOf(decimalMark, StringComparison.Ordinal);
        string whole = mark < 0 ? text : text[..mark];
        string[] groups = whole.Split(decimalMark == '.' ? ',' : '.', ' ', '\u00A0', '\u202F', '\'', '\u2019');
        bool isGroupedWell = groups.Length == 1
            || (groups[0].TrimStart('+', '-') is { Length: >= 1 and <= 3 } lead && lead[0] != '0'
                && groups.Skip(1).All(group => group.Length == 3 && group.All(char.IsAsciiDigit)));
        if (!isGroupedWell || text[^1] == ',' || !text.Any(char.IsAsciiDigit))
        {
            return null;
        }

        string plain = string.Concat(groups) + (mark < 0 ? "" : "." + text[(mark + 1)..]);
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;
    }
}
