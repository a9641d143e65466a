using System.Diagnostics;
using System.Text.Json;
using Azure;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Queues;
using TofCloud.Functions.Storage;

namespace TofCloud.Cli.Service.Hosting;

/// <summary>
/// Stands in for Event Grid, which Azurite lacks: it lists the uploads, and puts a message for each new one on the blob trigger's
/// queue. The listener of WebJobs compares whole seconds, and so misses a blob that arrives just after it has looked.
/// </summary>
internal sealed class UploadEvents(string connectionString)
{
    public const string QueueName = "azure-webjobs-blobtrigger-" + StorageTriggers.HostId;

    // Azurite sorts a whole queue for each read.
    public const int MostWaiting = 200;

    private const string Partition = "service", Row = "events";
    private const int RestPerListing = 10;

    private static readonly TimeSpan ShortestRest = TimeSpan.FromMilliseconds(300), Turn = TimeSpan.FromSeconds(10);

    // A blob's time is cut to whole seconds, and is taken a moment before the blob can be seen.
    private static readonly TimeSpan Overlap = TimeSpan.FromSeconds(5);

    private readonly StorageAccount storage = StorageAccount.WithKey(connectionString);
    private readonly QueueClient queue = new(connectionString, QueueName, new() { MessageEncoding = QueueMessageEncoding.Base64 });
    private readonly Guid self = Guid.NewGuid();
    private HashSet<(string Name, ETag? Version)> told = [];

    /// <summary>What storage holds when a host first meets it is no news.</summary>
    public async Task PrepareAsync(CancellationToken cancellation)
    {
        await queue.CreateIfNotExistsAsync(cancellationToken: cancellation);
        var mark = new EventMark { PartitionKey = Partition, RowKey = Row, Since = DateTimeOffset.UtcNow, Until = DateTimeOffset.UtcNow };
        await storage.Service.TryAddAsync(mark, cancellation);
    }

    public Task SendAsync(BlobItem blob, CancellationToken cancellation) => queue.SendMessageAsync(
        JsonSerializer.Serialize(new
        {
            Type = "BlobTrigger",
            FunctionId = $"{typeof(StorageTriggers).FullName}.{nameof(StorageTriggers.OnBlob)}",
            BlobType = "BlockBlob",
            ContainerName = StorageAccount.UploadsContainer,
            BlobName = blob.Name,
            ETag = $"\"{blob.Properties.ETag!.Value.ToString().Trim('"')}\"",
        }),
        cancellation);

    public async Task WatchAsync(CancellationToken cancellation)
    {
        EventMark? mark = null;
        while (!cancellation.IsCancellationRequested)
        {
            TimeSpan rest = Turn / 2;
            try
            {
                mark = mark?.Owner == self && mark.Until > DateTimeOffset.UtcNow + rest ? mark : await ClaimAsync(null, cancellation);
                if (mark.Owner == self)
                {
                    (mark, TimeSpan listing) = await ScanAsync(mark, cancellation);
                    rest = ShortestRest + (RestPerListing * listing);
                }
            }
            catch (Exception failure) when (failure is RequestFailedException or AggregateException or OperationCanceledException)
            {
                // The mark has not moved, so the next scan finds the same blobs.
            }

            await Task.Delay(rest, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<(EventMark Mark, TimeSpan Listing)> ScanAsync(EventMark mark, CancellationToken cancellation)
    {
        (DateTimeOffset begun, long start) = (DateTimeOffset.UtcNow, Stopwatch.GetTimestamp());
        List<BlobItem> recent = await storage.Uploads.GetBlobsAsync(BlobTraits.None, BlobStates.None, prefix: null, cancellation)
            .Where(blob => blob.Properties.LastModified >= mark.Since - Overlap)
            .ToListAsync(cancellation);
        TimeSpan listing = Stopwatch.GetElapsedTime(start);
        List<BlobItem> news = recent.FindAll(blob => !told.Contains((blob.Name, blob.Properties.ETag)));
        foreach (BlobItem[] some in news.Chunk(MostWaiting / 2))
        {
            while ((await queue.GetPropertiesAsync(cancellation)).Value.ApproximateMessagesCount > MostWaiting)
            {
                await Task.Delay(ShortestRest, cancellation);
            }

            await Parallel.ForEachAsync(some, cancellation, async (blob, token) => await SendAsync(blob, token));
            await ClaimAsync(null, cancellation);
        }

        told = [.. recent.Select(blob => (blob.Name, blob.Properties.ETag))];
        return (recent.Count > 0 ? await ClaimAsync(begun, cancellation) : mark, listing);
    }

    /// <summary>Takes or renews the turn to scan, unless another host has it.</summary>
    private async Task<EventMark> ClaimAsync(DateTimeOffset? scannedAt, CancellationToken cancellation)
    {
        bool Claim(EventMark mark)
        {
            bool isFree = mark.Owner == self || mark.Until <= DateTimeOffset.UtcNow;
            if (isFree)
            {
                (mark.Owner, mark.Until, mark.Since) = (self, DateTimeOffset.UtcNow + Turn, scannedAt ?? mark.Since);
            }

            return isFree;
        }

        return (await storage.Service.ChangeAsync<EventMark>(Partition, Row, Claim, cancellation))!;
    }

    private sealed class EventMark : Entity
    {
        /// <summary>Every blob from before this moment has had its event.</summary>
        public DateTimeOffset Since { get; set; }

        public Guid? Owner { get; set; }

        public DateTimeOffset Until { get; set; }
    }
}
