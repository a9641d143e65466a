using Azure.Storage.Sas;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;
using TofCloud.Functions.Access;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Runs;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using static Microsoft.Azure.Functions.Worker.AuthorizationLevel;

namespace TofCloud.Functions.Routes;

internal sealed class RunRoutes(
    Gate gate,
    StorageAccount storage,
    DatasetCatalog datasets,
    DatasetConfigurator configurator,
    UploadListing uploads,
    RunCatalog runs,
    RunDispatcher dispatcher,
    RunPruner pruner,
    RunReports reports,
    BlobAddresses addresses)
{
    [Function(nameof(StartRun))]
    [Operation("Queue a run. For administrators.", typeof(RunInfo), Body = typeof(AlignRequest))]
    public Task<IResult> StartRun(
        [HttpTrigger(Anonymous, "post", Route = "api/datasets/{dataset}/runs")] HttpRequest request,
        string dataset,
        [DurableClient] DurableTaskClient durable) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.MustAdminister();
            AlignRequest wanted = await Gate.ReadAsync<AlignRequest>(request, cancellation);
            RunInfo run = await QueueAsync(await KnownAsync(dataset, cancellation), wanted.Force, caller, cancellation);
            await dispatcher.DispatchAsync(durable, cancellation);
            return run;
        });

    [Function(nameof(Reprocess))]
    [Operation(
        "Queue a run for some or all datasets, with new settings if given. For administrators.",
        typeof(RunList),
        Body = typeof(ReprocessRequest))]
    public Task<IResult> Reprocess(
        [HttpTrigger(Anonymous, "post", Route = "api/reprocess")] HttpRequest request, [DurableClient] DurableTaskClient durable) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.MustAdminister();
            ReprocessRequest wanted = await Gate.ReadAsync<ReprocessRequest>(request, cancellation);

            // Every name is checked before any dataset is changed.
            List<string> names = wanted.Datasets is null
                ? (await datasets.ListAsync(cancellation)).ConvertAll(dataset => dataset.Name)
                : [];
            foreach (string name in wanted.Datasets?.Distinct() ?? [])
            {
                names.Add(await KnownAsync(name, cancellation));
            }

            List<RunInfo> queued = [];
            foreach (string name in names)
            {
                if (wanted.Settings is not null)
                {
                    await configurator.ApplyAsync(name, new ConfigurationChange(wanted.Settings), cancellation);
                }

                queued.Add(await QueueAsync(name, wanted.Force, caller, cancellation));
            }

            await dispatcher.DispatchAsync(durable, cancellation);
            return new RunList(queued);
        });

    [Function(nameof(CancelRuns))]
    [Operation("Cancel a dataset's active and queued runs. For administrators.", typeof(RunList))]
    public Task<IResult> CancelRuns(
        [HttpTrigger(Anonymous, "post", Route = "api/datasets/{dataset}/cancel")] HttpRequest request, string dataset) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.MustAdminister();
            IReadOnlyCollection<int> cancelled = await dispatcher.CancelAsync(Names.Dataset(dataset), cancellation);
            DatasetEntity found = await datasets.GetAsync(dataset, cancellation);
            return new RunList(await Task.WhenAll(cancelled.Select(number => reports.OfAsync(found, number, caller, cancellation))));
        });

    [Function(nameof(ListRuns))]
    [Operation("List the runs that have begun.", typeof(RunList))]
    public Task<IResult> ListRuns(
        [HttpTrigger(Anonymous, "get", Route = "api/datasets/{dataset}/runs")] HttpRequest request, string dataset) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            DatasetEntity found = await datasets.GetAsync(dataset, cancellation);
            return new RunList((await runs.ListAsync(found.Name, cancellation)).ConvertAll(run => reports.Of(run, caller)));
        });

    [Function(nameof(GetRun))]
    [Operation("A run's state and progress.", typeof(RunInfo))]
    public Task<IResult> GetRun(
        [HttpTrigger(Anonymous, "get", Route = "api/datasets/{dataset}/runs/{run}")] HttpRequest request, string dataset, string run) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            DatasetEntity found = await datasets.GetAsync(dataset, cancellation);
            return await reports.OfAsync(found, RequestParameters.Number("run", run), caller, cancellation);
        });

    [Function(nameof(PruneRun))]
    [Operation("Delete an earlier run's results. For administrators.", typeof(RunInfo))]
    public Task<IResult> PruneRun(
        [HttpTrigger(Anonymous, "delete", Route = "api/datasets/{dataset}/runs/{run}")] HttpRequest request, string dataset, string run) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.MustAdminister();
            DatasetEntity found = await datasets.GetAsync(dataset, cancellation);
            int number = RequestParameters.Number("run", run);
            await pruner.PruneAsync(found, number, cancellation);
            return await reports.OfAsync(found, number, caller, cancellation);
        });

    [Function(nameof(ListResultFiles))]
    [Operation("Short-lived addresses of a run's files. For readers and administrators.", typeof(FileAddresses))]
    public Task<IResult> ListResultFiles(
        [HttpTrigger(Anonymous, "get", Route = "api/datasets/{dataset}/runs/{run}/files")] HttpRequest request,
        string dataset,
        string run) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.MustReadAll();
            DatasetEntity found = await datasets.GetAsync(dataset, cancellation);
            RunEntity readable = await runs.ReadableAsync(found, RequestParameters.Number("run", run), cancellation);
            BlobStore results = readable.Id().Results(storage);
            DateTimeOffset expiry = addresses.NextExpiry();
            List<FileAddress> files = [];
            await foreach ((string name, long size) in results.Entries(cancellation).Where(IsForUsers))
            {
                Uri url = await addresses.SignAsync(results.Blob(name), BlobSasPermissions.Read, expiry, cancellation);
                files.Add(new FileAddress(name, url, size));
            }

            return new FileAddresses(files, expiry);
        });

    private static bool IsForUsers((string Name, long Size) file) => !file.Name.StartsWith(RunId.OwnFolder, StringComparison.Ordinal);

    /// <summary>A dataset also exists if its files were copied into place and no event has told of them.</summary>
    private async Task<string> KnownAsync(string name, CancellationToken cancellation) =>
        await datasets.FindAsync(Names.Dataset(name), cancellation) is not null || await uploads.HasFilesAsync(name, cancellation)
            ? (await datasets.GetOrAddAsync(name, cancellation)).Name
            : throw DatasetCatalog.Missing(name);

    private async Task<RunInfo> QueueAsync(string name, bool force, Caller caller, CancellationToken cancellation)
    {
        if (force)
        {
            await datasets.ForgetFingerprintAsync(name, cancellation);
        }

        int number = await dispatcher.RequestAsync(name, cancellation);
        return await reports.OfAsync(await datasets.GetAsync(name, cancellation), number, caller, cancellation);
    }
}
