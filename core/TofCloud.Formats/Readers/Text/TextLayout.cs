using TofCloud.Core.Numerics;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Readers.Tables;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Text;

/// <summary>How the two columns of a text export are written, and which is the axis.</summary>
/// <param name="Header">Both names, or none.</param>
/// <param name="AxisKind">What the header calls the axis, or <see cref="ColumnKind.Unknown"/>.</param>
internal sealed record TextLayout(char Separator, char[] DecimalMarks, bool IsAxisSecond, ColumnKind AxisKind, List<string> Header)
{
    public string AxisName => Header.ElementAtOrDefault(IsAxisSecond ? 1 : 0) ?? "";

    public string IntensityName => Header.ElementAtOrDefault(IsAxisSecond ? 0 : 1) ?? "";

    public bool NamesIntensity => ColumnNames.KindOf(IntensityName) == ColumnKind.Intensity;

    public static TextLayout Of(TextSample sample, ReadSettings settings)
    {
        if (sample.Rows[0].Count(field => TypedNumber.Parse(field).IsNumber) < 2)
        {
            throw TableFaults.BadRow(sample.FirstRowLine, sample.FirstRowText);
        }

        List<string> header = sample.Header();
        NumberStyle.RequireClearCommas(sample, header.Count);
        ColumnKind[] kinds = [.. header.Select(ColumnNames.KindOf)];
        char[] marks = NumberStyle.DecimalMarks(sample, 2);
        double?[] second = [.. sample.Rows.Select(row => TypedNumber.Parse(row[1]).With(marks[1]))];
        bool secondRises = second.Zip(second.Skip(1)).All(pair => pair.Second > pair.First);

        // One name alone may be a word of a title, so the numbers must bear it out.
        bool isAxisSecond = (settings.MzColumn, settings.IntensityColumn) switch
        {
            (2, _) or (_, 1) => true,
            (1, _) or (_, 2) => false,
            _ => kinds is [ColumnKind.Intensity, ColumnKind.Mz or ColumnKind.FlightTime, ..] or [ColumnKind.FlightTime, ColumnKind.Mz]
                || (secondRises && kinds is [ColumnKind.Intensity, _] or [not ColumnKind.Mz, ColumnKind.Mz]),
        };

        // Any other line above the rows is a title.
        bool isHeader = kinds.Length == 2 || (kinds.Length > 2 && kinds.AsSpan(0, 2).Contains(ColumnKind.Intensity));
        ColumnKind axisKind = !isHeader ? ColumnKind.Unknown : kinds[isAxisSecond ? 1 : 0] switch
        {
            ColumnKind.Mz => ColumnKind.Mz,
            ColumnKind.FlightTime => ColumnKind.FlightTime,
            ColumnKind.Index when sample.Rows.TrueForAll(row => Numbers.Whole(Numbers.Parse(row[0])) is not null) => ColumnKind.Index,
            _ => ColumnKind.Unknown,
        };
        return new TextLayout(sample.Separator, marks, isAxisSecond, axisKind, isHeader ? header[..2] : []);
    }

    /// <summary>Refuses columns whose names or numbers show them to be something else.</summary>
    public void RequireIntensities(TextSample sample, PointList points)
    {
        // Between blanks, two words may be a title.
        bool isHeader = Header.Count == 2 && Separator != Fields.Blanks && sample.Lines[sample.HeaderLine - 1].Contains(Separator);
        bool isMisnamed = (ColumnRoles.Of(AxisName), ColumnRoles.Of(IntensityName)) switch
        {
            (ColumnRole.Mz, ColumnRole.FlightTime or ColumnRole.Mz) => isHeader || Rising.Throughout(points.Intensities),
            (ColumnRole.Mz, _) => ColumnNames.WordsOf(IntensityName) is ["charge" or "z" or "resolution" or "fwhm" or "width"],
            (ColumnRole.Free, ColumnRole.Free) => isHeader && points.Count < TableFaults.FewestUnnamedRows,
            _ => false,
        };
        if (isMisnamed)
        {
            throw Refusal.Of($"The columns are named '{AxisName}' and '{IntensityName}', not m/z and intensity.", TableFaults.NameColumns);
        }

        if (AxisKind == ColumnKind.Unknown && !NamesIntensity)
        {
            TableFaults.RequireLikelyColumns(points.Axis, points.Intensities);
        }
    }
}
