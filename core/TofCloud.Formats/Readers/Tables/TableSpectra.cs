using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Tables;

/// <summary>A table of more than two columns, as it was saved.</summary>
/// <param name="IsCutOff">Its last line broke off, and was left out.</param>
internal sealed record ColumnTable(IReadOnlyList<SavedColumn> Columns, bool EndsInMidLine, bool IsCutOff, IReadOnlyList<string> Notes);

/// <summary>Finds the spectra in a table: one, or several below each other (long), beside one axis (wide), or side by side.</summary>
internal sealed class TableSpectra(ColumnTable table, SpectrumInfo info, ReadSettings settings)
{
    /// <returns>Null when the table is about something else.</returns>
    public IEnumerable<Scan>? Find()
    {
        SavedColumn[] numeric = [.. table.Columns.Where(column => column.IsNumeric && column.Start.Length > 0)];
        ColumnBlock[] blocks = Chosen(settings.MzColumn) is { } chosen
            ? [new ColumnBlock(chosen, [.. numeric.Where(column => column != chosen)])]
            : AxisChoice.Of(numeric);
        if (blocks.Length == 0)
        {
            bool areBins = table.Columns[0] is { Role: ColumnRole.RowNumber } && numeric.Any(column => column.Role == ColumnRole.Intensity);
            return areBins ? throw TableFaults.BinNumbers(table.Columns[0].Name) : null;
        }

        if (settings is { MzColumn: null, IntensityColumn: null } && IsAboutOtherThings(blocks[0]))
        {
            return null;
        }

        RowGroups rows = RowGroups.Of(blocks.Length > 1 ? [] : table.Columns, blocks[0].Axis);
        (SavedColumn Axis, SavedColumn Intensity)[] pairs =
        [
            .. from block in settings.IntensityColumn is null ? blocks : blocks[..1]
               from intensity in Chosen(settings.IntensityColumn) is { } only
                   ? [only]
                   : IntensityChoice.Of(block with { Others = [.. block.Others.Except(rows.Keys)] })
               select (block.Axis, intensity),
        ];
        return pairs.Length == 0 ? null : Scans(pairs, rows);
    }

    /// <summary>The samples of the columns, from the first part of the header that tells all of them apart; null if none does.</summary>
    private static string[]? SamplesOf((SavedColumn Axis, SavedColumn Intensity)[] pairs)
    {
        static string Own(SavedColumn column) => column.Role switch
        {
            ColumnRole.Free => column.Name,
            ColumnRole.Intensity when ColumnRoles.SampleIn(column.Name) is var sample && sample.Any(char.IsLetter) => sample,
            _ => "",
        };
        IEnumerable<string>[] ways =
        [
            pairs.Select(pair => Own(pair.Intensity)),
            pairs.Select(pair => pair.Intensity.Above),
            pairs.Select(pair => pair.Axis.Above),
            pairs.Select(pair => Own(pair.Axis)),
        ];
        return ways.Select(names => names.ToArray()).FirstOrDefault(AreDistinct);
    }

    private static string[] HeadingsOf(SavedColumn[] columns) =>
        columns.Select(column => column.Name).ToArray() is var names && AreDistinct(names)
            ? names
            : [.. columns.Select(column => Invariant($"{column.Name} column {column.Index + 1}").Trim())];

    private static bool AreDistinct(string[] names) => !names.Contains("") && names.Distinct().Count() == names.Length;

    private SavedColumn? Chosen(int? number) =>
        number is null ? null : table.Columns.ElementAtOrDefault(number.Value - 1) is { IsNumeric: true } column
        ? column
        : throw Refusal.Of($"The settings choose column {number}, which holds no numbers here.", "Correct the 'reading' settings.");

    /// <summary>Records of patients or proteins have columns of numbers too, and one may be a mass.</summary>
    private bool IsAboutOtherThings(ColumnBlock block)
    {
        SavedColumn axis = block.Axis;
        if (block.Others.Any(column => column.Role == ColumnRole.Intensity) && !ValueRuns.AreWhole(axis.Start))
        {
            return false;
        }

        if (axis.Role is ColumnRole.Mz or ColumnRole.FlightTime)
        {
            bool hasWords = table.Columns.Any(column => column is { Role: ColumnRole.Free or ColumnRole.SpectrumName, IsNumeric: false }
                && Enumerable.Range(0, column.Values.Length).DistinctBy(column.KeyAt).Count() > column.Values.Length / 2);
            return hasWords && !block.Others.Any(column => column.Role == ColumnRole.Intensity);
        }

        bool hasTrace = axis.Start.Length >= TableFaults.FewestUnnamedRows && AxisChoice.IsSampled(axis)
            && block.Others.Any(column => column.Start.Distinct().Count() > 10 && !AxisChoice.IsRowNumber(column)
                && ValueRuns.NeighbourCorrelation(column.Start) > 0.5);
        bool hasOwnNames = table.Columns.Count(column => column.Role == ColumnRole.Unnamed) < table.Columns.Count / 2.0;
        bool isLongAndRising = axis.Start.Length >= TableFaults.FewestUnnamedRows && Core.Numerics.Rising.Throughout(axis.Start);
        bool isOrdered = ValueRuns.ShareOfSteps(axis.Start, step => step >= 0) >= 0.8;
        return !hasTrace && (ValueRuns.AreWhole(axis.Start)
            || (hasOwnNames ? !isLongAndRising : !isOrdered && !table.Columns[0].IsNumeric));
    }

