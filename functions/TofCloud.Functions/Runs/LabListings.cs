using System.Globalization;
using TofCloud.Core.Spectra;
using TofCloud.Functions.Common;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Packs;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Runs;

/// <summary>
/// Lists a run's files when it begins, and again before it is published. Listing a large dataset takes minutes, so its
/// laboratories are shared out among pieces.
/// </summary>
internal sealed class LabListings(
    StorageAccount storage,
    DatasetCatalog datasets,
    RunCatalog runs,
    UploadListing listing,
    UploadProcessor processor,
    WithdrawnFiles withdrawn,
    ServiceOptions options)
{
    private const int MostPieces = 16, ConcurrentListings = 8, ConcurrentWrites = 4;
    private const string SharesName = "lab-shares";

    /// <summary>Shares out the laboratories, and counts the pieces.</summary>
    public async Task<int> ShareAsync(RunId id, CancellationToken cancellation)
    {
        int? published = (await datasets.GetAsync(id.Dataset, cancellation)).PublishedRun;
        RunEntity? last = published is int number ? await runs.FindAsync(id with { Number = number }, cancellation) : null;
        string[] labs = last?.Sources <= options.SmallRunSources
            ? []
            : await listing.LabsOf(id.Dataset, cancellation).ToArrayAsync(cancellation);
        string[][] shares = [.. labs.Index().GroupBy(lab => lab.Index % MostPieces, lab => lab.Item).Skip(1).Select(own => own.ToArray())];
        await FreezeAsync(id, SharesName, writer => writer.WriteList(shares, (own, to) => to.WriteTexts(own)), cancellation);
        return await CountAsync(id, cancellation);
    }

    public async Task<int> CountAsync(RunId id, CancellationToken cancellation) => 1 + (await SharesAsync(id, cancellation)).Length;

    /// <summary>Saves each chunk of sources as soon as it is whole, so that only a page of names is held for a laboratory.</summary>
    public async Task ListAsync(RunEntity run, int piece, CancellationToken cancellation)
    {
        RunId id = run.Id();
        DatasetEntity dataset = await datasets.GetAsync(id.Dataset, cancellation);
        Func<Source, string> keyOf = processor.KeysOf(run);
        string[] packs = await ResultPacks.NamesAsync(storage, id.Dataset, cancellation);
        async Task<ListedLab> ListLabAsync(string lab)
        {
            (List<ListedChunk> chunks, UInt128 sum, long bytes) = ([], 0, 0);
            async ValueTask<IEnumerable<Source>> SourcesOfAsync(List<ListedFile> page, CancellationToken token)
            {
                bytes += page.Sum(file => file.Bytes);
                return Source.Group(await withdrawn.ScreenNewAsync(dataset, page, token));
            }

            SourceChunk Note(SourceChunk chunk)
            {
                chunks.Add(new ListedChunk(chunk.Name, chunk.Sources.Length, chunk.Earlier));
                sum = chunk.Keys.Aggregate(sum, Add);
                return chunk;
            }

            IAsyncEnumerable<Source> sources = listing.PagesAsync(lab, id.Dataset, cancellation).SelectMany(SourcesOfAsync);
            var parallel = new ParallelOptions { MaxDegreeOfParallelism = ConcurrentWrites, CancellationToken = cancellation };
            await Parallel.ForEachAsync(SourceChunk.CutAsync(sources, keyOf, packs).Select(Note), parallel, async (chunk, token) =>
                await id.Scratch(storage).SaveListAsync(ScratchNames.Sources(chunk.Name), chunk.Sources, token));
            return new ListedLab(lab, sum, bytes, [.. chunks]);
        }

        ListedLab[] labs = await ForEachLabAsync(id, piece, ListLabAsync, cancellation);
        await FreezeAsync(id, ListingName(piece), writer => writer.WriteList(labs, (lab, to) => lab.WriteTo(to)), cancellation);
    }

    /// <summary>What all pieces have listed, in the order of the paths.</summary>
    public async Task<ListedLab[]> MergeAsync(RunId id, CancellationToken cancellation)
    {
        IEnumerable<int> pieces = Enumerable.Range(0, await CountAsync(id, cancellation));
        ListedLab[][] listed = await Task.WhenAll(pieces.Select(piece => ListedAsync(id, piece, cancellation)));
        return [.. listed.SelectMany(labs => labs).OrderBy(lab => lab.Name + "/", StringComparer.Ordinal)];
    }

    /// <summary>Notes whether a piece's files are still those that the run has read.</summary>
    public async Task CheckAsync(RunId id, RunContext context, int piece, CancellationToken cancellation)
    {
        // Read before the listing: whatever changes after this has another tag.
        DatasetChange? change = await datasets.LastChangeAsync(id.Dataset, cancellation);
        Func<Source, string> keyOf = processor.KeysOf(await runs.GetAsync(id, cancellation));
        async Task<UInt128> SumOfAsync(string lab) =>
            await listing.SourcesAsync(lab, id.Dataset, cancellation).Select(keyOf).AggregateAsync(UInt128.Zero, Add, cancellation);
        bool isCurrent = ListedLab.Total(await ForEachLabAsync(id, piece, SumOfAsync, cancellation))
            == ListedLab.Total((await ListedAsync(id, piece, cancellation)).Select(lab => lab.Sum));
        await context.Scratch.SaveAsync(CheckName(piece), new FileCheck(isCurrent, change?.Tag), cancellation);
    }

    public async Task<FileCheck[]> ChecksAsync(RunId id, RunContext context, CancellationToken cancellation) => await Task.WhenAll(
        Enumerable.Range(0, await CountAsync(id, cancellation))
            .Select(piece => context.Scratch.LoadAsync<FileCheck>(CheckName(piece), cancellation)));

    private static string ListingName(int piece) => $"lab-listings/{piece}";

    private static string CheckName(int piece) => $"file-checks/{piece}";

    // Keys are hashes of names and ETags, so their sum stands for all files however they were paged.
    private static UInt128 Add(UInt128 sum, string key) =>
        sum + UInt128.Parse(key.AsSpan(0, 32), NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    private Task<ListedLab[]> ListedAsync(RunId id, int piece, CancellationToken cancellation) =>
        id.Scratch(storage).LoadListAsync<ListedLab>(ListingName(piece), cancellation);

    /// <summary>The laboratories of each piece but the first, which takes all others, however new.</summary>
    private Task<string[][]> SharesAsync(RunId id, CancellationToken cancellation) =>
        id.Scratch(storage).LoadAsync(SharesName, stored => stored.ReadList(from => from.ReadTexts()), cancellation);

    private async Task<T[]> ForEachLabAsync<T>(RunId id, int piece, Func<string, Task<T>> work, CancellationToken cancellation)
    {
        string[][] shares = await SharesAsync(id, cancellation);
        string[] labs = piece > 0
            ? shares[piece - 1]
            : [.. (await listing.Labs(cancellation).ToArrayAsync(cancellation)).Except(shares.SelectMany(own => own))];
        var outcomes = new T[labs.Length];
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = ConcurrentListings, CancellationToken = cancellation };
        await Parallel.ForAsync(0, labs.Length, parallel, async (lab, _) => outcomes[lab] = await work(labs[lab]));
        return outcomes;
    }

    /// <summary>What is written first holds. Were an activity repeated with a later listing, chunks would shift under a step.</summary>
    private async Task FreezeAsync(RunId id, string name, Action<BinaryWriter> write, CancellationToken cancellation)
    {
        using var buffer = new MemoryStream();
        write(new BinaryWriter(buffer));
        await id.Scratch(storage).WriteOnceAsync(name, buffer.ToArray(), cancellation);
    }
}
