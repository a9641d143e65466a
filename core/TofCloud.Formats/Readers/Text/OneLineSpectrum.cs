using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Text;

/// <summary>
/// A whole spectrum on one line: alternating m/z and intensity, or Bruker DataAnalysis' <c>.ascii</c>, which has
/// some fields about the scan and then comma-separated pairs such as <c>1000.5 12</c>.
/// </summary>
internal static class OneLineSpectrum
{
    /// <summary>Fewer numbers than this are one row of a table with extra columns.</summary>
    public const int FewestNumbers = 8;

    private static ReadOnlySpan<byte> AnySeparator => " \t;,|"u8;

    public static bool Matches(string line)
    {
        string[] fields = line.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        static bool IsPair(string field) =>
            field.Split(' ') is [string mz, string intensity] && Numbers.Parse(mz) > 0 && Numbers.Parse(intensity) is not null;
        bool isCommaASeparator = line.Contains('.', StringComparison.Ordinal) || line.Contains(", ", StringComparison.Ordinal);
        bool hasPolarity = fields.Any(field => field is "+" or "-");
        return fields.Length >= 4 && fields[^4..^1].All(IsPair)
            && (fields[0].Contains(' ', StringComparison.Ordinal) ? isCommaASeparator : hasPolarity);
    }

    public static bool Matches(TextSample sample) =>
        Matches(sample.FirstRowText) || (sample.Rows.Count == 1 && HasManyNumbers(sample.FirstRowText) && sample.Header().Count <= 2);

    public static bool HasManyNumbers(string line) =>
        line.Split([' ', '\t', ';', ',', '|', '"'], StringSplitOptions.RemoveEmptyEntries) is { Length: >= FewestNumbers } fields
        && fields.Take(FewestNumbers).All(field => Numbers.Parse(field) is not null);

    public static void Read(LineReader lines, bool hasCommaSeparatedPairs, PointList points)
    {
        lines.TryRead(out ReadOnlySpan<byte> line);
        if (hasCommaSeparatedPairs)
        {
            ReadPairs(line, points);
        }
        else
        {
            ReadAlternating(line, points);
        }

        points.EndsInMidLine = lines.EndsInMidLine;
        while (lines.TryRead(out line))
        {
            if (lines.Number > ReadLimits.IdleLines)
            {
                throw ReadLimits.TooManyIdleLines();
            }

            if (line.TrimStart(" \t"u8) is [>= (byte)'0' and <= (byte)'9', ..])
            {
                throw Refusal.Of(
                    $"Line {lines.Number} follows a whole spectrum on one line.", "Save each spectrum in a file of its own, or export "
                        + "mzML.");
            }
        }
    }

    private static void ReadPairs(ReadOnlySpan<byte> line, PointList points)
    {
        foreach (Range range in line.Split((byte)','))
        {
            ReadOnlySpan<byte> pair = line[range].Trim((byte)' ');
            if (pair.IndexOf((byte)' ') is > 0 and int gap && Numbers.Parse(pair[..gap]) is { } mz
                && Numbers.Parse(pair[gap..]) is { } intensity)
            {
                points.Add(mz, intensity);
            }
            else if (points.Count > 0 && !pair.IsEmpty)
            {
                throw Unreadable(pair, points);
            }
        }
    }

    private static void ReadAlternating(ReadOnlySpan<byte> line, PointList points)
    {
        // Without a point anywhere, a comma beside another separator could be a decimal mark; rising masses settle it.
        bool commaIsDecimal = !line.Contains(Numbers.Point) && line.Trim(AnySeparator).ContainsAny(" \t;|"u8)
            && !RisesWithCommaAsSeparator(line);
        double? mz = null;
        foreach (Range range in line.SplitAny(commaIsDecimal ? " \t;|"u8 : AnySeparator))
        {
            if (line[range].IsEmpty)
            {
                continue;
            }

            double value = Numbers.Parse(line[range].Trim((byte)'"')) ?? throw Unreadable(line[range], points);
            if (mz is null)
            {
                mz = points.Count == 0 || value >= points.Axis[^1] ? value : throw Refusal.Of(
                    "The file has all its numbers on one line, and every second one does not rise as m/z would.",
                    "Export it with one point per line.");
            }
            else
            {
                points.Add(mz.Value, value);
                mz = null;
            }
        }

        if (mz is not null)
        {
            throw Refusal.Of(
                "The file has an odd count of numbers on one line, so it is cut off or does not hold pairs.",
                "Export it with one point per line.");
        }
    }

    private static bool RisesWithCommaAsSeparator(ReadOnlySpan<byte> line)
    {
        double?[] numbers = [.. TextEncodings.Decode(line[..Math.Min(line.Length, 1024)])
            .Split([' ', '\t', ';', ',', '|'], StringSplitOptions.RemoveEmptyEntries).SkipLast(1).Select(Numbers.Parse)];
        return Enumerable.Range(1, Math.Max((numbers.Length - 1) / 2, 0)).All(i => numbers[2 * i] > numbers[(2 * i) - 2]);
    }

    private static InvalidDataException Unreadable(ReadOnlySpan<byte> field, PointList points) => Refusal.Of(
        $"Point {points.Count + 1} of the one-line spectrum is {ReadFaults.Quote(TextEncodings.Decode(field))}, not m/z and intensity.",
        "Export it with one point per line.");
}
