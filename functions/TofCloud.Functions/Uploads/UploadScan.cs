using Azure.Data.Tables;
using Azure.Storage.Blobs.Models;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;

namespace TofCloud.Functions.Uploads;

/// <summary>
/// Starts the quiet time for files of which no event told. Events can be lost, and older versions
/// of the trigger cut a blob's name at <c>#</c> (azure-sdk-for-net, issue 23634).
/// </summary>
internal sealed class UploadScan(
    StorageAccount storage, DatasetCatalog datasets, RunCatalog runs, Attachments attachments, TimeProvider clock)
{
    // A scan lists every upload. Resting in proportion keeps its cost to a fiftieth of one instance, however many there are.
    private const int RestPerWork = 50;
    private const string Partition = "service", Row = "scan", NotBefore = nameof(NotBefore);

    private static readonly TimeSpan LongestRest = TimeSpan.FromHours(6);

    public async Task RunIfDueAsync(CancellationToken cancellation)
    {
        if ((await storage.Service.FindAsync<TableEntity>(Partition, Row, cancellation))?.GetDateTimeOffset(NotBefore) > clock.GetUtcNow())
        {
            return;
        }

        long start = clock.GetTimestamp();
        await RunAsync(cancellation);
        await attachments.DeleteAbandonedAsync(clock.GetUtcNow(), cancellation);
        TimeSpan rest = clock.GetElapsedTime(start) * RestPerWork;
        var next = new TableEntity(Partition, Row) { [NotBefore] = clock.GetUtcNow() + (rest < LongestRest ? rest : LongestRest) };
        await storage.Service.UpsertEntityAsync(next, TableUpdateMode.Replace, cancellation);
    }

    public async Task RunAsync(CancellationToken cancellation)
    {
        Dictionary<string, (string Blob, DateTimeOffset At)> newest = [];
        await foreach (BlobItem blob in storage.Uploads.GetBlobsAsync(BlobTraits.None, BlobStates.None, prefix: null, cancellation))
        {
            if (UploadName.Parse(blob.Name) is { } upload && blob.Properties.LastModified > newest.GetValueOrDefault(upload.Dataset).At)
            {
                newest[upload.Dataset] = (blob.Name, blob.Properties.LastModified.Value);
            }
        }

        foreach ((string dataset, (string blob, DateTimeOffset at)) in newest)
        {
            // A dataset that was deleted during a long listing must not come back.
            if (!await IsKnownAsync(dataset, at, cancellation) && await storage.Uploads.GetBlobClient(blob).ExistsAsync(cancellation))
            {
                await datasets.NoteChangeAsync(dataset, cancellation);
            }
        }
    }

    /// <summary>Whether a change was noted, or a run begun, after that moment.</summary>
    private async Task<bool> IsKnownAsync(string name, DateTimeOffset uploaded, CancellationToken cancellation)
    {
        if ((await datasets.LastChangeAsync(name, cancellation))?.At >= uploaded)
        {
            return true;
        }

        return await datasets.FindAsync(name, cancellation) is { } dataset
            && (dataset.QueuedRun is not null || dataset.ActiveRun is not null
                || (await runs.ListAsync(name, cancellation)).Exists(run => run.StartedAt >= uploaded));
    }
}
