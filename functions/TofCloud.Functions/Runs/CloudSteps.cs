using Azure;
using TofCloud.Functions.Common;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Steps;

namespace TofCloud.Functions.Runs;

/// <summary>The pipeline's steps, with those that only the service has before and after them.</summary>
internal sealed class CloudSteps
{
    /// <summary>The count of a step whose run has been cancelled or is over.</summary>
    public const int Stopped = -1;

    private readonly DatasetCatalog datasets;
    private readonly RunCatalog runs;
    private readonly Step[] steps;

    public CloudSteps(
        DatasetCatalog datasets,
        RunCatalog runs,
        RunContexts contexts,
        LabListings listings,
        RunPlanning planning,
        SmallRuns small,
        TableLoader tables,
        RunLifecycle lifecycle)
    {
        (this.datasets, this.runs) = (datasets, runs);
        ServiceStep[] work =
        [
            .. RunSteps.All.Select(ServiceStep.Of),
            .. tables.Steps,
            new("check files", (run, _, token) => listings.CountAsync(run, token), listings.CheckAsync),
            new("publish", (run, _, token) => One(run, token), async (run, context, _, token) =>
                await lifecycle.PublishAsync(run, await listings.ChecksAsync(run, context, token), token)),
        ];
        Work retry = Always((call, token) => planning.RetryQuarantinedAsync(call.Run, call.Index, token));
        steps =
        [
            new("retry", planning.CountRetriesAsync, retry, ServiceStep.FewAtOnce),
            new("list", listings.ShareAsync, Always(async (call, token) =>
                await listings.ListAsync(await contexts.RunOfThisBuildAsync(call.Run, token), call.Index, token))),
            new("begin", One, async (call, token) =>
                await planning.PlanAsync(await contexts.RunOfThisBuildAsync(call.Run, token), token) is { } listing
                && !await small.TryAsync(call.Run, listing, work, token)),
            .. work.Select(step => new Step(
                step.Name,
                async (run, token) => await step.CountActivitiesAsync(run, await contexts.GetAsync(run, isLastTry: false, token), token),
                Always(async (call, token) =>
                    await step.RunActivityAsync(call, await contexts.GetAsync(call.Run, call.IsLastTry, token), token)),
                step.AtOnce)),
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

        await runs.NoteProgressAsync(call.Run, call.Step, call.Index, call.Chunks, cancellation);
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
        string Name, Func<RunId, CancellationToken, Task<int>> CountAsync, Work RunAsync, int AtOnce = ServiceStep.ManyAtOnce);
}
