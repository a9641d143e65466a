using Azure.Storage.Sas;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using static Microsoft.Azure.Functions.Worker.AuthorizationLevel;

namespace TofCloud.Functions.Routes;

internal sealed class DatasetRoutes(
    Gate gate,
    DatasetCatalog datasets,
    DatasetConfigurator configurator,
    Attachments attachments,
    BlobAddresses addresses,
    RunReports reports,
    Quarantine quarantine,
    ServiceOptions options)
{
    [Function(nameof(ListDatasets))]
    [Operation("List datasets.", typeof(DatasetList))]
    public Task<IResult> ListDatasets([HttpTrigger(Anonymous, "get", Route = "api/datasets")] HttpRequest request) =>
        gate.AnswerAsync(request, async (_, cancellation) =>
            new DatasetList([.. (await datasets.ListWithChangesAsync(cancellation)).Select(entry => InfoOf(entry.Dataset, entry.Unseen))]));

    [Function(nameof(GetDataset))]
    [Operation("A dataset's configuration, published run, latest run and quarantined files.", typeof(DatasetStatus))]
    public Task<IResult> GetDataset(
        [HttpTrigger(Anonymous, "get", Route = "api/datasets/{dataset}")] HttpRequest request, string dataset) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            DatasetEntity found = await datasets.GetAsync(dataset, cancellation);
            int latest = found.ActiveRun ?? found.LastRun;
            DatasetChange? change = await datasets.LastChangeAsync(dataset, cancellation);
            return new DatasetStatus(
                InfoOf(found, change?.UnlessSeenBy(found)),
                ConfigurationOf(found),
                found.PublishedRun is int published ? await reports.OfAsync(found, published, caller, cancellation) : null,
                latest > found.DeletedRuns ? await reports.OfAsync(found, latest, caller, cancellation) : null,
                [
                    .. from entry in await quarantine.ListAsync(dataset, cancellation)
                       let upload = UploadName.Parse(entry.Blob)
                       where caller.MayRead(upload.Lab)
                       select new QuarantinedFile(upload.DatasetPath, Quarantine.Explain(entry.Cause)),
                ],
                change?.LastEventAt);
        });

    [Function(nameof(ConfigureDataset))]
    [Operation("Change a dataset's configuration. For administrators.", typeof(Configuration), Body = typeof(ConfigurationChange))]
    public Task<IResult> ConfigureDataset(
        [HttpTrigger(Anonymous, "patch", Route = "api/datasets/{dataset}")] HttpRequest request, string dataset) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.MustAdminister();
            ConfigurationChange change = await Gate.ReadAsync<ConfigurationChange>(request, cancellation);
            return ConfigurationOf(await configurator.ApplyAsync(Names.Dataset(dataset), change, cancellation));
        });

    [Function(nameof(SignSheetUpload))]
    [Operation("A short-lived address and an id for sending a large sample sheet. For administrators.", typeof(SheetUpload))]
    public Task<IResult> SignSheetUpload([HttpTrigger(Anonymous, "post", Route = "api/sheets")] HttpRequest request) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.MustAdminister();
            (Guid id, DateTimeOffset expiry) = (Guid.NewGuid(), addresses.NextExpiry());
            const BlobSasPermissions Resumable = BlobSasPermissions.Read | BlobSasPermissions.Write;
            return new SheetUpload(id, await addresses.SignAsync(attachments.Incoming(id), Resumable, expiry, cancellation), expiry);
        });

    private static DatasetInfo InfoOf(DatasetEntity dataset, DatasetChange? unseen) =>
        new(dataset.Name, dataset.PublishedRun, dataset.ActiveRun, dataset.QueuedRun, HasChanges: unseen is not null);

    private Configuration ConfigurationOf(DatasetEntity dataset) => new(
        dataset.Settings,
        Attachments.NameOf(dataset.Sheet),
        Attachments.NameOf(dataset.Calibrants),
        dataset.ReferenceDataset is { } reference ? new RunReference(reference, dataset.ReferenceRun) : null,
        dataset.QuietMinutes ?? options.QuietMinutes,
        dataset.Compare,
        dataset.HasCompactTables ? TableLayout.Compact : TableLayout.Full);
}
