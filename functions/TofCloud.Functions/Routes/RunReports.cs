using System.Text.Json.Nodes;
using TofCloud.Functions.Access;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Queries;
using TofCloud.Functions.Runs;
using TofCloud.Functions.Storage;

namespace TofCloud.Functions.Routes;

/// <summary>Turns a run's row into what a caller may know of it.</summary>
internal sealed class RunReports(StorageAccount storage, RunCatalog runs, CloudSteps steps)
{
    private const int SecondsWorthSaving = 10;

    private const string CompactAdvice =
        "Most of the run went into loading a table row for each cell. "
        + "Unless a program reads those rows straight from Azure Tables, use --tables compact: all queries answer as before.";

    public async Task<RunInfo> OfAsync(DatasetEntity dataset, int number, Caller caller, CancellationToken cancellation) =>
        Of(await runs.DescribeAsync(dataset, number, cancellation), caller);

    public RunInfo Of(RunEntity run, Caller caller)
    {
        // A message or a summary can name the files of any laboratory.
        bool seesAll = caller.Lab is null;
        bool hasResults = run.State == RunState.Published;
        return new RunInfo(
            run.Dataset,
            run.Number,
            run.State,
            run.StartedAt,
            run.FinishedAt,
            ProgressOf(run),
            seesAll ? run.Message : null,
            run.Version,
            run.Sources,
            run.ReusedSources,
            seesAll && hasResults && run.Summary is { } summary ? JsonNode.Parse(summary)!.AsObject() : null,
            hasResults && run.TablesFreed != true ? [.. ResultTables.Of(storage, run).Select(table => table.Name)] : null,
            hasResults && WasMostlyLoading(run) ? CompactAdvice : null);
    }

    // The run's end is noted a moment after its publication.
    private static bool WasMostlyLoading(RunEntity run) =>
        !run.HasCompactTables
        && (run.FinishedAt ?? run.Timestamp) - run.LoadingSince is { TotalSeconds: >= SecondsWorthSaving } loading
        && loading > run.LoadingSince - run.StartedAt;

    private StepProgress? ProgressOf(RunEntity run)
    {
        int number = Array.FindIndex(steps.Plans, plan => plan.Name == run.Step) + 1;
        return run is { State: RunState.Running, Step: { } step }
            ? new StepProgress(step, number, steps.Plans.Length, run.Chunk ?? 0, run.Chunks ?? 0)
            : null;
    }
}
