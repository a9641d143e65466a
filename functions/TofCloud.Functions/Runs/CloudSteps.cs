using Azure;
using Azure.Data.Tables;
using TofCloud.Functions.Common;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Steps;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Runs;

/// <summary>The pipeline's steps, with those that only the service has before and after them.</summary>
internal sealed class CloudSteps
{
    /// <summary>The count of a step whose run has been cancelled or is over.</summary>
    public const int Stopped = -1;

    /// <summary>
    /// For steps that must not fan out. A few instances can send all the 20,000 rows a second that an account takes, and more
    /// would be throttled along with Durable Task's own tables. A quarantined file may end whatever runs beside it.
    /// </summary>
    public const int FewAtOnce = 6;

    private readonly DatasetCatalog datasets;
    private readonly RunCatalog runs;
    private readonly Step[] steps;

    public CloudSteps(
        DatasetCatalog datasets, RunCatalog runs, RunContexts contexts, RunPlanning planning, TableLoader tables, RunLifecycle lifecycle)
    {
        (this.datasets, this.runs) = (datasets, runs);
        Work retry = Always((call, token) => planning.RetryQuarantinedAsync(call.Run, call.Index, token));
        steps =
        [
            new("retry", planning.CountRetriesAsync, retry, FewAtOnce),
            new("list", One, (call, token) => planning.PlanAsync(call.Run, token)),
            .. RunSteps.All.Select(step => new Step(
                step.Name,
                async (run, token) => await step.CountAsync(await contexts.GetAsync(run, isLastTry: false, token), token),
                Always(async (call, token) =>
                    await step.RunAsync(await contexts.GetAsync(call.Run, call.IsLastTry, token), call.Index, token)))),
            new("create tables", One, Always((call, token) => tables.CreateAsync(call.Run, token))),
            new("load tables", tables.CountAsync, Always((call, token) => tables.LoadAsync(call.Run, call.Index, token)), FewAtOnce),
            new("publish", One, Always((call, token) => lifecycle.PublishAsync(call.Run, token))),
        ];
        Plans = Array.ConvertAll(steps, step => new StepPlan(step.Name, step.AtOnce));
    }

    /// <returns>Whether the run goes on.</returns>
    private delegate Task<bool> Work(ChunkCall call, CancellationToken cancellation);

    public StepPlan[] Plans { get; }

    public async Task<int> CountAsync(StepCall call, CancellationToken cancellation) =>
        await MayWorkAsync(call.Run, cancellation) ? await Find(call.Step).CountAsync(call.Run, cancellation) : Stopped;

    public async Task<bool> RunAsync(ChunkCall call, CancellationToken cancellation)
    {
        if (!await MayWorkAsync(call.Run, cancellation))
        {
            return false;
        }

        // Chunks start roughly in order, so the latest to start tells how far the step is without a contended counter.
        var progress = new TableEntity
        {
            [nameof(RunEntity.Step)] = call.Step,
            [nameof(RunEntity.Chunk)] = call.Index,
            [nameof(RunEntity.Chunks)] = call.Chunks,
        };
        await runs.MergeAsync(call.Run, progress, cancellation);
        try
        {
            return await Find(call.Step).RunAsync(call, cancellation);
        }
        catch (Exception failure) when (failure is RequestFailedException or AggregateException)
        {
            // The message becomes the run's, where a list of response headers would help nobody.
            string cause = StorageAccount.Describe(failure).TrimEnd('.');
            throw new IOException($"The step '{call.Step}' failed: {cause}. Start a new run; processed spectra are kept.", failure);
        }
    }

    private static Task<int> One(RunId run, CancellationToken cancellation) => Task.FromResult(1);

    private static Work Always(Func<ChunkCall, CancellationToken, Task> work) => async (call, cancellation) =>
    {
        await work(call, cancellation);
        return true;
    };

    private async Task<bool> MayWorkAsync(RunId run, CancellationToken cancellation) =>
        (await datasets.GetAsync(run.Dataset, cancellation)).IsWorkingOn(run.Number);

    private Step Find(string name) => Array.Find(steps, step => step.Name == name)
        ?? throw ServiceException.Conflict($"TofCloud was updated during the run, and has no step '{name}' any more. Start a new run.");

    private sealed record Step(
        string Name, Func<RunId, CancellationToken, Task<int>> CountAsync, Work RunAsync, int AtOnce = RunOrchestrations.ChunksPerSlice);
}
