using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Readers.Text;

/// <summary>Reads columns of m/z (or flight time) and intensity.</summary>
internal static class TextSpectrumReader
{
    // Two rising runs of this length over the same masses are two spectra, not one out of order.
    private const int ShortestSecondSpectrum = 50;

    public static ReadItem Read(string path, PeekedStream content, ReadSettings settings)
    {
        TextSample sample = new(content);
        if (OtherText.DescribeStart(path, sample) is { } other)
        {
            return NoSpectrum(path, other);
        }

        SpectrumInfo info = new() { Format = "text" };
        using PointList points = new();
        if (sample.Rows.Count == 0 && !content.HeadIsAll
            && !content.Head[(PeekedStream.HeadBytes / 2)..].ContainsAny((byte)'\n', (byte)'\r'))
        {
            return NoSpectrum(path, "holds one very long line that is not pairs of numbers", isText: false);
        }

        if (sample.Rows.Count == 0)
        {
            return OtherText.HasOnlyHeader(sample)
                ? new ReadSpectrum(path, points.ToSpectrum(info, null, settings))
                : NoSpectrum(path, "holds no rows of m/z and intensity");
        }

        using LineReader lines = new(content);
        while (lines.Number < sample.FirstRowLine - 1 && lines.TryRead(out _))
        {
        }

        if (OneLineSpectrum.Matches(sample))
        {
            ReadOneLine(lines, sample, points);
            return new ReadSpectrum(path, points.ToSpectrum(info, null, settings));
        }

        TextLayout layout = TextLayout.Of(sample);
        if (layout.AxisKind == ColumnKind.Index)
        {
            throw Refusal.Of(
                $"The column {ReadFaults.Quote(layout.AxisName)} holds bin or sample numbers, not m/z.",
                "Use the raw export, which has a mass axis.");
        }

        if (layout is { AxisKind: ColumnKind.Unknown, NamesIntensity: false } && sample.IsMostlyWords)
        {
            return NoSpectrum(path, "holds text with a few numbers in it");
        }

        CheckLineAboveRows(sample, layout, points.Notes);
        new TextRows(layout, points).ReadAll(lines);
        return OtherText.IsUnrelatedTable(layout, points.Axis)
            ? NoSpectrum(path, "holds a table with no column named m/z")
            : new ReadSpectrum(path, Finish(points, layout, info, settings));
    }

    /// <summary>Under a header, such a line can only be a damaged row. Without one it may be a title, such as "Points 20000".</summary>
    private static void CheckLineAboveRows(TextSample sample, TextLayout layout, List<string> notes)
    {
        if (sample.DoubtfulRow is not var (number, text))
        {
            return;
        }

        if (sample.Preamble.Take(number - 1).Any(TextSample.IsSpectrumHeader)
            && Fields.Split(text, layout.Separator).Count <= layout.Width && !text.Contains(':', StringComparison.Ordinal))
        {
            throw TextRows.BadRow(number, text);
        }

        notes.Add(Invariant($"Line {number}, {ReadFaults.Quote(text)}, was taken for a title."));
    }

    private static Spectrum Finish(PointList points, TextLayout layout, SpectrumInfo info, ReadSettings settings)
    {
        RequireOneSpectrum(points, layout);
        if (layout.AxisKind == ColumnKind.Unknown && settings.TextAxis == TextAxis.Mz && points.Count >= OtherText.FewestUnnamedRows
            && FlightTimes.IsEven(points.Axis))
        {
            points.Notes.Add(
                "The unnamed first column is evenly spaced, as flight times are, and was read as m/z. "
                    + "If it is time, name it 'time (ns)' in a header or set reading.text_axis.");
        }

        if (layout.Width > 2)
        {
            string axis = Invariant($"number {layout.Axis.Index + 1} was read as the axis");
            points.Notes.Add(Invariant($"Of {layout.Width} columns, {axis} and number {layout.Intensity.Index + 1} as intensity."));
        }

        // "TOF spectrum" above a mass axis is a title.
        double? unit = ColumnNames.NanosecondsPerUnit(layout.AxisName);
        bool isTime = layout.AxisKind == ColumnKind.FlightTime
            ? layout.NamesIntensity || unit is not null || points.Count < 2 || FlightTimes.IsEven(points.Axis)
            : layout.AxisKind == ColumnKind.Unknown && settings.TextAxis == TextAxis.FlightTime;
        return isTime
            ? FlightTimes.ToSpectrum(points, unit, info with { Format = "flight-time text" })
            : points.ToSpectrum(info, null, settings);
    }

    private static void ReadOneLine(LineReader lines, TextSample sample, PointList points)
    {
        lines.TryRead(out ReadOnlySpan<byte> line);
        OneLineSpectrum.Read(line, OneLineSpectrum.Matches(sample.FirstRowText), points);
        while (lines.TryRead(out line))
        {
            if (lines.Number > ReadLimits.IdleLines)
            {
                throw ReadLimits.TooManyIdleLines();
            }

            if (line.TrimStart(" \t"u8) is [>= (byte)'0' and <= (byte)'9', ..])
            {
                throw Refusal.Of(
                    $"Line {lines.Number} follows a whole spectrum on one line.",
                    "Save each spectrum in a file of its own, or export mzML.");
            }
        }
    }

    private static void RequireOneSpectrum(PointList points, TextLayout layout)
    {
        ReadOnlySpan<double> places = points.Axis;
        if (layout.AxisKind == ColumnKind.Unknown && layout.Width > Math.Max(places.Length, OneLineSpectrum.FewestNumbers))
        {
            throw Refusal.Of(
                $"The table has {layout.Width} columns and only {places.Length} rows, so its points seem to run across.",
                "Save it with one point per line.");
        }

        if (Rising.Throughout(places))
        {
            return;
        }

        if (layout.AxisKind == ColumnKind.Unknown && places.Length >= OtherText.FewestUnnamedRows && Rising.Throughout(points.Intensities))
        {
            throw Refusal.Of(
                "The second column rises as m/z would, and the first does not.", "Put m/z first, or name the columns in a header.");
        }

        const int Run = ShortestSecondSpectrum;
        for (int i = Run; i + Run <= places.Length; i++)
        {
            if (places[i] < places[i - 1] && places[i + (Run / 2)] < places[i - (Run / 2)] && Rising.Throughout(places.Slice(i - Run, Run))
                && Rising.Throughout(places.Slice(i, Run)) && places[^1] > places[i / 2] && places[i] < places[i / 2]
                && places[0] < places[(i + places.Length) / 2])
            {
                throw Refusal.Of(
                    $"The axis starts again at point {i + 1}, so the file holds more than one spectrum.",
                    "Save each in a file of its own.");
            }
        }
    }

    private static ReadItem NoSpectrum(string path, string found, bool isText = true) =>
        OtherFiles.ProblemByName(path, found, isText) is { } problem
            ? ReadFaults.Failure(path, problem)
            : new SkippedFile(path, $"The file {found}.");
}
