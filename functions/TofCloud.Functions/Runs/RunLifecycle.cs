using Azure.Data.Tables;
using Microsoft.Extensions.Logging;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Packs;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Functions.Runs;

/// <summary>How a run begins, is published and ends. The writes are ordered so that a crash between any two can be completed.</summary>
internal sealed class RunLifecycle(
    StorageAccount storage,
    DatasetCatalog datasets,
    RunCatalog runs,
    RunPlanning planning,
    RunPruner pruner,
    ServiceOptions options,
    TimeProvider clock,
    ILogger<RunLifecycle> logger)
{
    private const int LongestMessage = 2000;

    /// <returns>False when the run is not, or no longer, the dataset's active one.</returns>
    public async Task<bool> BeginAsync(RunId run, CancellationToken cancellation)
    {
        if (await runs.FindAsync(run, cancellation) is { } begun)
        {
            return begun.State == RunState.Running;
        }

        // Read before the configuration and the listing: whatever changes after this has another tag.
        DatasetChange? change = await datasets.LastChangeAsync(run.Dataset, cancellation);
        DatasetEntity dataset = await datasets.ChangeAsync(
            run.Dataset,
            dataset =>
            {
                dataset.SeenChange = change?.Tag;
                return dataset.ActiveRun == run.Number;
            },
            cancellation);
        if (dataset.ActiveRun != run.Number)
        {
            return false;
        }

        await runs.BeginAsync(run, dataset, clock.GetUtcNow(), cancellation);
        logger.RunBegun(run.Number, run.Dataset);
        return true;
    }

    /// <summary>The one write that takes readers from the previous run to this one. It cannot pass a cancellation.</summary>
    public async Task PublishAsync(RunId id, FileCheck[] checks, CancellationToken cancellation)
    {
        RunEntity run = await runs.GetAsync(id, cancellation);
        bool isOutdated = Array.Exists(checks, check => !check.IsCurrent);
        bool leavesNothing = Array.TrueForAll(checks, check => check.IsCurrent && check.ChangeTag == checks[0].ChangeTag)
            && await planning.CountRetriesAsync(id, cancellation) == 0;
        if (isOutdated)
        {
            // No event tells of a deleted file, and that of an upload may be lost.
            await datasets.NoteChangeAsync(id.Dataset, cancellation);
        }

        await datasets.ChangeAsync(
            id.Dataset,
            dataset =>
            {
                if (!dataset.IsWorkingOn(id.Number))
                {
                    return false;
                }

                (dataset.PublishedRun, dataset.PublishedFingerprint) = (id.Number, run.Fingerprint);
                if (leavesNothing && dataset.DescribeConfiguration() == run.DescribeConfiguration())
                {
                    // Events that came during the run were late ones, for files that it has read.
                    dataset.SeenChange = checks[0].ChangeTag;
                }

                if (isOutdated && (dataset.QuietMinutes ?? options.QuietMinutes) <= 0)
                {
                    dataset.TryQueue(clock.GetUtcNow());
                }

                return true;
            },
            cancellation);
    }

    /// <summary>Records how the run ended, clears up, and only then frees the dataset for the next.</summary>
    public async Task FinishAsync(RunId id, string? failure, CancellationToken cancellation)
    {
        DatasetEntity dataset = await datasets.GetAsync(id.Dataset, cancellation);
        if (dataset.ActiveRun != id.Number)
        {
            return;
        }

        await runs.BeginAsync(id, dataset, clock.GetUtcNow(), cancellation);
        RunState state = dataset.PublishedRun == id.Number ? RunState.Published
            : dataset.IsCancelling ? RunState.Cancelled
            : failure is not null ? RunState.Failed
            : RunState.Unchanged;
        RunEntity run = await runs.GetAsync(id, cancellation);
        if (run.State == RunState.Running)
        {
            string? message = state switch
            {
                RunState.Failed => failure![..Math.Min(failure!.Length, LongestMessage)],
                RunState.Unchanged => $"Files, settings and version are those of run {dataset.PublishedRun}, which stays.",
                _ => null,
            };
            var end = new TableEntity
            {
                [nameof(RunEntity.State)] = state.ToString(),
                [nameof(RunEntity.FinishedAt)] = clock.GetUtcNow(),
                [nameof(RunEntity.Message)] = message,
            };
            await runs.MergeAsync(id, end, cancellation);
            logger.RunEnded(id.Number, id.Dataset, state.ToString().ToLowerInvariant(), message ?? "");
        }

        if (state != RunState.Published)
        {
            await pruner.DeleteResultsAsync(id, cancellation);
        }
        else if (run.Build == Versions.Build && await RunListing.FindAsync(id.Scratch(storage), cancellation) is { } listing)
        {
            await ResultPacks.DropOthersAsync(storage, id.Dataset, listing, cancellation);
        }

        await id.Scratch(storage).ClearAsync(cancellation);
        await datasets.ChangeAsync(
            id.Dataset,
            dataset =>
            {
                bool isActive = dataset.ActiveRun == id.Number;
                (dataset.ActiveRun, dataset.IsCancelling) = (null, false);
                return isActive;
            },
            cancellation);
    }
}
