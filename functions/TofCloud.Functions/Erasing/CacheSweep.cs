using TofCloud.Core.Spectra;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Packs;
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
/// releases. Their names are hashes, so it finds what is needed and deletes the rest.
/// </summary>
internal sealed class CacheSweep(
    StorageAccount storage, DatasetCatalog datasets, RunCatalog runs, UploadListing listing, UploadProcessor processor)
{
    private const int ConcurrentCalls = 32;

    private readonly BlobStore work = new(storage.Work, "");

    /// <returns>The number of sources whose results were freed.</returns>
    public async Task<int> RunAsync(CancellationToken cancellation)
    {
        // Listed first, so that nothing that is written from here on can be taken for unneeded.
        IReadOnlyList<string> stored = await work.ListAsync(cancellation);
        HashSet<string> needed = [];
        foreach (DatasetEntity dataset in await datasets.ListAsync(cancellation))
        {
            await AddPresentAsync(needed, dataset.Name, dataset, cancellation);
            RunEntity? active = dataset.ActiveRun is int number ? await runs.FindAsync(new(dataset.Name, number), cancellation) : null;
            if (active?.Build == Versions.Build)
            {
                await AddPresentAsync(needed, dataset.Name, active, cancellation);
                await AddListedAsync(needed, active, cancellation);
            }
        }

        // A pack vouches for first entries, and a first entry for its parts. In this order nothing is left that leads nowhere.
        string[] unneeded = [.. stored.Where(name => !needed.Contains(WorkStore.KeyOf(name)))];
        string[] packs = Array.FindAll(unneeded, name => name.Contains('/', StringComparison.Ordinal));
        string[] firstEntries = [.. unneeded.Except(packs).Where(name => name == WorkStore.KeyOf(name))];
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = ConcurrentCalls, CancellationToken = cancellation };
        foreach (IEnumerable<string> names in new[] { packs, firstEntries, unneeded.Except(packs).Except(firstEntries) })
        {
            await Parallel.ForEachAsync(
                names, parallel, async (name, token) => await work.Blob(name).DeleteIfExistsAsync(cancellationToken: token));
        }

        return firstEntries.Length;
    }

    /// <summary>The keys of all present files, and the packs that hold no others.</summary>
    private async Task AddPresentAsync(HashSet<string> needed, string dataset, ConfiguredEntity settings, CancellationToken cancellation)
    {
        Func<Source, string> keyOf = processor.KeysOf(settings);
        string[] packs = await ResultPacks.NamesAsync(storage, dataset, cancellation);
        await foreach (string lab in listing.Labs(cancellation))
        {
            await foreach (SourceChunk chunk in SourceChunk.CutAsync(listing.SourcesAsync(lab, dataset, cancellation), keyOf, packs))
            {
                needed.UnionWith(chunk.Keys.Append(ResultPacks.PrefixOf(dataset) + chunk.Name));
            }
        }
    }

    /// <summary>The keys that an active run reads, whose files may be gone by now.</summary>
    private async Task AddListedAsync(HashSet<string> needed, RunEntity active, CancellationToken cancellation)
    {
        BlobStore scratch = active.Id().Scratch(storage);
        foreach (ListedChunk chunk in (await RunListing.FindAsync(scratch, cancellation))?.Chunks ?? [])
        {
            if (await scratch.ReadAsync(ScratchNames.Sources(chunk.Name), cancellation) is { } sources)
            {
                needed.UnionWith(StoreExtensions.ReaderOf(sources).ReadList(Source.ReadFrom).Select(processor.KeysOf(active)));
            }
        }
    }
}
