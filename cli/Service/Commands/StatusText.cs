using System.Text.Json;
using TofCloud.Functions.Contracts;
using TofCloud.Pipeline.Summarising;
using static System.FormattableString;

namespace TofCloud.Cli.Service.Commands;

/// <summary>What the service reports, as lines for a person.</summary>
internal static class StatusText
{
    public static RunSummary? SummaryOf(RunInfo run) => run.Summary?.Deserialize(SummaryJson.Default.RunSummary);

    public static string StateOf(RunInfo run) => run.State.ToString().ToLowerInvariant() + (run.Progress is { } at
        ? $", step {at.StepNumber} of {at.Steps} ({at.Step}), chunk {at.Chunk + 1} of {at.Chunks}"
        : "");

    public static string TimeOf(DateTimeOffset? time) => time is { } known ? Invariant($"{known.UtcDateTime:yyyy-MM-dd HH:mm} UTC") : "";

    public static IEnumerable<string> Of(RunInfo run)
    {
        yield return $"Run {run.Run} of '{run.Dataset}': {StateOf(run)}. {run.Message}";
        if (SummaryOf(run) is not { } summary)
        {
            yield break;
        }

        string statuses = $"{summary.Ok} ok, {summary.Flagged} flagged, {summary.Failed} failed";
        yield return $"  {summary.Spectra} spectra: {statuses}; {summary.Features} features";
        yield return $"  {run.ReusedSources} of {run.Sources} sources had been processed before the run";
        if (summary.ScatterAfterPpm is { } after)
        {
            string before = summary.ScatterBeforePpm is { } known ? Invariant($"{known:F1} ppm before alignment, ") : "";
            yield return Invariant($"  Scatter {before}{after:F1} ppm after");
        }

        foreach (string warning in summary.Warnings)
        {
            yield return $"  Warning: {warning}";
        }

        if (run.Advice is { } advice)
        {
            yield return $"  {advice}";
        }
    }

    public static IEnumerable<string> Of(Configuration configuration) => Table(
    [
        ["Settings", configuration.Settings is null ? "the defaults" : "its own ('tofcloud configure --json' shows them)"],
        ["Sample sheet", configuration.Sheet ?? "none"],
        ["Calibrants", configuration.Calibrants ?? "none"],
        ["Compare", configuration.Compare ?? "what the settings say"],
        ["Reference", configuration.Reference is { } reference ? $"{reference.Dataset}/{reference.Run}" : "none"],
        ["Tables", configuration.Tables == TableLayout.Compact ? "compact" : "full, with a row for each cell"],
        ["Runs", configuration.QuietMinutes is > 0 and var minutes
            ? Invariant($"on request, or after {minutes} quiet minutes")
            : "on request only"],
    ]);

    /// <summary>Pads each column to its widest cell.</summary>
    public static IEnumerable<string> Table(IReadOnlyList<string[]> rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        return rows.Select(row => string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))));
    }
}
