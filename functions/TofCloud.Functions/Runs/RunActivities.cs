using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;

namespace TofCloud.Functions.Runs;

/// <summary>Every activity runs at least once, so each is harmless when it runs again, even after its run is over.</summary>
internal sealed class RunActivities(
    StorageAccount storage, RunLifecycle lifecycle, CloudSteps steps, RunDispatcher dispatcher, RunCatalog runs, UploadScan scan)
{
    /// <returns>The steps, in order.</returns>
    [Function(nameof(BeginRun))]
    public async Task<StepPlan[]> BeginRun([ActivityTrigger] RunId run, CancellationToken cancellation)
    {
        await storage.EnsureReadyAsync(cancellation);
        return await lifecycle.BeginAsync(run, cancellation) ? steps.Plans : [];
    }

    [Function(nameof(CountChunks))]
    public Task<int> CountChunks([ActivityTrigger] StepCall call, CancellationToken cancellation) => steps.CountAsync(call, cancellation);

    [Function(nameof(RunChunk))]
    public Task<bool> RunChunk([ActivityTrigger] ChunkCall call, CancellationToken cancellation) => steps.RunAsync(call, cancellation);

    [Function(nameof(FinishRun))]
    public async Task FinishRun([ActivityTrigger] RunEnd end, [DurableClient] DurableTaskClient durable, CancellationToken cancellation)
    {
        await lifecycle.FinishAsync(end.Run, end.Failure, cancellation);
        await dispatcher.DispatchAsync(durable, cancellation);

        // Only runs add histories, so this is often enough.
        if (await runs.FindAsync(end.Run, cancellation) is { StartedAt: { } begin })
        {
            await RunHistories.PurgeBeforeAsync(durable, begin, cancellation);
        }
    }

    /// <summary>Starts the runs that are due or that a crash has left unstarted, and looks for uploads without an event.</summary>
    [Function(nameof(SweepDatasets))]
    public async Task SweepDatasets(
        [TimerTrigger("0 */5 * * * *")] TimerInfo timer, [DurableClient] DurableTaskClient durable, CancellationToken cancellation)
    {
        await storage.EnsureReadyAsync(cancellation);
        await dispatcher.RequestQuietAsync(cancellation);
        await dispatcher.DispatchAsync(durable, cancellation);
        await scan.RunIfDueAsync(cancellation);
    }
}
