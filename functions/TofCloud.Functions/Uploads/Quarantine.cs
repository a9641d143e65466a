using Azure.Data.Tables;
using Microsoft.Extensions.Logging;
using TofCloud.Functions.Common;
using TofCloud.Functions.Storage;

namespace TofCloud.Functions.Uploads;

internal sealed class QuarantineEntity : Entity
{
    public string Blob { get; set; } = "";

    public string Cause { get; set; } = "";

    /// <summary>The last run that gave the file another try.</summary>
    public int Run { get; set; }

    public int Tries { get; set; }
}

/// <summary>
/// Files that failed again and again, not as unreadable spectra but by bringing down their function.
/// Each run tries them apart from all others, and reports those that still fail.
/// </summary>
internal sealed class Quarantine(StorageAccount storage, ILogger<Quarantine> logger)
{
    /// <summary>Keys are hashes, so their first hexadecimal digit shares the files out evenly.</summary>
    public const int Shards = 16;

    // A crash also ends whatever else ran in the process, so one failure proves nothing against a file.
    private const int TriesPerRun = 2;

    public static string Explain(string cause) =>
        $"The file was set aside after repeated failures ({cause}). Every run tries it again; replace or remove it if this persists.";

    public Task<List<QuarantineEntity>> ListAsync(string dataset, CancellationToken cancellation) =>
        storage.Quarantine.ListAsync<QuarantineEntity>(TableKey.Of(dataset), cancellation);

    public Task AddAsync(UploadName upload, string cause, CancellationToken cancellation)
    {
        logger.Quarantined(Names.Printable(upload.Blob), cause);
        var entry = new QuarantineEntity
        {
            PartitionKey = TableKey.Of(upload.Dataset),
            RowKey = TableKey.Hash(upload.Blob, 32),
            Blob = upload.Blob,
            Cause = cause,
        };
        return storage.Quarantine.TryAddAsync(entry, cancellation);
    }

    /// <summary>Releases the files of one shard on which <paramref name="process"/> now succeeds.</summary>
    public async Task RetryAsync(string dataset, int run, int shard, Func<UploadName, Task> process, CancellationToken cancellation)
    {
        foreach (QuarantineEntity entry in await ListAsync(dataset, cancellation))
        {
            int tries = entry.Run == run ? entry.Tries : 0;
            if (Convert.ToInt32(entry.RowKey[..1], 16) != shard || tries >= TriesPerRun)
            {
                continue;
            }

            // The try is counted first, since this file may end the process.
            (entry.Run, entry.Tries) = (run, tries + 1);
            await storage.Quarantine.UpsertEntityAsync(entry, TableUpdateMode.Replace, cancellation);
            try
            {
                await process(UploadName.Parse(entry.Blob)!);
            }
            catch (Exception failure) when (!cancellation.IsCancellationRequested)
            {
                entry.Cause = StorageAccount.Describe(failure.InnerException ?? failure);
                await storage.Quarantine.UpsertEntityAsync(entry, TableUpdateMode.Replace, cancellation);
                continue;
            }

            await storage.Quarantine.DeleteEntityAsync(entry.PartitionKey, entry.RowKey, cancellationToken: cancellation);
        }
    }
}
