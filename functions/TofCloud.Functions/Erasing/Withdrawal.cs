using System.Text.Json;
using Azure;
using Azure.Storage.Blobs.Models;
using TofCloud.Formats.Sheets;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Runs;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Functions.Erasing;

/// <summary>Carries out a withdrawal's plan. Each part is harmless when it is done again.</summary>
internal sealed class Withdrawal(
    StorageAccount storage,
    DatasetCatalog datasets,
    RunCatalog runs,
    Attachments attachments,
    WithdrawnFiles withdrawn,
    WithdrawalPlanner planner,
    RunPruner pruner)
{
    private readonly BlobStore plans = new(storage.Scratch, "erasure-");

    /// <summary>The first plan holds, since the sample can no longer be found once some of it has gone.</summary>
    public async Task<WithdrawalWork> PlanOnceAsync(ErasureEntity erasure, CancellationToken cancellation)
    {
        if (await FindPlanAsync(erasure, cancellation) is { } earlier)
        {
            return earlier;
        }

        DatasetEntity dataset = await datasets.GetAsync(erasure.Dataset!, cancellation);
        WithdrawalWork work = await planner.PlanAsync(dataset, new SampleName(erasure.Sample!, erasure.Lab), cancellation);
        await plans.WriteOnceAsync(erasure.RowKey, JsonSerializer.SerializeToUtf8Bytes(work), cancellation);
        return await FindPlanAsync(erasure, cancellation) ?? work;
    }

    public async Task<WithdrawalWork?> FindPlanAsync(ErasureEntity erasure, CancellationToken cancellation) =>
        await plans.ReadAsync(erasure.RowKey, cancellation) is { } json ? JsonSerializer.Deserialize<WithdrawalWork>(json) : null;

    public Task ForgetPlanAsync(ErasureEntity erasure, CancellationToken cancellation) =>
        plans.Blob(erasure.RowKey).DeleteIfExistsAsync(cancellationToken: cancellation);

    /// <summary>Refuses the sample's bytes from now on, and takes it out of the raw files and the sheet.</summary>
    public async Task EraseInputsAsync(ErasureEntity erasure, WithdrawalWork work, CancellationToken cancellation)
    {
        await withdrawn.AddAsync(erasure.Dataset!, erasure.RowKey, work.Hashes, cancellation);
        string? shorterSheet = null;
        if (work.SheetLines.Length > 0 && (await datasets.GetAsync(erasure.Dataset!, cancellation)).Sheet == work.Sheet)
        {
            SampleSheet sheet = (await attachments.SheetAsync(work.Sheet, cancellation))!;
            string fileName = Path.ChangeExtension(Attachments.NameOf(work.Sheet)!, ".csv");
            shorterSheet = await attachments.SaveAsync(fileName, SheetEditing.Without(sheet, work.SheetLines.ToHashSet()), cancellation);
        }

        await datasets.ChangeAsync(
            erasure.Dataset!,
            dataset =>
            {
                dataset.HasWithdrawals = true;
                dataset.Sheet = dataset.Sheet == work.Sheet ? shorterSheet ?? work.Sheet : dataset.Sheet;
                return true;
            },
            cancellation);
        await Parallel.ForEachAsync(work.Files, cancellation, DeleteAsync);
    }

    /// <returns>Whether the model of a pruned run had to stay.</returns>
    public async Task<bool> PruneRunsAsync(ErasureEntity erasure, WithdrawalWork work, CancellationToken cancellation)
    {
        DatasetEntity dataset = await datasets.ChangeAsync(
            erasure.Dataset!,
            dataset =>
            {
                if (dataset.PublishedRun is not int last || !work.Plan.Runs.Contains(last))
                {
                    return false;
                }

                // No run could take its place. Its model still hands the feature names on.
                (dataset.PublishedRun, dataset.PublishedFingerprint) = (null, null);
                dataset.NamingRun = work.NamelessModels.Contains(last) ? last : null;
                return true;
            },
            cancellation);

        List<DatasetEntity> all = await datasets.ListAsync(cancellation);
        bool keptModel = false;
        foreach (RunEntity run in await runs.ListAsync(dataset.Name, cancellation))
        {
            bool holdsSample = work.Plan.Runs.Contains(run.Number);
            bool isEarlier = run.Number < (erasure.NewRun ?? int.MaxValue);
            if (holdsSample || (isEarlier && run.State is RunState.Pruned or RunState.Failed or RunState.Cancelled))
            {
                await ForgetAsync(run, holdsSample, cancellation);
            }

            if (holdsSample)
            {
                bool isNeeded = dataset.NamingRun == run.Number || all.Exists(other => other.HasReference(run.Id()));
                bool keepsModel = isNeeded && work.NamelessModels.Contains(run.Number);
                await pruner.DeleteResultsAsync(run.Id(), cancellation, spared: keepsModel ? RunModel.FileName : null);
                keptModel |= keepsModel;
            }
        }

        return keptModel;
    }

    /// <summary>A run's row outlives its results, and its warnings and its cause of failure can name any file.</summary>
    private async Task ForgetAsync(RunEntity run, bool holdsSample, CancellationToken cancellation) => await storage.Runs.ChangeAsync(
        run.PartitionKey,
        run.RowKey,
        (RunEntity row) =>
        {
            row.Summary = null;
            if (holdsSample)
            {
                (row.State, row.Message) = (RunState.Pruned, "It held a sample that has been withdrawn.");
            }
            else if (row.State == RunState.Failed)
            {
                row.Message = "The cause was erased at a withdrawal, since it could name a file.";
            }

            return true;
        },
        cancellation);

    private async ValueTask DeleteAsync(InputFile file, CancellationToken cancellation)
    {
        try
        {
            var unchanged = new BlobRequestConditions { IfMatch = new ETag($"\"{file.Version}\"") };
            await storage.Uploads.GetBlobClient(file.Location)
                .DeleteIfExistsAsync(DeleteSnapshotsOption.IncludeSnapshots, unchanged, cancellation);
        }
        catch (RequestFailedException replaced) when (replaced.Status == 412)
        {
            // Another file has taken the name since. Should it have the same bytes, the next run refuses it.
        }
    }
}
