using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Summarising;
using TofCloud.Pipeline.Tables.Writing;

namespace TofCloud.Pipeline.Tables;

/// <summary>One row per laboratory.</summary>
internal static class LabsTable
{
    public static async Task WriteAsync(RunContext context, CancellationToken cancellation)
    {
        IReadOnlyList<LabSummary> rows = (await RunSummary.LoadAsync(context, cancellation)).Labs;
        Column[] columns =
        [
            Column.Of("lab", rows, row => row.Lab),
            Column.Of("spectra", rows, row => row.Spectra),
            Column.Of("flagged", rows, row => row.Flagged),
            Column.Of("failed", rows, row => row.Failed),
            Column.Of("offset_ns", rows, row => row.OffsetNs),
            Column.Of("scale", rows, row => row.Scale),
            Column.Of("shift_ppm", rows, row => row.ShiftPpm),
            Column.Of("drift_ppm", rows, row => row.DriftPpm),
            Column.Of("first_acquired", rows, row => row.FirstAcquired),
            Column.Of("last_acquired", rows, row => row.LastAcquired),
            Column.Of("scatter_before_ppm", rows, row => row.ScatterBeforePpm),
            Column.Of("scatter_ppm", rows, row => row.ScatterPpm),
            Column.Of("held_out_ppm", rows, row => row.HeldOutPpm),
            Column.Of("verdict", rows, row => row.Scorecard!.Verdict),
            Column.Of("findings", rows, row => Joined(';', row.Scorecard!.FoundKinds)),
            Column.Of("advice", rows, row => Joined(' ', row.Scorecard!.Findings.Select(found => $"{found.Evidence} {found.Advice}"))),
            Column.Of("mass_error_ppm", rows, row => row.Scorecard!.MassErrorPpm),
            Column.Of("miscalibrated_share", rows, row => row.Scorecard!.MiscalibratedShare),
            Column.Of("resolving_power", rows, row => row.Scorecard!.ResolvingPower),
            Column.Of("snr", rows, row => row.Scorecard!.Snr),
            Column.Of("saturated_share", rows, row => row.Scorecard!.SaturatedShare),
            Column.Of("replicate_cv", rows, row => row.Scorecard!.ReplicateCv),
        ];
        await ResultTable.WriteAsync(context, "labs", columns, cancellation);
    }

    private static string? Joined(char separator, IEnumerable<string> parts) =>
        string.Join(separator, parts) is { Length: > 0 } text ? text : null;
}
