using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Packs;

/// <summary>
/// The packs of one run: two blobs for each chunk of sources, with traces and without. They only repeat the single results,
/// so any of them may be deleted at any time.
/// </summary>
internal sealed class ResultPacks(StorageAccount storage, string dataset, RunListing listing, RecentPacks recent) : IResultPacks
{
    public const string Folder = "packs/";

    private const string WithoutTraces = ".peaks";

    // Two writes cost as much as 25 reads, and a run reads each result three times.
    private const int FewestPacked = 9;

    // For fewer, the bytes of the other results would cost more time than the calls.
    private const int FewestRead = 4;

    private readonly BlobStore singles = new(storage.Work, ""), packs = StoreOf(storage, dataset);

    public static string PrefixOf(string dataset) => $"{Folder}{TableKey.Hash(dataset, 32)}/";

    public static async Task<string[]> NamesAsync(StorageAccount storage, string dataset, CancellationToken cancellation) =>
        [.. (await StoreOf(storage, dataset).ListAsync(cancellation)).Select(WorkStore.KeyOf).Distinct()];

    /// <summary>Deletes the dataset's packs that are not those of this listing.</summary>
    public static async Task DropOthersAsync(StorageAccount storage, string dataset, RunListing listing, CancellationToken cancellation)
    {
        HashSet<string> current = [.. listing.Chunks.Select(chunk => chunk.Name)];
        await StoreOf(storage, dataset).ClearAsync(cancellation, isSpared: name => current.Contains(WorkStore.KeyOf(name)));
    }

    public async Task FillAsync(int sourceChunk, Func<IStore, Task> process, CancellationToken cancellation)
    {
        (string name, int sources, string[] earlier) = listing.Chunks[sourceChunk];
        if (sources < FewestPacked)
        {
            await process(singles);
            return;
        }

        // Not from memory: only a pack that is still stored shows that its single results are too.
        Pack present = await recent.Keep(name + WithoutTraces, Pack.ReadAsync(packs, name + WithoutTraces, cancellation));
        if (present.Bytes > 0)
        {
            await process(new PackView(singles, [present], hasTraces: false));
            return;
        }

        Pack[] before = await Task.WhenAll(earlier.Select(other => Pack.ReadAsync(packs, other, cancellation)));
        var view = new PackView(singles, before, hasTraces: true) { Seen = new() };
        await process(view);
        if (view.Seen.Count >= FewestPacked)
        {
            var whole = new Pack(view.Seen);
            await whole.SaveAsync(packs, name, cancellation);
            Pack peaks = await recent.Keep(name + WithoutTraces, Task.FromResult(whole.WithoutTraces()));
            await peaks.SaveAsync(packs, name + WithoutTraces, cancellation);
        }
    }

    public async Task<IStore> OpenAsync(int sourceChunk, int results, bool withTraces, CancellationToken cancellation)
    {
        ListedChunk chunk = listing.Chunks[sourceChunk];
        string name = withTraces ? chunk.Name : chunk.Name + WithoutTraces;
        return chunk.Sources < FewestPacked || results < FewestRead
            ? singles
            : new PackView(singles, [await recent.GetAsync(name, () => Pack.ReadAsync(packs, name, cancellation))], withTraces);
    }

    private static BlobStore StoreOf(StorageAccount storage, string dataset) => new(storage.Work, PrefixOf(dataset));
}
