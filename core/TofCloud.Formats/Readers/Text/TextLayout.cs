using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Text;

/// <summary>One column of numbers: where it is and how it is written.</summary>
internal readonly record struct NumberColumn(int Index, char DecimalMark);

/// <summary>Which columns of a text export hold the spectrum.</summary>
/// <param name="AxisKind">What the header calls the axis, or <see cref="ColumnKind.Unknown"/>.</param>
/// <param name="Width">The number of fields that a row is expected to have.</param>
internal sealed record TextLayout(
    char Separator, NumberColumn Axis, NumberColumn Intensity, ColumnKind AxisKind, List<string> Header, int Width)
{
    // No instrument writes whole masses above 100,000, so "500,123" is 500.123; "2,001" could be either.
    private const double LowestSureDecimalMz = 100;

    public string AxisName => Axis.Index < Header.Count ? Header[Axis.Index] : "";

    public bool NamesIntensity => Intensity.Index < Header.Count && ColumnNames.KindOf(Header[Intensity.Index]) == ColumnKind.Intensity;

    public static TextLayout Of(TextSample sample)
    {
        List<string> header = sample.Header();
        List<string> first = sample.Rows[0];
        int[] numeric = [.. Enumerable.Range(0, first.Count).Where(i => TypedNumber.Parse(first[i]).IsNumber)];
        if (numeric.Length < 2)
        {
            throw TextRows.BadRow(sample.FirstRowLine, sample.FirstRowText);
        }

        RequireClearCommas(sample, header);

        // R's write.table gives the column of row names no name.
        if (header.Count >= 2 && header.Count == first.Count - 1 && IsRowName(sample, 0))
        {
            header.Insert(0, "");
        }

        List<ColumnKind> kinds = header.ConvertAll(ColumnNames.KindOf);
        (int axis, int intensity) = NamedColumns(sample, kinds, numeric);

        // Any other line above the rows is a title.
        bool isHeader = intensity >= 0 || axis >= 0 || header.Count == first.Count;
        ColumnKind axisKind = axis < 0 ? ColumnKind.Unknown : kinds[axis];
        if (axis < 0)
        {
            int[] free = [.. numeric.Where(i => i != intensity)];
            axis = free.Length > (intensity < 0 ? 2 : 1) && IsRowName(sample, free[0]) && !IsWhole(sample, free[1])
                && Rises(sample, free[1]) ? free[1] : free[0];
            axisKind = isHeader && kinds.ElementAtOrDefault(axis) == ColumnKind.Index && IsWhole(sample, axis)
                ? ColumnKind.Index
                : ColumnKind.Unknown;
        }

        if (intensity < 0)
        {
            intensity = numeric.Where(i => i > axis).Concat(numeric).First(i => i != axis);
        }

        (char axisMark, char intensityMark) = DecimalMarks(sample, axis, intensity);
        return new TextLayout(
            sample.Separator, new(axis, axisMark), new(intensity, intensityMark), axisKind, isHeader
                ? header
                : [], Math.Max(first.Count, isHeader ? header.Count : 0));
    }

    /// <summary>
    /// The columns that the header names, or -1. One name alone may be a word of a title, so the numbers must bear it out.
    /// </summary>
    private static (int Axis, int Intensity) NamedColumns(TextSample sample, List<ColumnKind> kinds, int[] numeric)
    {
        int Named(ColumnKind kind) => numeric.FirstOrDefault(i => kinds.Count >= 2 && i < kinds.Count && kinds[i] == kind, -1);
        int axis = Named(ColumnKind.Mz) is >= 0 and int mz ? mz : Named(ColumnKind.FlightTime);
        int intensity = Named(ColumnKind.Intensity);
        if (axis >= 0 && intensity >= 0)
        {
            return (axis, intensity);
        }

        bool isAxisLikely = axis >= 0 && kinds.Count == sample.Rows[0].Count && (axis == numeric[0] || Rises(sample, axis));
        bool isIntensityLikely = intensity >= 0 && (intensity != numeric[0] || Rises(sample, numeric[1]));
        return (isAxisLikely ? axis : -1, isIntensityLikely ? intensity : -1);
    }

    /// <summary>Refuses "2000,5,17", which is 2000.5 and 17 as likely as 2000 and 5.17, or three columns.</summary>
    private static void RequireClearCommas(TextSample sample, List<string> header)
    {
        bool isSuspect = sample.Separator == ',' && sample.Rows.Exists(row => row.Count > Math.Max(header.Count, 2))
            && (sample.Rows.TrueForAll(row => row.TrueForAll(IsDigits))
                || sample.Rows.TrueForAll(
                    row => row.Count > 2 && row[0] == sample.Rows[0][0] && IsDigits(row[0]) && row[1].Split('.')[0].Length == 3));
        if (isSuspect)
        {
            throw AmbiguousCommas(sample.FirstRowLine, sample.FirstRowText);
        }

        static bool IsDigits(string field) => field.Length > 0 && field.TrimStart('-').All(char.IsAsciiDigit);
    }

    public static InvalidDataException AmbiguousCommas(long line, string text) => Refusal.Of(
        $"Line {line} is ambiguous: in {ReadFaults.Quote(text)} a comma may separate columns or be part of a number.",
        "Save the file with tabs or semicolons between columns, or name every column in a header.");

    private static (char Axis, char Intensity) DecimalMarks(TextSample sample, int axis, int intensity)
    {
        TypedNumber[] places = Column(sample, axis);
        TypedNumber[] intensities = Column(sample, intensity);
        char? axisMark = TypedNumber.MarkOf(places);
        char? intensityMark = TypedNumber.MarkOf(intensities);
        if (axisMark is null && Array.FindIndex(places, n => n.IsAmbiguous) is >= 0 and int row)
        {
            bool hasPoint = sample.Rows[row][axis].Contains('.', StringComparison.Ordinal);
            axisMark = intensityMark
                ?? (hasPoint ? '.' : places[row].WithComma >= LowestSureDecimalMz ? ',' : throw AmbiguousMark(sample.Rows[row][axis]));
        }

        if ((intensityMark ?? axisMark) is null
            && sample.Rows.Find(r => intensity < r.Count && r[intensity].Contains(',', StringComparison.Ordinal)) is { } unclear)
        {
            throw AmbiguousMark(unclear[intensity]);
        }

        return (axisMark ?? intensityMark ?? '.', intensityMark ?? axisMark ?? '.');
    }

    private static InvalidDataException AmbiguousMark(string number) => Refusal.Of(
        $"The number {ReadFaults.Quote(number)} is ambiguous: its comma may be a decimal mark or may group thousands.",
        "Save the file with decimal points and without grouping.");

    private static TypedNumber[] Column(TextSample sample, int index) =>
        [.. sample.Rows.Select(row => index < row.Count ? TypedNumber.Parse(row[index]) : default)];

    private static double?[] Values(TextSample sample, int index) =>
        [.. Column(sample, index).Select(
            n => n.IsAmbiguous ? Math.Min(n.WithPoint!.Value, n.WithComma!.Value) : n.WithPoint ?? n.WithComma)];

    private static bool IsWhole(TextSample sample, int index) => Values(sample, index).All(value => Numbers.Whole(value) is not null);

    private static bool Rises(TextSample sample, int index) =>
        Values(sample, index) is var values && values.Zip(values.Skip(1)).All(pair => pair.Second > pair.First);

    private static bool IsRowName(TextSample sample, int index) =>
        Values(sample, index) is var values
            && (values[0] is null || (IsWhole(sample, index) && values.Zip(values.Skip(1)).All(pair => pair.Second == pair.First + 1)));
}
