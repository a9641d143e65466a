using System.Text.Json.Nodes;
using Azure.Data.Tables;
using Azure.Storage.Blobs.Models;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Runs;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;

namespace TofCloud.Functions.Erasing;

internal sealed class DatasetDeletion(
    StorageAccount storage, DatasetCatalog datasets, RunCatalog runs, Attachments attachments, UploadListing listing, RunPruner pruner)
{
    public async Task<ErasurePlan> PlanAsync(DatasetEntity dataset, CancellationToken cancellation)
    {
        SortedSet<string> labs = new(StringComparer.Ordinal);
        (int files, long bytes) = (0, 0);
        await foreach (BlobItem blob in listing.BlobsOfAllLabs(dataset.Name, cancellation))
        {
            labs.Add(blob.Name.Split('/')[0]);
            (files, bytes) = (files + 1, bytes + (blob.Properties.ContentLength ?? 0));
        }

        List<RunEntity> published = await runs.ListWithResultsAsync(dataset, cancellation);
        IEnumerable<string> obstacles =
            from other in await datasets.ListAsync(cancellation)
            where other.ReferenceDataset == dataset.Name && other.Name != dataset.Name
            select $"Run {other.ReferenceRun} is the reference of '{other.Name}'. Give that dataset another reference, or delete it first.";
        return new ErasurePlan(
            [.. labs],
            published.LastOrDefault()?.Summary is { } summary ? (int)JsonNode.Parse(summary)!["spectra"]! : 0,
            files,
            bytes,
            Paths: [],
            (await attachments.SheetAsync(dataset.Sheet, cancellation))?.Rows.Count ?? 0,
            [.. published.Select(run => run.Number)],
            [.. obstacles],
            Notes: []);
    }

    /// <summary>The dataset's row goes last, so that a crash leaves nothing that no row leads to.</summary>
    public async Task DeleteAsync(string name, CancellationToken cancellation)
    {
        DatasetEntity dataset = await datasets.ChangeAsync(
            name,
            dataset =>
            {
                (dataset.PublishedRun, dataset.QueuedRun) = (null, null);
                return true;
            },
            cancellation);
        foreach (string lab in await listing.Labs(cancellation).ToListAsync(cancellation))
        {
            await new BlobStore(storage.Uploads, UploadName.Prefix(lab, name)).ClearAsync(cancellation);
        }

        foreach (RunEntity run in await runs.ListAsync(name, cancellation))
        {
            await runs.MergeAsync(run.Id(), new TableEntity { [nameof(RunEntity.State)] = nameof(RunState.Pruned) }, cancellation);
            await pruner.DeleteResultsAsync(run.Id(), cancellation);
            await run.Id().Scratch(storage).ClearAsync(cancellation);
            await storage.Runs.DeleteEntityAsync(run.PartitionKey, run.RowKey, cancellationToken: cancellation);
        }

        await datasets.DeleteAsync(dataset, cancellation);
    }
}
