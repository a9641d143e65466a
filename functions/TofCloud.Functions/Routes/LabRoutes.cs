using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Labs;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using static Microsoft.Azure.Functions.Worker.AuthorizationLevel;

namespace TofCloud.Functions.Routes;

internal sealed class LabRoutes(Gate gate, DatasetCatalog datasets, PublishedRuns published, SpotChecker checker, LabSheets sheets)
{
    private const string Labs = "api/datasets/{dataset}/labs", Lab = Labs + "/{lab}";

    [Function(nameof(ListLabs))]
    [Operation("What each laboratory has sent, and how it fared in the published run. A laboratory sees its own.", typeof(LabList))]
    public Task<IResult> ListLabs([HttpTrigger(Anonymous, "get", Route = Labs)] HttpRequest request, string dataset) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
            await published.LabsAsync(await datasets.GetAsync(dataset, cancellation), caller, cancellation));

    [Function(nameof(CheckSpots))]
    [Operation("Which spectra of these uploaded files to measure again. Needs no run.", typeof(SpotChecks), Body = typeof(UploadRequest))]
    public Task<IResult> CheckSpots(
        [HttpTrigger(Anonymous, "post", Route = Lab + "/checks")] HttpRequest request, string dataset, string lab) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.Narrow(Names.Lab(lab));
            string[] paths = [.. (await Gate.ReadAsync<UploadRequest>(request, cancellation)).Paths.Select(Names.Path)];
            return paths.Length <= UploadRoutes.PathsPerRequest
                ? await checker.CheckAsync(await datasets.GetAsync(dataset, cancellation), lab, paths, cancellation)
                : throw ServiceException.BadRequest($"Send up to {UploadRoutes.PathsPerRequest} paths at a time, not {paths.Length}.");
        });

    [Function(nameof(GetChart))]
    [Operation("One uploaded spectrum with its baseline and peaks, as the portal draws it.", typeof(JsonObject), "file", "path")]
    public Task<IResult> GetChart(
        [HttpTrigger(Anonymous, "get", Route = Lab + "/chart")] HttpRequest request, string dataset, string lab) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.Narrow(Names.Lab(lab));
            DatasetEntity found = await datasets.GetAsync(dataset, cancellation);
            var file = new UploadName(lab, found.Name, Names.Path(request.Required("file")));
            return Results.Bytes(await checker.ChartAsync(found, file, request.Required("path"), cancellation), "application/json");
        });

    [Function(nameof(ListScorecards))]
    [Operation("A laboratory's scorecard in each of the last 50 runs, the newest first.", typeof(RowList))]
    public Task<IResult> ListScorecards(
        [HttpTrigger(Anonymous, "get", Route = Lab + "/scorecards")] HttpRequest request, string dataset, string lab) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
            await published.ScorecardsAsync(await datasets.GetAsync(dataset, cancellation), caller.Narrow(lab)!, cancellation));

    [Function(nameof(SupplySheet))]
    [Operation(
        "Describe a laboratory's uploaded spectra in the dataset's sample sheet. For that laboratory and administrators.",
        typeof(SheetOutcome),
        Body = typeof(Attachment))]
    public Task<IResult> SupplySheet(
        [HttpTrigger(Anonymous, "put", Route = Lab + "/sheet")] HttpRequest request, string dataset, string lab) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.MustWrite(Names.Lab(lab));
            Attachment sheet = await Gate.ReadAsync<Attachment>(request, cancellation);
            return await sheets.MergeAsync(await datasets.GetAsync(dataset, cancellation), lab, sheet, cancellation);
        });
}
