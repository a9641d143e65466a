using System.Collections.Concurrent;
using Azure.Storage.Blobs.Models;
using TofCloud.Core.Spectra;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Erasing;

/// <summary>
/// Frees the cached results that no run needs: those of files that were removed or replaced, of other settings and of earlier
/// releases. Their names are hashes, and datasets share them, so it finds what is needed and deletes the rest.
/// </summary>
internal sealed class CacheSweep(
    StorageAccount storage, DatasetCatalog datasets, RunCatalog runs, UploadListing listing, UploadProcessor processor, TimeProvider clock)
{
    private const int ConcurrentCalls = 32;

    // The parts of a large archive are stored before its first entry, so for this long they may be work in progress.
    private static readonly TimeSpan LongestProcessing = TimeSpan.FromDays(1);

    private readonly BlobStore work = new(storage.Work, "");

    /// <returns>The number of sources whose results were freed.</returns>
    public async Task<int> RunAsync(CancellationToken cancellation)
    {
        // Listed first, so that nothing that is written from here on can be taken for unneeded.
        Dictionary<string, DateTimeOffset?> stored = await storage.Work
            .GetBlobsAsync(BlobTraits.None, BlobStates.None, prefix: null, cancellation)
            .ToDictionaryAsync(blob => blob.Name, blob => blob.Properties.LastModified, cancellationToken: cancellation);
        (HashSet<string> wanted, HashSet<string> neededKeys) = await WantedAsync(cancellation);
        Dictionary<string, string> keys = await KeysAsync(wanted, cancellation);
        neededKeys.UnionWith(keys.Values);

        DateTimeOffset idleSince = keys.Count < wanted.Count ? clock.GetUtcNow() - LongestProcessing : DateTimeOffset.MaxValue;
        string[] entries =
        [
            .. from blob in stored
               let key = WorkStore.KeyOf(blob.Key)
               where !IsReceipt(blob.Key) && !neededKeys.Contains(key) && (stored.ContainsKey(key) || blob.Value < idleSince)
               select blob.Key,
        ];
        HashSet<string> freed = [.. entries.Where(name => name == WorkStore.KeyOf(name))];

        // A receipt leads to a first entry, and that to the parts. In this order nothing is left that leads nowhere.
        await DeleteAsync(stored.Keys.Where(name => IsReceipt(name) && !wanted.Contains(name)), cancellation);
        await DeleteAsync(freed, cancellation);
        await DeleteAsync(entries.Except(freed), cancellation);
        await DropDanglingAsync(keys, stored.Keys.Except(freed).ToHashSet(), cancellation);
        return freed.Count;
    }

    private static bool IsReceipt(string name) => name.StartsWith("receipts/", StringComparison.Ordinal);

    /// <summary>The receipts of all present files, and the keys that active runs have read, whose files may be gone by now.</summary>
    private async Task<(HashSet<string> Receipts, HashSet<string> Keys)> WantedAsync(CancellationToken cancellation)
    {
        (HashSet<string> receipts, HashSet<string> keys) = ([], []);
        foreach (DatasetEntity dataset in await datasets.ListAsync(cancellation))
        {
            IReadOnlyList<Source> sources = Source.Group(await listing.ListDatasetAsync(dataset.Name, cancellation));
            receipts.UnionWith(sources.Select(processor.ProcessorOf(dataset).ReceiptOf)!);
            RunEntity? active = dataset.ActiveRun is int number ? await runs.FindAsync(new(dataset.Name, number), cancellation) : null;
            if (active?.Build != Versions.Build)
            {
                continue;
            }

            receipts.UnionWith(sources.Select(processor.ProcessorOf(active).ReceiptOf)!);
            BlobStore scratch = active.Id().Scratch(storage);
            byte[]? plan = await scratch.ReadAsync(ScratchNames.Plan, cancellation);
            for (int chunk = plan is null ? -1 : RunPlan.ReadFrom(StoreExtensions.ReaderOf(plan)).SourceChunks - 1; chunk >= 0; chunk--)
            {
                if (await scratch.ReadAsync(ScratchNames.Manifests(chunk), cancellation) is { } manifests)
                {
                    keys.UnionWith(StoreExtensions.ReaderOf(manifests).ReadList(SourceManifest.ReadFrom).Select(manifest => manifest.Key));
                }
            }
        }

        return (receipts, keys);
    }

    /// <summary>A file that came during the sweep may have found a result that has gone. Without a receipt it is read again.</summary>
    private async Task DropDanglingAsync(Dictionary<string, string> known, HashSet<string> spared, CancellationToken cancellation)
    {
        IEnumerable<string> arrived = (await work.ListAsync(cancellation)).Where(name => IsReceipt(name) && !known.ContainsKey(name));
        foreach ((string receipt, string key) in known.Concat(await KeysAsync(arrived, cancellation)))
        {
            if (!spared.Contains(key) && !await work.ExistsAsync(key, cancellation))
            {
                await DeleteAsync([receipt], cancellation);
            }
        }
    }

    /// <summary>For each of the receipts that exists, the key of its results.</summary>
    private async Task<Dictionary<string, string>> KeysAsync(IEnumerable<string> receipts, CancellationToken cancellation)
    {
        ConcurrentDictionary<string, string> keys = new();
        await Parallel.ForEachAsync(receipts, InParallel(cancellation), async (receipt, token) =>
        {
            if (await work.ReadAsync(receipt, token) is { } manifest)
            {
                keys[receipt] = SourceManifest.ReadFrom(StoreExtensions.ReaderOf(manifest)).Key;
            }
        });
        return keys.ToDictionary();
    }

    private Task DeleteAsync(IEnumerable<string> names, CancellationToken cancellation) => Parallel.ForEachAsync(
        names, InParallel(cancellation), async (name, token) => await work.Blob(name).DeleteIfExistsAsync(cancellationToken: token));

    private static ParallelOptions InParallel(CancellationToken cancellation) =>
        new() { MaxDegreeOfParallelism = ConcurrentCalls, CancellationToken = cancellation };
}
