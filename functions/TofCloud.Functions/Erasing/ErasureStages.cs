using Microsoft.DurableTask.Client;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Runs;
using TofCloud.Functions.Uploads;

namespace TofCloud.Functions.Erasing;

/// <summary>Takes an erasure through its stages. Its row says how far it has come, so any host can go on after a crash.</summary>
internal sealed class ErasureStages(
    ErasureCatalog erasures,
    DatasetCatalog datasets,
    RunCatalog runs,
    UploadListing listing,
    RunDispatcher dispatcher,
    Withdrawal withdrawal,
    DatasetDeletion deletion,
    CacheSweep cache,
    Leftovers leftovers)
{
    /// <returns>False when the erasure has to wait.</returns>
    public Task<bool> RunAsync(ErasureEntity erasure, DurableTaskClient durable, CancellationToken cancellation) => erasure switch
    {
        { Stage: ErasureStage.Stop } => StopAsync(erasure, durable, cancellation),
        { Stage: ErasureStage.Erase, Kind: ErasureKind.Deletion } => DeleteAsync(erasure, cancellation),
        { Stage: ErasureStage.Erase } => WithdrawAsync(erasure, durable, cancellation),
        { Stage: ErasureStage.Align } => AwaitRunAsync(erasure, cancellation),
        { Stage: ErasureStage.Prune } => PruneAsync(erasure, cancellation),
        _ => SweepAsync(erasure, durable, cancellation),
    };

    private async Task<bool> StopAsync(ErasureEntity erasure, DurableTaskClient durable, CancellationToken cancellation)
    {
        if (await datasets.FindAsync(erasure.Dataset!, cancellation) is null)
        {
            return await RefuseAsync(erasure, "The dataset has been deleted meanwhile.", cancellation);
        }

        DatasetEntity dataset = await datasets.ChangeAsync(erasure.Dataset!, dataset => dataset.TryHoldFor(erasure.RowKey), cancellation);
        if (dataset.Erasure != erasure.RowKey || dataset.ActiveRun is not null)
        {
            return false;
        }

        // A run frees its dataset just before its orchestration ends, and only an ended one's history can be purged.
        RunEntity? last = (await runs.ListAsync(dataset.Name, cancellation)).LastOrDefault();
        return (last is null || await durable.GetInstanceAsync(last.Id().InstanceId(), cancellation) is not { IsCompleted: false })
            && await MoveOnAsync(erasure, ErasureStage.Erase, cancellation);
    }

    private async Task<bool> DeleteAsync(ErasureEntity erasure, CancellationToken cancellation)
    {
        // A dataset of that name without the hold is a new one.
        if (await datasets.FindAsync(erasure.Dataset!, cancellation) is { } dataset && dataset.Erasure == erasure.RowKey)
        {
            if ((await deletion.PlanAsync(dataset, cancellation)).Obstacles.Count > 0 && dataset.PublishedRun is not null)
            {
                return await RefuseAsync(erasure, "Another dataset has taken one of its runs as a reference meanwhile.", cancellation);
            }

            await deletion.DeleteAsync(dataset.Name, cancellation);
        }

        return await MoveOnAsync(erasure, ErasureStage.Sweep, cancellation);
    }

    private async Task<bool> WithdrawAsync(ErasureEntity erasure, DurableTaskClient durable, CancellationToken cancellation)
    {
        WithdrawalWork work = await withdrawal.PlanOnceAsync(erasure, cancellation);
        if (work.Plan.Obstacles.Count > 0)
        {
            return await RefuseAsync(erasure, "The dataset has changed meanwhile. A dry run says what is in the way.", cancellation);
        }

        await withdrawal.EraseInputsAsync(erasure, work, cancellation);
        bool hasFiles = await listing.HasFilesAsync(erasure.Dataset!, cancellation);
        int? newRun = hasFiles ? await dispatcher.RequestAsync(erasure.Dataset!, cancellation) : null;
        await datasets.ChangeAsync(erasure.Dataset!, dataset => dataset.TryAllowRuns(erasure.RowKey), cancellation);
        await dispatcher.DispatchAsync(durable, cancellation);
        return await MoveOnAsync(erasure, ErasureStage.Align, cancellation, row =>
        {
            row.Count(work.Plan);
            row.NewRun = newRun;
        });
    }

    private async Task<bool> AwaitRunAsync(ErasureEntity erasure, CancellationToken cancellation)
    {
        DatasetEntity dataset = await datasets.GetAsync(erasure.Dataset!, cancellation);
        return (erasure.NewRun is not int run || (dataset.QueuedRun != run && dataset.ActiveRun != run))
            && await MoveOnAsync(erasure, ErasureStage.Prune, cancellation);
    }

    private async Task<bool> PruneAsync(ErasureEntity erasure, CancellationToken cancellation)
    {
        bool keptModel = await withdrawal.FindPlanAsync(erasure, cancellation) is { } work
            && await withdrawal.PruneRunsAsync(erasure, work, cancellation);
        bool hasResults = (await datasets.GetAsync(erasure.Dataset!, cancellation)).PublishedRun is not null;
        string? message = hasResults ? null
            : erasure.NewRun is null ? "No file is left, so the dataset has no results."
            : $"Run {erasure.NewRun} was not published, so the dataset has no results until one is. 'tofcloud status' says why.";
        return await MoveOnAsync(erasure, ErasureStage.Sweep, cancellation, row => (row.KeptModel, row.Message) = (keptModel, message));
    }

    private async Task<bool> SweepAsync(ErasureEntity erasure, DurableTaskClient durable, CancellationToken cancellation)
    {
        int freed = await cache.RunAsync(cancellation);
        await erasures.ChangeAsync(erasure, row => row.CachedResults = erasure.CachedResults + freed, cancellation);
        await leftovers.DeleteAttachmentsAsync(cancellation);
        await leftovers.DeleteRecordsOfUploadsAsync(cancellation);
        if (erasure.Kind != ErasureKind.Cache && !await leftovers.PurgeHistoriesAsync(durable, cancellation))
        {
            return false;
        }

        await ReleaseAsync(erasure, cancellation);
        await erasures.EndAsync(erasure, ErasureState.Done, erasure.Message, cancellation);
        return true;
    }

    private async Task<bool> RefuseAsync(ErasureEntity erasure, string why, CancellationToken cancellation)
    {
        // A run may have been stopped for nothing.
        if (await datasets.FindAsync(erasure.Dataset!, cancellation) is not null)
        {
            await datasets.NoteChangeAsync(erasure.Dataset!, cancellation);
        }

        await ReleaseAsync(erasure, cancellation);
        await erasures.EndAsync(erasure, ErasureState.Refused, $"Nothing was erased. {why}", cancellation);
        return true;
    }

    private async Task ReleaseAsync(ErasureEntity erasure, CancellationToken cancellation)
    {
        await withdrawal.ForgetPlanAsync(erasure, cancellation);
        if (await datasets.FindAsync(erasure.Dataset!, cancellation) is not null)
        {
            await datasets.ChangeAsync(erasure.Dataset!, dataset => dataset.TryRelease(erasure.RowKey), cancellation);
        }
    }

    private async Task<bool> MoveOnAsync(
        ErasureEntity erasure, ErasureStage next, CancellationToken cancellation, Action<ErasureEntity>? record = null)
    {
        await erasures.ChangeAsync(
            erasure,
            row =>
            {
                record?.Invoke(row);
                row.Stage = next;
            },
            cancellation);
        return true;
    }
}