    private IEnumerable<Scan> Scans((SavedColumn Axis, SavedColumn Intensity)[] pairs, RowGroups rows)
    {
        string[]? samples = pairs.Length > 1 ? SamplesOf(pairs) : [""];
        string[] names = samples ?? HeadingsOf([.. pairs.Select(pair => pair.Intensity)]);
        int count = pairs.Length * rows.Groups.Count;
        SavedColumn[] used = [.. pairs.SelectMany(pair => new[] { pair.Axis, pair.Intensity }), .. rows.Keys];
        string[] unread =
            [.. table.Columns.Where(column => column.IsNumeric && !AxisChoice.IsRowNumber(column)).Except(used).Select(c => c.Shown)];
        string[] notes = unread.Length == 0 ? [.. table.Notes]
            : pairs is [var only] ? [.. table.Notes, $"Column {only.Axis.Shown} was read as the axis and {only.Intensity.Shown} as "
            + $"intensity."]
            : [.. table.Notes, $"These columns were not taken for samples: {string.Join(", ", unread.Take(10))}."];
        foreach (List<int> group in rows.Groups)
        {
            foreach (((SavedColumn axis, SavedColumn intensity), string name) in pairs.Zip(names))
            {
                string id = $"{rows.IdOf(group)} {name}".Trim();
                string? sample = pairs.Length > 1 ? null : rows.ValueOf(group, "sample", "sampleid", "samplename", "probe");
                SpectrumInfo own = info with
                {
                    Sample = sample ?? (count == 1 ? info.Sample : samples is null ? null : Labels.NullIfBlank(id)),
                    Spot = rows.ValueOf(group, "spot", "well") ?? info.Spot,
                    Plate = rows.ValueOf(group, "plate"),
                    IsNegativeMode = Labels.IsNegative(rows.ValueOf(group, "polarity")),
                    Notes = notes,
                };

                // Where the spectra take turns, the end of the table is the end of each.
                bool reachesEnd = group[^1] >= axis.Values.Length - rows.Groups.Count;
                yield return Scan.Of(id, () => Build(axis, intensity, group, own, reachesEnd, mayLackCells: count > 1));
            }
        }
    }

    private Spectrum Build(SavedColumn axis, SavedColumn intensity, List<int> rows, SpectrumInfo own, bool reachesEnd, bool mayLackCells)
    {
        using PointList points = new() { EndsInMidLine = reachesEnd && table.EndsInMidLine };
        foreach (int row in rows)
        {
            (double x, double y) = (axis.Values[row], intensity.Values[row]);
            if (!double.IsNaN(x) && !double.IsNaN(y))
            {
                points.Add(x, y);
            }
            else if (Array.Find([axis, intensity], column => column.KeyAt(row).Item1 >= 0)?.FirstText is { } damaged)
            {
                throw TableFaults.BadRow(damaged.Number, damaged.Text);
            }
            else if (mayLackCells ? !double.IsNaN(y) : !double.IsNaN(x) || !double.IsNaN(y))
            {
                SavedLine empty = (double.IsNaN(x) ? axis : intensity).FirstEmpty!;
                throw TableFaults.NotFinite(empty.Number, empty.Text);
            }
        }

        bool hasDetails = table.Columns.Any(column => column.Role == ColumnRole.Detail);
        TableFaults.RequireOneSpectrum(points.Axis, hasDetails ? TableFaults.FewestUnnamedRows : 8);
        own = table.IsCutOff && reachesEnd ? DeclaredLength.BrokenOff(own) : own;
        bool isTime = axis.Role == ColumnRole.FlightTime || (axis.Role != ColumnRole.Mz && settings.TextAxis == TextAxis.FlightTime);
        return isTime
            ? FlightTimes.ToSpectrum(points, ColumnNames.NanosecondsPerUnit(axis.Name), own with { Format = "flight-time text" })
            : points.ToSpectrum(own, null, settings);
    }
}
