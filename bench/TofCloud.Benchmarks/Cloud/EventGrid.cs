using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using TofCloud.Cli.Service.Hosting;
using TofCloud.Cloud.Tests.Support;

namespace TofCloud.Benchmarks.Cloud;

/// <summary>Sends the events in place of the local host, whose scans would be counted too, and Azure has none.</summary>
internal sealed class EventGrid(string connectionString) : IDisposable
{
    private readonly SemaphoreSlim room = new(UploadEvents.MostWaiting);
    private readonly HashSet<string> sent = [];

    /// <summary>A listener that finds no container scans nothing.</summary>
    public static Fault? RefuseScans(StorageCall call) =>
        call.Is("GET", "/uploads?") && call.Is("GET", "comp=list") && !call.Is("GET", "prefix=") && !call.Is("GET", "delimiter=")
            ? new Fault(404, "ContainerNotFound")
            : null;

    public void Hear(StorageCall call)
    {
        if (call.Is("DELETE", UploadEvents.QueueName))
        {
            room.Release();
        }
    }

    /// <summary>Sends an event for each new blob, and returns when the trigger has handled them all.</summary>
    public async Task SendAsync(BlobContainerClient uploads)
    {
        var events = new UploadEvents(connectionString);
        await events.PrepareAsync(CancellationToken.None);
        await foreach (BlobItem blob in uploads.GetBlobsAsync().Where(blob => sent.Add(blob.Name)))
        {
            await room.WaitAsync().WaitAsync(Patience.Limit);
            await events.SendAsync(blob, CancellationToken.None);
        }

        await Patience.UntilAsync(() => Task.FromResult(room.CurrentCount >= UploadEvents.MostWaiting));
    }

    public void Dispose() => room.Dispose();
}
