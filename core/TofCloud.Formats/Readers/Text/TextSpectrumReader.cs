using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Readers.Bruker;
using TofCloud.Formats.Readers.Tables;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Readers.Text;

/// <summary>Reads columns of m/z (or flight time) and intensity, for one spectrum or for several.</summary>
/// <param name="info">What is known without the text, such as its format.</param>
internal sealed class TextSpectrumReader(string path, PeekedStream content, SpectrumInfo info, ReadContext context)
{
    private const int ShortestSecondSpectrum = 8;

    private readonly TextSample sample = new(content);
    private readonly ReadSettings settings = context.Settings;

    public IEnumerable<ReadItem> Read()
    {
        using LineReader lines = new(content);
        foreach (ReadItem item in Read(lines))
        {
            yield return item;
        }
    }

    private IEnumerable<ReadItem> Read(LineReader lines)
    {
        if (OtherText.DescribeStart(path, sample) is { } other)
        {
            return [NoSpectrum(other)];
        }

        if (AcrossTable.In(sample) is { } across)
        {
            return Scan.ToItems(path, across.Read(lines, info, settings), context);
        }

        if (sample.Rows.Count == 0)
        {
            return [WithoutRows()];
        }

        if (sample.IsTable && !OneLineSpectrum.Matches(sample))
        {
            return ReadTable(lines);
        }

        while (lines.Number < sample.FirstRowLine - 1 && lines.TryRead(out _))
        {
        }

        using PointList points = new();
        return [OneLineSpectrum.Matches(sample) ? ReadOneLine(lines, points) : ReadTwoColumns(lines, points)];
    }

    private SpectrumInfo Described() => FlexFolders.WithTitle(info, sample.Preamble);

    private ReadItem WithoutRows()
    {
        if (!content.HeadIsAll && !content.Head[(PeekedStream.HeadBytes / 2)..].ContainsAny((byte)'\n', (byte)'\r'))
        {
            return NoSpectrum("holds one very long line that is not pairs of numbers", isText: false);
        }

        using PointList none = new();
        return OtherText.HasOnlyHeader(sample)
            ? new ReadSpectrum(path, none.ToSpectrum(Described(), null, settings))
            : NoSpectrum("holds no rows of m/z and intensity");
    }

    private IEnumerable<ReadItem> ReadTable(LineReader lines)
    {
        bool isNamed = sample.Header().Exists(name => ColumnRoles.Of(name) is ColumnRole.Mz or ColumnRole.Intensity);
        bool opensWithNumbers = sample.Rows[0].TrueForAll(field => TypedNumber.Parse(field).IsNumber);
        if (!isNamed && sample.IsMostlyWords && (opensWithNumbers || sample.Rows.Count < TextSample.SampledRows))
        {
            return [NoSpectrum("holds text with a few numbers in it")];
        }

        List<string> notes = [];
        CheckLineAboveRows(sample.Rows[0].Count, notes);
        ColumnTable table = new ColumnLoader(sample, lines).Read();
        if (new TableSpectra(table with { Notes = [.. notes, .. table.Notes] }, Described(), settings).Find() is { } scans)
        {
            return Scan.ToItems(path, scans, context);
        }

        return HeaderText.NamesAnAxis(sample.Header())
            ? throw Refusal.Of("The header announces a spectrum, but its columns do not hold m/z and intensity.", ReadFaults.CopyAgain)
            : [NoSpectrum("holds a table without columns of m/z and intensity")];
    }

    private ReadItem ReadTwoColumns(LineReader lines, PointList points)
    {
        TextLayout layout = TextLayout.Of(sample, settings);
        if (layout.AxisKind == ColumnKind.Index && settings.MzColumn is null)
        {
            throw TableFaults.BinNumbers(layout.AxisName);
        }

        bool isChosen = (settings.MzColumn ?? settings.IntensityColumn) is not null;
        bool isUnnamed = layout is { AxisKind: ColumnKind.Unknown, NamesIntensity: false };
        if (isUnnamed && sample.IsMostlyWords)
        {
            return NoSpectrum("holds text with a few numbers in it");
        }

        CheckLineAboveRows(2, points.Notes);
        TextRows rows = new(layout, points);
        rows.ReadAll(lines);
        if (isUnnamed && !isChosen && OtherText.IsUnrelatedTable(layout, points.Axis, points.Intensities))
        {
            return NoSpectrum("holds ids and classes, or other records, and no column named m/z");
        }

        TableFaults.RequireOneSpectrum(points.Axis, ShortestSecondSpectrum);
        if (!isChosen)
        {
            layout.RequireIntensities(sample, points);
        }

        return new ReadSpectrum(path, Finish(points, layout, rows.IsCutOff ? DeclaredLength.BrokenOff(Described()) : Described()));
    }

    /// <summary>Under a header, such a line can only be a damaged row. Without one it may be a title, such as "Points 20000".</summary>
    private void CheckLineAboveRows(int width, List<string> notes)
    {
        if (sample.DoubtfulRow is not var (number, text) || number == sample.HeaderLine)
        {
            return;
        }

        bool isUnderHeader = sample.Preamble.Take(number - 1).Any(HeaderText.IsSpectrumHeader);
        if (isUnderHeader && Fields.Split(text, sample.Separator).Count <= width && !text.Contains(':', StringComparison.Ordinal))
        {
            throw TableFaults.BadRow(number, text);
        }

        notes.Add(Invariant($"Line {number}, {ReadFaults.Quote(text)}, was taken for a title."));
    }

    private Spectrum Finish(PointList points, TextLayout layout, SpectrumInfo described)
    {
        bool isUnnamed = layout.AxisKind == ColumnKind.Unknown;
        if (isUnnamed && settings.TextAxis == TextAxis.Mz && points.Count >= TableFaults.FewestUnnamedRows
            && FlightTimes.IsEven(points.Axis))
        {
            points.Notes.Add("The unnamed first column is evenly spaced, as flight times are, and was read as m/z. "
                + "If it is time, name it 'time (ns)' in a header or set reading.text_axis.");
        }

        // "TOF spectrum" above a mass axis is a title.
        double? unit = ColumnNames.NanosecondsPerUnit(layout.AxisName);
        bool isTime = layout.AxisKind == ColumnKind.FlightTime
            ? layout.NamesIntensity || unit is not null || points.Count < 2 || FlightTimes.IsEven(points.Axis)
            : isUnnamed && settings.TextAxis == TextAxis.FlightTime;
        return isTime
            ? FlightTimes.ToSpectrum(points, unit, described with { Format = "flight-time text" })
            : points.ToSpectrum(described, null, settings);
    }

    private ReadSpectrum ReadOneLine(LineReader lines, PointList points)
    {
        OneLineSpectrum.Read(lines, OneLineSpectrum.Matches(sample.FirstRowText), points);
        return new ReadSpectrum(path, points.ToSpectrum(info, null, settings));
    }

    private ReadItem NoSpectrum(string found, bool isText = true) => OtherFiles.ProblemByName(path, found, isText) is { } problem
        ? ReadFaults.Failure(path, problem)
        : new SkippedFile(path, $"The file {found}.");
}
