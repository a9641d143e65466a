using System.Text.Json;
using Azure.Storage.Blobs;
using Microsoft.Azure.Functions.Worker;
using Microsoft.Extensions.Logging;
using TofCloud.Functions.Common;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;

namespace TofCloud.Functions.Uploads;

internal sealed class UploadFunctions(
    StorageAccount storage, DatasetCatalog datasets, UploadProcessor processor, Quarantine quarantine, ILogger<UploadFunctions> logger)
{
    /// <summary>Where the blob extension puts an event after its fifth failure.</summary>
    public const string PoisonQueue = "webjobs-blobtrigger-poison";

    private const string UploadPattern = StorageAccount.UploadsContainer + "/{name}";

    /// <summary>Events come late, twice or out of order, so this works on the blob as it is now and not as the event saw it.</summary>
    [Function(nameof(ProcessUpload))]
    public async Task ProcessUpload(
        [BlobTrigger(UploadPattern, Source = BlobTriggerSource.EventGrid, Connection = StorageAccount.Connection)] BlobClient blob,
        CancellationToken cancellation)
    {
        if (UploadName.Parse(blob.Name) is not { } upload)
        {
            logger.StrayUpload(Names.Printable(blob.Name));
            return;
        }

        await storage.EnsureReadyAsync(cancellation);
        await processor.ReceiveAsync(upload, isEvent: true, cancellation);
    }

    [Function(nameof(QuarantineUpload))]
    public async Task QuarantineUpload(
        [QueueTrigger(PoisonQueue, Connection = StorageAccount.Connection)] string message, CancellationToken cancellation)
    {
        if (UploadOf(message) is not { } upload)
        {
            logger.StrayPoisonMessage();
            return;
        }

        await storage.EnsureReadyAsync(cancellation);
        if (await storage.Uploads.GetBlobClient(upload.Blob).ExistsAsync(cancellation))
        {
            await quarantine.AddAsync(upload, "its processing failed or ended the host", cancellation);
            await datasets.NoteChangeAsync(upload.Dataset, cancellation);
        }
    }

    private static UploadName? UploadOf(string message)
    {
        try
        {
            PoisonMessage? poison = JsonSerializer.Deserialize<PoisonMessage>(message);
            return poison is { ContainerName: StorageAccount.UploadsContainer, BlobName: { } blob } ? UploadName.Parse(blob) : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private sealed record PoisonMessage(string? ContainerName, string? BlobName);
}
