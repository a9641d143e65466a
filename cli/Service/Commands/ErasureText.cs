using TofCloud.Functions.Contracts;
using static System.FormattableString;
using static TofCloud.Cli.Terminal.TerminalText;

namespace TofCloud.Cli.Service.Commands;

/// <summary>Plans and receipts, as lines for a person.</summary>
internal static class ErasureText
{
    public static IEnumerable<string> Of(ErasurePlan plan, string dataset) =>
    [
        $"To be erased from '{dataset}':",
        $"  {Count(plan.Spectra, "spectrum", "spectra")} of {Count(plan.Labs.Count, "laboratory", "laboratories")}"
            + (plan.Labs.Count > 0 ? $" ({string.Join(", ", plan.Labs)})" : ""),
        $"  {FilesOf(plan.Files, plan.Bytes)}, and their cached results",
        .. plan.Paths.Select(path => $"    {path}"),
        $"  {Count(plan.SheetRows, "row", "rows")} of the sample sheet",
        $"  the results of {RunsOf(plan.Runs)}",
        .. plan.Notes.Select(note => $"Note: {note}"),
        .. plan.Obstacles.Select(obstacle => $"First: {obstacle}"),
    ];

    public static IEnumerable<string> Of(ErasureReceipt receipt)
    {
        string kind = receipt.Kind.ToString().ToLowerInvariant() + (receipt.Lab is null ? "" : $" in {receipt.Lab}");
        string ended = receipt.FinishedAt is null ? "" : $" at {StatusText.TimeOf(receipt.FinishedAt)}";
        string head = $"Receipt {receipt.Id}: {kind}, {receipt.State.ToString().ToLowerInvariant()}{ended}. {receipt.Message}";
        return receipt.State != ErasureState.Done ? [head] :
        [
            head,
            $"  Erased: {Count(receipt.Spectra, "spectrum", "spectra")}, {FilesOf(receipt.Files, receipt.Bytes)}, "
                + $"{Count(receipt.SheetRows, "sheet row", "sheet rows")}, and the results of {RunsOf(receipt.Runs)}",
            $"  Freed: {Count(receipt.CachedResults, "cached result", "cached results")}",
            .. receipt is { NewRun: int run, Message: null } ? [$"  Aligned without it: run {run}"] : Array.Empty<string>(),
            .. receipt.Sha256.Select(hash => $"  SHA-256: {hash}"),
            .. receipt.NotErased.Select(beyond => $"  Not erased: {beyond}"),
        ];
    }

    private static string FilesOf(int files, long bytes) => Invariant($"{Count(files, "raw file", "raw files")} ({bytes / 1e6:F1} MB)");

    private static string RunsOf(IReadOnlyList<int> runs) =>
        runs.Count == 0 ? "no run" : $"{(runs.Count == 1 ? "run" : "runs")} {string.Join(", ", runs)}";
}
