using System.Globalization;
using Azure.Data.Tables;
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

/// <summary>Fixes which files a run reads.</summary>
internal sealed class RunPlanning(
    StorageAccount storage,
    DatasetCatalog datasets,
    RunCatalog runs,
    UploadListing listing,
    UploadProcessor processor,
    Quarantine quarantine,
    WithdrawnFiles withdrawn,
    Attachments attachments)
{
    private const int ConcurrentWrites = 4;

    public async Task<int> CountRetriesAsync(RunId run, CancellationToken cancellation) =>
        (await quarantine.ListAsync(run.Dataset, cancellation)).Count > 0 ? Quarantine.Shards : 0;

    public async Task RetryQuarantinedAsync(RunId id, int shard, CancellationToken cancellation)
    {
        RunEntity run = await runs.GetAsync(id, cancellation);
        async Task ProcessAsync(UploadName upload)
        {
            await processor.ProcessAsync(upload, run, cancellation);

            // The published run may hold this file as failed, though no ETag has changed.
            await datasets.ForgetFingerprintAsync(id.Dataset, cancellation);
        }

        await quarantine.RetryAsync(id.Dataset, id.Number, shard, ProcessAsync, cancellation);
    }

    /// <returns>False when the published run has all that this one would have.</returns>
    public async Task<bool> PlanAsync(RunId id, CancellationToken cancellation)
    {
        RunEntity run = await runs.GetAsync(id, cancellation);
        DatasetEntity dataset = await datasets.GetAsync(id.Dataset, cancellation);
        BlobStore scratch = id.Scratch(storage);
        RunListing listed = await FreezeAsync(scratch, await ListAsync(run, dataset, cancellation), cancellation);
        if (listed.Sources == 0)
        {
            throw ServiceException.NotFound($"'{id.Dataset}' has no files. Upload some first.");
        }

        await runs.MergeAsync(id, new TableEntity { [nameof(RunEntity.Fingerprint)] = listed.Fingerprint }, cancellation);
        if (listed.Fingerprint == dataset.PublishedFingerprint)
        {
            return false;
        }

        RunRequest request = await attachments.RequestOfAsync(run, cancellation);
        var plan = new RunPlan(request, listed.Sources, Array.ConvertAll(listed.Chunks, chunk => chunk.Name));
        await scratch.SaveAsync(ScratchNames.Plan, plan, cancellation);
        return true;
    }

    /// <summary>Whether the dataset's files are still those that the run has read.</summary>
    public async Task<bool> IsCurrentAsync(RunEntity run, CancellationToken cancellation)
    {
        Func<Source, string> keyOf = processor.KeysOf(run);
        async Task<UInt128> SumOfAsync(string lab) =>
            await listing.SourcesAsync(lab, run.Dataset, cancellation).Select(keyOf).AggregateAsync(UInt128.Zero, Add, cancellation);
        return FingerprintOf(run, await listing.ForEachLabAsync(SumOfAsync, cancellation)) == run.Fingerprint;
    }

    // Keys are hashes of names and ETags, so their sum stands for all files however they were paged.
    private static UInt128 Add(UInt128 sum, string key) =>
        sum + UInt128.Parse(key.AsSpan(0, 32), NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    private static string FingerprintOf(RunEntity run, IEnumerable<UInt128> sums) =>
        TableKey.Hash($"{run.Build}\0{run.DescribeConfiguration()}\0{sums.Aggregate(UInt128.Zero, (all, sum) => all + sum)}", 64);

    /// <summary>The first listing holds. Were this activity repeated with a later one, chunks would shift under a running step.</summary>
    private static async Task<RunListing> FreezeAsync(BlobStore scratch, RunListing listed, CancellationToken cancellation)
    {
        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer);
        listed.WriteTo(writer);
        byte[]? earlier = await scratch.WriteOnceAsync(RunListing.ScratchName, buffer.ToArray(), cancellation);
        return earlier is null ? listed : RunListing.ReadFrom(StoreExtensions.ReaderOf(earlier));
    }

    /// <summary>Saves each chunk of sources as soon as it is whole, so that only a page of names is held for a laboratory.</summary>
    private async Task<RunListing> ListAsync(RunEntity run, DatasetEntity dataset, CancellationToken cancellation)
    {
        Func<Source, string> keyOf = processor.KeysOf(run);
        string[] packs = await ResultPacks.NamesAsync(storage, run.Dataset, cancellation);
        long bytes = 0;
        async ValueTask<IEnumerable<Source>> SourcesOfAsync(List<ListedFile> page, CancellationToken token)
        {
            Interlocked.Add(ref bytes, page.Sum(file => file.Bytes));
            return Source.Group(await withdrawn.ScreenNewAsync(dataset, page, token));
        }

        async Task<(List<ListedChunk> Chunks, UInt128 Sum)> ListLabAsync(string lab)
        {
            (List<ListedChunk> chunks, UInt128 sum) = ([], 0);
            IAsyncEnumerable<Source> sources = listing.PagesAsync(lab, run.Dataset, cancellation).SelectMany(SourcesOfAsync);
            var parallel = new ParallelOptions { MaxDegreeOfParallelism = ConcurrentWrites, CancellationToken = cancellation };
            SourceChunk Note(SourceChunk chunk)
            {
                chunks.Add(new ListedChunk(chunk.Name, chunk.Sources.Length, chunk.Earlier));
                sum = chunk.Sources.Select(keyOf).Aggregate(sum, Add);
                return chunk;
            }

            await Parallel.ForEachAsync(SourceChunk.CutAsync(sources, keyOf, packs).Select(Note), parallel, async (chunk, token) =>
                await run.Id().Scratch(storage).SaveListAsync(ScratchNames.Sources(chunk.Name), chunk.Sources, token));
            return (chunks, sum);
        }

        (List<ListedChunk> Chunks, UInt128 Sum)[] labs = await listing.ForEachLabAsync(ListLabAsync, cancellation);
        return new RunListing(FingerprintOf(run, labs.Select(lab => lab.Sum)), bytes, [.. labs.SelectMany(lab => lab.Chunks)]);
    }
}
