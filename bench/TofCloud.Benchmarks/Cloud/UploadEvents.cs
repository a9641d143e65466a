using System.Text.Json;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Queues;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Service.Hosting;
using TofCloud.Cloud.Tests.Support;

namespace TofCloud.Benchmarks.Cloud;

/// <summary>
/// Stands in for Event Grid, whose webhook puts a message for each upload on the blob trigger's queue.
/// The local listener's scans and receipts would be counted too, and Azure has neither.
/// </summary>
internal sealed class UploadEvents(string connectionString) : IDisposable
{
    private const string Queue = "azure-webjobs-blobtrigger-tofcloud";

    // Azurite sorts a whole queue for each read.
    private const int MostWaiting = 200;

    private readonly SemaphoreSlim room = new(MostWaiting);

    /// <summary>A listener that finds no container scans nothing.</summary>
    public static Fault? RefuseScans(StorageCall call) =>
        call.Is("GET", "/uploads?") && call.Is("GET", "comp=list") && !call.Is("GET", "prefix=") && !call.Is("GET", "delimiter=")
            ? new Fault(404, "ContainerNotFound")
            : null;

    public void Hear(StorageCall call)
    {
        if (call.Is("DELETE", Queue))
        {
            room.Release();
        }
    }

    /// <summary>Sends an event for each blob, and returns when the trigger has handled them all.</summary>
    public async Task SendAsync(BlobContainerClient uploads)
    {
        var queue = new QueueClient(connectionString, Queue, new QueueClientOptions { MessageEncoding = QueueMessageEncoding.Base64 });
        await queue.CreateIfNotExistsAsync();
        await foreach ((int sent, BlobItem blob) in uploads.GetBlobsAsync().Index())
        {
            await room.WaitAsync().WaitAsync(Patience.Limit);
            await queue.SendMessageAsync(JsonSerializer.Serialize(new
            {
                Type = "BlobTrigger",
                FunctionId = $"{typeof(StorageTriggers).FullName}.{nameof(StorageTriggers.OnBlob)}",
                BlobType = "BlockBlob",
                ContainerName = uploads.Name,
                BlobName = blob.Name,
                ETag = $"\"{blob.Properties.ETag!.Value.ToString().Trim('"')}\"",
            }));
            if (sent % 1000 == 0)
            {
                Console.Error.WriteLine($"{DateTime.Now:T}: {sent} events sent.");
            }
        }

        await Patience.UntilAsync(() => Task.FromResult(room.CurrentCount >= MostWaiting));
    }

    public void Dispose() => room.Dispose();
}
