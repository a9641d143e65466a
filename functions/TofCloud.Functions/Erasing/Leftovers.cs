using System.Text.Json;
using System.Text.Json.Nodes;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Microsoft.DurableTask.Client;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;

namespace TofCloud.Functions.Erasing;

/// <summary>Deletes the smaller things that can still name a file after it has gone. It needs no names to find them.</summary>
internal sealed class Leftovers(StorageAccount storage, DatasetCatalog datasets, RunCatalog runs, TimeProvider clock)
{
    private const string HostContainer = "azure-webjobs-hosts", DeadLetterContainer = "dead-letters";
    private const string EventSubject = $"/blobServices/default/containers/{StorageAccount.UploadsContainer}/blobs/";

    /// <summary>Sheets and calibrants that neither a dataset nor a run with results uses.</summary>
    public async Task DeleteAttachmentsAsync(CancellationToken cancellation)
    {
        // An attachment is saved just before a row names it, so it is listed before the rows are read, and must not have been saved since.
        List<BlobItem> stored = await ListAsync(storage.Attachments, prefix: null, cancellation);
        await Task.Delay(TimeSpan.FromSeconds(1), clock, cancellation);
        HashSet<string?> used = [];
        foreach (DatasetEntity dataset in await datasets.ListAsync(cancellation))
        {
            IEnumerable<ConfiguredEntity> users =
                (await runs.ListAsync(dataset.Name, cancellation)).Where(run => run.State is RunState.Running or RunState.Published);
            used.UnionWith(users.Append(dataset).SelectMany(user => new[] { user.Sheet, user.Calibrants }));
        }

        // Sheets on their way in have another kind of name, and a lifetime of their own.
        foreach (BlobItem blob in stored.Where(blob => !used.Contains(blob.Name) && blob.Name.IndexOf('/', StringComparison.Ordinal) == 64))
        {
            var unchanged = new BlobRequestConditions { IfMatch = blob.Properties.ETag };
            await storage.Attachments.DeleteBlobIfExistsAsync(blob.Name, DeleteSnapshotsOption.IncludeSnapshots, unchanged, cancellation);
        }
    }

    /// <summary>Quarantine rows, the blob trigger's receipts and Event Grid's dead letters, where their upload is gone.</summary>
    public async Task DeleteRecordsOfUploadsAsync(CancellationToken cancellation)
    {
        BlobContainerClient host = storage.Blobs.GetBlobContainerClient(HostContainer);
        BlobContainerClient deadLetters = storage.Blobs.GetBlobContainerClient(DeadLetterContainer);
        List<BlobItem> receipts = await ListAsync(host, "blobreceipts/", cancellation);
        List<BlobItem> letters = await ListAsync(deadLetters, prefix: null, cancellation);
        List<QuarantineEntity> quarantined =
            await storage.Quarantine.QueryAsync<QuarantineEntity>(cancellationToken: cancellation).ToListAsync(cancellation);
        HashSet<string> present = [.. await new BlobStore(storage.Uploads, "").ListAsync(cancellation)];

        foreach (QuarantineEntity entry in quarantined.Where(entry => !present.Contains(entry.Blob)))
        {
            await storage.Quarantine.DeleteEntityAsync(entry.PartitionKey, entry.RowKey, cancellationToken: cancellation);
        }

        // Their names are blobreceipts/host/function/etag/container/blob.
        bool IsOrphan(BlobItem receipt) =>
            receipt.Name.Split('/', 6) is [.., StorageAccount.UploadsContainer, var blob] && !present.Contains(blob);
        await Parallel.ForEachAsync(
            receipts.Where(IsOrphan),
            cancellation,
            async (receipt, token) => await host.DeleteBlobIfExistsAsync(receipt.Name, cancellationToken: token));

        foreach (BlobItem letter in letters)
        {
            byte[]? events = await new BlobStore(deadLetters, "").ReadAsync(letter.Name, cancellation);
            if (!UploadsIn(events).All(present.Contains))
            {
                await deadLetters.DeleteBlobIfExistsAsync(letter.Name, cancellationToken: cancellation);
            }
        }
    }

    /// <summary>A history holds the dataset's name and the messages of failed activities, and the ids of slices cannot be known.</summary>
    /// <returns>False when Durable Task ran out of time, and more is left.</returns>
    public async Task<bool> PurgeHistoriesAsync(DurableTaskClient durable, CancellationToken cancellation)
    {
        OrchestrationRuntimeStatus[] ended =
            [OrchestrationRuntimeStatus.Completed, OrchestrationRuntimeStatus.Failed, OrchestrationRuntimeStatus.Terminated];
        var all = new PurgeInstancesFilter(DateTimeOffset.UnixEpoch, clock.GetUtcNow(), ended);
        return (await durable.PurgeAllInstancesAsync(all, cancellation)).IsComplete != false;
    }

    private static IEnumerable<string> UploadsIn(byte[]? events)
    {
        try
        {
            return
            [
                .. from each in JsonNode.Parse(events ?? "[]"u8.ToArray()) as JsonArray ?? []
                   let subject = (each as JsonObject)?["subject"]?.ToString() ?? ""
                   where subject.StartsWith(EventSubject, StringComparison.Ordinal)
                   select subject[EventSubject.Length..],
            ];
        }
        catch (JsonException)
        {
            return [];
        }
    }

    private static async Task<List<BlobItem>> ListAsync(BlobContainerClient container, string? prefix, CancellationToken cancellation) =>
        await container.ExistsAsync(cancellation)
            ? await container.GetBlobsAsync(BlobTraits.None, BlobStates.None, prefix, cancellation).ToListAsync(cancellation)
            : [];
}
