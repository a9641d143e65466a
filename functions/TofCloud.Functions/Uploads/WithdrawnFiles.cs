using System.Security.Cryptography;
using Azure;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Microsoft.Extensions.Logging;
using TofCloud.Functions.Common;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Functions.Uploads;

/// <summary>A file of a withdrawn sample, known by its hash alone.</summary>
/// <param name="Mark">
/// What an upload must not match. For a measurement that is its hash, so it is refused under any name. A file of parameters
/// or a blank may equal another sample's, so its mark is a hash of its path too.
/// </param>
internal sealed record WithdrawnFile(string Sha256, long Bytes, string Mark)
{
    public static WithdrawnFile Of(InputDigest file, bool isMeasurement) =>
        new(file.Sha256, file.Bytes, isMeasurement ? file.Sha256 : MarkOf(file.Path, file.Sha256));

    public static bool IsAmong(IReadOnlySet<string> marks, string path, Stream content)
    {
        string sha256 = Convert.ToHexStringLower(SHA256.HashData(content));
        return marks.Contains(sha256) || marks.Contains(MarkOf(path, sha256));
    }

    private static string MarkOf(string path, string sha256) => TableKey.Hash(sha256 + path, 64);
}

/// <summary>Keeps withdrawn bytes from coming back. Uploads go straight to storage, so they are refused by deletion.</summary>
internal sealed class WithdrawnFiles(StorageAccount storage, RunCatalog runs, ILogger<WithdrawnFiles> logger)
{
    private const int ConcurrentChecks = 8;

    // A run's begin is taken from the host's clock, and a blob's time from that of the storage.
    private static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(15);

    public async Task AddAsync(string dataset, string erasure, IEnumerable<WithdrawnFile> files, CancellationToken cancellation)
    {
        foreach (WithdrawnFile file in files)
        {
            var row = new TableEntity(PartitionOf(dataset), TableKey.Of(erasure, file.Mark))
            {
                [nameof(file.Sha256)] = file.Sha256,
                [nameof(file.Bytes)] = file.Bytes,
            };
            await storage.Erasures.UpsertEntityAsync(row, TableUpdateMode.Replace, cancellation);
        }
    }

    /// <summary>By the id of their erasure.</summary>
    public async Task<ILookup<string, WithdrawnFile>> ListAsync(string dataset, CancellationToken cancellation) =>
        (await storage.Erasures.ListAsync<TableEntity>(PartitionOf(dataset), cancellation)).ToLookup(
            row => row.RowKey.Split(TableKey.Separator)[0],
            row => new WithdrawnFile(
                row.GetString(nameof(WithdrawnFile.Sha256)),
                row.GetInt64(nameof(WithdrawnFile.Bytes)) ?? 0,
                row.RowKey.Split(TableKey.Separator)[1]));

    /// <summary>Deletes the withdrawn files among those that came since the published run began, of which no event may have told.</summary>
    /// <returns>The files that are left.</returns>
    public async Task<IEnumerable<InputFile>> ScreenNewAsync(DatasetEntity dataset, List<ListedFile> page, CancellationToken cancellation)
    {
        IEnumerable<InputFile> files = page.Select(listed => listed.File);
        if (!dataset.HasWithdrawals)
        {
            return files;
        }

        RunEntity? published = dataset.PublishedRun is int number ? await runs.FindAsync(new(dataset.Name, number), cancellation) : null;
        DateTimeOffset since = published?.StartedAt - ClockSkew ?? DateTimeOffset.MinValue;
        IEnumerable<InputFile> recent = page.Where(listed => listed.ModifiedAt >= since).Select(listed => listed.File);
        return files.Except(await RefuseAsync(dataset, recent, cancellation));
    }

    /// <returns>Those of the files that were withdrawn before and have now been deleted again, here or by another caller.</returns>
    public async Task<List<InputFile>> RefuseAsync(DatasetEntity dataset, IEnumerable<InputFile> files, CancellationToken cancellation)
    {
        List<InputFile> refused = [];
        WithdrawnFile[] withdrawn = dataset.HasWithdrawals ? [.. (await ListAsync(dataset.Name, cancellation)).SelectMany(all => all)] : [];
        HashSet<string> marks = [.. withdrawn.Select(file => file.Mark)];
        HashSet<long> sizes = [.. withdrawn.Select(file => file.Bytes)];
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = ConcurrentChecks, CancellationToken = cancellation };
        await Parallel.ForEachAsync(withdrawn.Length == 0 ? [] : files, parallel, async (file, token) =>
        {
            if (await DeleteIfMarkedAsync(dataset.Name, file, marks, sizes, token))
            {
                lock (refused)
                {
                    refused.Add(file);
                }
            }
        });
        return refused;
    }

    private static string PartitionOf(string dataset) => TableKey.Of(TableKey.Hash(dataset, 32), "files");

    private async Task<bool> DeleteIfMarkedAsync(
        string dataset, InputFile file, HashSet<string> marks, HashSet<long> sizes, CancellationToken cancellation)
    {
        BlobClient blob = storage.Uploads.GetBlobClient(file.Location);
        try
        {
            await using Stream content = new BlobInputFiles(storage.Uploads).Open(file);
            if (!sizes.Contains(content.Length) || !WithdrawnFile.IsAmong(marks, file.Path, content))
            {
                return false;
            }

            var unchanged = new BlobRequestConditions { IfMatch = new ETag($"\"{file.Version}\"") };
            await blob.DeleteIfExistsAsync(DeleteSnapshotsOption.IncludeSnapshots, unchanged, cancellation);
            logger.UploadRefused(dataset);
            return true;
        }
        catch (Exception failure) when (failure is InputUnavailableException or RequestFailedException { Status: 412 })
        {
            // A version that has gone may have been refused by the trigger, so its name must not reach a run as a failed row.
            return (failure.InnerException ?? failure) is RequestFailedException { Status: 404 or 412 };
        }
    }
}
