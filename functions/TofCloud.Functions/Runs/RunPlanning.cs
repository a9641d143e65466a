using Azure.Data.Tables;
using TofCloud.Functions.Common;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Packs;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Runs;

/// <summary>Fixes which files a run reads.</summary>
internal sealed class RunPlanning(
    StorageAccount storage,
    DatasetCatalog datasets,
    RunCatalog runs,
    LabListings listings,
    UploadProcessor processor,
    Quarantine quarantine,
    Attachments attachments)
{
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

    /// <returns>Null when the published run has all that this one would have.</returns>
    public async Task<RunListing?> PlanAsync(RunEntity run, CancellationToken cancellation)
    {
        RunId id = run.Id();
        DatasetEntity dataset = await datasets.GetAsync(id.Dataset, cancellation);
        BlobStore scratch = id.Scratch(storage);
        ListedLab[] labs = await listings.MergeAsync(id, cancellation);
        var listed = new RunListing(
            TableKey.Hash($"{run.Build}\0{run.DescribeConfiguration()}\0{ListedLab.Total(labs.Select(lab => lab.Sum))}", 64),
            labs.Sum(lab => lab.Bytes),
            [.. labs.SelectMany(lab => lab.Chunks)]);
        if (listed.Sources == 0)
        {
            throw ServiceException.NotFound($"'{id.Dataset}' has no files. Upload some first.");
        }

        await runs.MergeAsync(id, new TableEntity { [nameof(RunEntity.Fingerprint)] = listed.Fingerprint }, cancellation);
        if (listed.Fingerprint == dataset.PublishedFingerprint)
        {
            return null;
        }

        RunRequest request = await attachments.RequestOfAsync(run, cancellation);
        var plan = new RunPlan(request, listed.Sources, Array.ConvertAll(listed.Chunks, chunk => chunk.Name));
        await scratch.SaveAsync(RunListing.ScratchName, listed, cancellation);
        await scratch.SaveAsync(ScratchNames.Plan, plan, cancellation);
        return listed;
    }
}
