using System.Text.Json.Nodes;

namespace TofCloud.Functions.Contracts;

internal enum RunState
{
    Queued,
    Running,
    Published,

    /// <summary>Files, settings and version were those of the published run, which therefore stays.</summary>
    Unchanged,

    Failed,
    Cancelled,
    Pruned,
}

/// <param name="Sources">How many files, or pairs of files, the run took in.</param>
/// <param name="ReusedSources">How many of them the trigger or an earlier run had processed already.</param>
/// <param name="Tables">The names of the run's Azure Tables.</param>
/// <param name="Advice">How later runs could be faster.</param>
internal sealed record RunInfo(
    string Dataset,
    int Run,
    RunState State,
    DateTimeOffset? StartedAt,
    DateTimeOffset? FinishedAt,
    StepProgress? Progress,
    string? Message,
    string? Version,
    int? Sources,
    int? ReusedSources,
    JsonObject? Summary,
    IReadOnlyList<string>? Tables,
    string? Advice = null);

internal sealed record StepProgress(string Step, int StepNumber, int Steps, int Chunk, int Chunks);

internal sealed record RunList(IReadOnlyList<RunInfo> Runs);

/// <param name="Force">Work even if files, settings and version are those of the published run.</param>
internal sealed record AlignRequest(bool Force = false);

/// <param name="Datasets">Null means all.</param>
internal sealed record ReprocessRequest(IReadOnlyList<string>? Datasets = null, string? Settings = null, bool Force = false);

/// <param name="Next">The cursor of the next page, which stays with this run even if another is published meanwhile.</param>
internal sealed record RowPage(int Run, IReadOnlyList<string> Columns, IReadOnlyList<JsonObject> Rows, string? Next);

internal sealed record RowList(IReadOnlyList<string> Columns, IReadOnlyList<JsonObject> Rows);
