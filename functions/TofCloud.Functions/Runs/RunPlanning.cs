using System.Security.Cryptography;
using System.Text;
using Azure.Data.Tables;
using TofCloud.Core.Spectra;
using TofCloud.Functions.Common;
using TofCloud.Functions.Datasets;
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
    RunContexts contexts,
    UploadListing listing,
    UploadProcessor processor,
    Quarantine quarantine,
    WithdrawnFiles withdrawn,
    Attachments attachments)
{
    // An activity costs as much as twenty spectra, and Azure bills at least a second for it.
    private const int SourcesPerChunk = 200;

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
        List<InputFile> listed = await listing.ListDatasetAsync(id.Dataset, cancellation);
        List<InputFile> files = await withdrawn.ScreenNewAsync(dataset, listed, cancellation);
        IReadOnlyList<Source> sources = await FreezeAsync(id, Source.Group(files), cancellation);
        if (sources.Count == 0)
        {
            throw ServiceException.NotFound($"'{id.Dataset}' has no files. Upload some first.");
        }

        string fingerprint = FingerprintOf(run, sources);
        await runs.MergeAsync(id, new TableEntity { [nameof(RunEntity.Fingerprint)] = fingerprint }, cancellation);
        if (fingerprint == dataset.PublishedFingerprint)
        {
            return false;
        }

        RunRequest request = await attachments.RequestOfAsync(run, cancellation);
        RunContext context = contexts.Create(run, new BlobInputFiles(storage.Uploads));
        await RunPlanner.StartAsync(context, request, sources, SourcesPerChunk, cancellation);
        return true;
    }

    /// <summary>Whether the dataset's files are still those that the run has read.</summary>
    public async Task<bool> IsCurrentAsync(RunEntity run, CancellationToken cancellation) =>
        FingerprintOf(run, await ListAsync(run.Id(), cancellation)) == run.Fingerprint;

    private static string FingerprintOf(RunEntity run, IReadOnlyList<Source> sources)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes($"{run.Build}\0{run.DescribeConfiguration()}"));
        foreach (InputFile file in sources.SelectMany(source => source.Files))
        {
            hash.AppendData(Encoding.UTF8.GetBytes($"\0{file.Path}\0{file.Version}"));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private async Task<IReadOnlyList<Source>> ListAsync(RunId run, CancellationToken cancellation) =>
        Source.Group(await listing.ListDatasetAsync(run.Dataset, cancellation));

    /// <summary>The first listing holds. Were this activity repeated with a later one, chunks would shift under a running step.</summary>
    private async Task<IReadOnlyList<Source>> FreezeAsync(RunId run, IReadOnlyList<Source> sources, CancellationToken cancellation)
    {
        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer);
        writer.WriteList(sources, (source, to) => source.WriteTo(to));
        ReadOnlyMemory<byte> listed = buffer.GetBuffer().AsMemory(0, (int)buffer.Length);
        byte[]? earlier = await run.Scratch(storage).WriteOnceAsync("listing", listed, cancellation);
        return earlier is null ? sources : StoreExtensions.ReaderOf(earlier).ReadList(Source.ReadFrom);
    }
}
