using System.Text.Json;
using TofCloud.Core.Studies.Pooling;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;
using TofCloud.Pipeline.Summarising;
using static System.FormattableString;

namespace TofCloud.Pipeline.Assessing;

/// <summary>Checks on a bounded sample whether the laboratories may be pooled, and whether the design confounds anything.</summary>
internal static class PoolingAnalysis
{
    private const int MostFeatures = 100, MostSamples = 5000, MostWarnings = 8;
    private const double CommonShare = 0.2, GoldenSection = 0.6180339887498949;

    public static async Task RunAsync(RunContext context, Roster roster, CancellationToken cancellation)
    {
        var outcome = new PoolingOutcome(
            roster.Layout.Labs < 2 ? null : await CheckAsync(context, roster, cancellation),
            roster.Layout.SampleOfSet.CountBy(sample => sample).Count(sample => sample.Value > 1),
            [.. (await ConfoundingAsync(context, roster, cancellation)).Take(MostWarnings)]);
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(outcome, SummaryJson.Default.PoolingOutcome);
        await context.Scratch.WriteAsync(AssessmentNames.Pooling, json, cancellation);
    }

    public static async Task<PoolingOutcome> LoadAsync(RunContext context, CancellationToken cancellation) =>
        JsonSerializer.Deserialize(
            await context.Scratch.RequireAsync(AssessmentNames.Pooling, cancellation), SummaryJson.Default.PoolingOutcome)!;

    private static async Task<PoolingCheck?> CheckAsync(RunContext context, Roster roster, CancellationToken cancellation)
    {
        int[] drawn = PoolingSample.Draw(roster.Layout);
        List<CellRun> patterns = await ProfileStep.PatternsAsync(context, drawn, cancellation);
        (int Spectrum, CellRun Cells)[] rows = [.. drawn.Zip(patterns).Where(row => row.Second.IsDetected.Contains(true))];
        int[] common =
        [
            .. Enumerable.Range(0, rows.Length == 0 ? 0 : rows[0].Cells.Values.Length)
                .Where(feature => rows.Count(row => row.Cells.IsDetected[feature]) >= CommonShare * rows.Length)
                .Take(MostFeatures),
        ];
        return PoolingCheck.Of(
            roster.Layout.Restrict(rows.Select(row => row.Spectrum)),
            [.. rows.Select(row => Array.ConvertAll(common, feature => row.Cells.Values[feature]))]);
    }

    private static async Task<IEnumerable<string>> ConfoundingAsync(RunContext context, Roster roster, CancellationToken cancellation)
    {
        IReadOnlyList<string> columns = (await context.CatalogAsync(cancellation)).SheetColumns;
        var circumstances = new Circumstances(columns);
        if (!circumstances.Traits.Any())
        {
            return [];
        }

        string[] kinds = ["laboratory", "plate", "day"];
        List<(int Sample, IReadOnlyList<string?> Values, string?[] Batches)> units = await context
            .ChunksAsync<SpectrumRow>(ScratchNames.SpectrumRows, cancellation)
            .SelectMany(rows => rows.Where(Roster.Includes))
            .Select((row, spectrum) => (Sample: roster.Layout.SampleOf(spectrum), Row: row))
            .Where(one => one.Sample * GoldenSection % 1 * roster.Layout.Samples < MostSamples)
            .Select(one => (one.Sample, one.Row.Entry.SheetValues, Batches: BatchesOf(one.Row, circumstances)))
            .DistinctBy(one => (one.Sample, one.Batches[0], one.Batches[1], one.Batches[2]))
            .ToListAsync(cancellation);

        // Plates and days lie within laboratories, so only the first that is confounded is named.
        return circumstances.Traits.SelectMany(column =>
            (from kind in kinds.Index()
             let known = units.Select(unit => (unit.Sample, Value: unit.Values.ElementAtOrDefault(column), Batch: unit.Batches[kind.Index]))
                 .Where(unit => unit is { Value: not null, Batch: not null }).Distinct()
             let share = Confounding.ShareOf([.. known.Select(unit => (unit.Value!, unit.Batch!))])
             where share is not null && !columns[column].Equals(kind.Item, StringComparison.OrdinalIgnoreCase)
             select WarningOf(columns[column], kind.Item, share.Value)).Take(1));
    }

    private static string?[] BatchesOf(SpectrumRow row, Circumstances circumstances) =>
    [
        row.Entry.Lab,
        circumstances.PlateOf(row) is { } plate ? $"{row.Entry.Lab}/{plate}" : null,
        circumstances.TimeOf(row) is { } time ? Invariant($"{row.Entry.Lab}/{time:yyyy-MM-dd}") : null,
    ];

    private static string WarningOf(string column, string batch, double share) =>
        (share < 1
            ? Invariant($"The sheet's column '{column}' is partly confounded with the {batch}, which explains {share:0 %} of it. ")
            : $"The sheet's column '{column}' is confounded with the {batch}. ")
        + $"A difference between its values may be one of the {batch} instead. Spread the values evenly when you measure again.";
}
