using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;
using TofCloud.Functions.Common;
using TofCloud.Functions.Datasets;

namespace TofCloud.Functions.Runs;

/// <summary>
/// Brings the orchestrations into line with the datasets' rows. Any number of callers may do so at once,
/// and what one leaves undone when it dies the next completes.
/// </summary>
internal sealed class RunDispatcher(DatasetCatalog datasets, RunLifecycle lifecycle, ServiceOptions options, TimeProvider clock)
{
    /// <summary>Queues a run. Requests made while one is waiting all get that one.</summary>
    public async Task<int> RequestAsync(string name, CancellationToken cancellation)
    {
        DatasetEntity dataset = await datasets.ChangeAsync(name, dataset => dataset.TryQueue(clock.GetUtcNow()), cancellation);
        return dataset.QueuedRun!.Value;
    }

    /// <summary>Drops the waiting run, and has the active one stop at its next chunk unless it is already published.</summary>
    public async Task<IReadOnlyCollection<int>> CancelAsync(string name, CancellationToken cancellation)
    {
        SortedSet<int> cancelled = [];
        await datasets.ChangeAsync(
            name,
            dataset =>
            {
                dataset.IsCancelling = dataset.ActiveRun is not null && dataset.ActiveRun != dataset.PublishedRun;
                cancelled = [.. new[] { dataset.IsCancelling ? dataset.ActiveRun : null, dataset.QueuedRun }.OfType<int>()];
                dataset.QueuedRun = null;
                return cancelled.Count > 0;
            },
            cancellation);
        return cancelled;
    }

    /// <summary>Queues a run for each dataset that has changed and then been quiet.</summary>
    public async Task RequestQuietAsync(CancellationToken cancellation)
    {
        DateTimeOffset now = clock.GetUtcNow();
        foreach ((DatasetEntity listed, DatasetChange? unseen) in await datasets.ListWithChangesAsync(cancellation))
        {
            double quietMinutes = listed.QuietMinutes ?? options.QuietMinutes;
            if (unseen is not null && quietMinutes > 0 && (now - unseen.At).TotalMinutes >= quietMinutes)
            {
                bool IsStillDue(DatasetEntity dataset) => dataset.ActiveRun is null && dataset.SeenChange == listed.SeenChange;
                await datasets.ChangeAsync(listed.Name, dataset => IsStillDue(dataset) && dataset.TryQueue(now), cancellation);
            }
        }
    }

    /// <summary>Starts waiting runs, oldest first, while fewer than <see cref="ServiceOptions.ConcurrentRuns"/> are active.</summary>
    public async Task DispatchAsync(DurableTaskClient durable, CancellationToken cancellation)
    {
        List<DatasetEntity> all = await datasets.ListAsync(cancellation);
        List<DatasetEntity> active = all.FindAll(dataset => dataset.ActiveRun is not null);
        IEnumerable<DatasetEntity> waiting = all.Where(dataset => dataset is { ActiveRun: null, QueuedRun: not null, IsHeld: false })
            .OrderBy(dataset => dataset.QueuedAt);
        foreach (DatasetEntity next in waiting.Take(options.ConcurrentRuns - active.Count))
        {
            active.Add(await datasets.ChangeAsync(next.Name, dataset => dataset.TryActivate(), cancellation));
        }

        foreach (DatasetEntity dataset in active.Where(dataset => dataset.ActiveRun is not null))
        {
            await EnsureOrchestrationAsync(durable, new RunId(dataset.Name, dataset.ActiveRun!.Value), cancellation);
        }
    }

    public static async Task StartOnceAsync(
        DurableTaskClient durable, string orchestration, object input, string instanceId, CancellationToken cancellation)
    {
        try
        {
            var options = new StartOrchestrationOptions(instanceId);
            await durable.ScheduleNewOrchestrationInstanceAsync(orchestration, input, options, cancellation);
        }
        catch (Exception) when (!cancellation.IsCancellationRequested)
        {
            // Each engine has an exception of its own for "another dispatcher was faster".
            if (await durable.GetInstanceAsync(instanceId, cancellation) is null)
            {
                throw;
            }
        }
    }

    private async Task EnsureOrchestrationAsync(DurableTaskClient durable, RunId run, CancellationToken cancellation)
    {
        if (await durable.GetInstanceAsync(run.InstanceId(), cancellation) is { } instance)
        {
            if (instance.IsCompleted)
            {
                // Does nothing in the usual case, where the run has ended since the datasets were listed.
                string failure = $"Its orchestration ended early ({instance.RuntimeStatus}). Start a new run.";
                await lifecycle.FinishAsync(run, failure, cancellation);
            }

            return;
        }

        await StartOnceAsync(durable, nameof(RunOrchestrations.AlignDataset), run, run.InstanceId(), cancellation);
    }
}
