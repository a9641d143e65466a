using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using TofCloud.Functions.Access;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Queries;
using static Microsoft.Azure.Functions.Worker.AuthorizationLevel;

namespace TofCloud.Functions.Routes;

internal sealed class QueryRoutes(Gate gate, DatasetCatalog datasets, RunCatalog runs, ResultQueries queries)
{
    /// <summary>The table service's own largest page.</summary>
    public const int LargestPage = 1000;

    [Function(nameof(QueryFeatures))]
    [Operation("Features in a range of m/z.", typeof(RowPage), "mz_min", "mz_max")]
    public Task<IResult> QueryFeatures(
        [HttpTrigger(Anonymous, "get", Route = "datasets/{dataset}/features")] HttpRequest request, string dataset) =>
        AnswerAsync(request, dataset, (_, page, cancellation) =>
            queries.FeaturesAsync(page, request.Mz("mz_min"), request.Mz("mz_max"), cancellation));

    [Function(nameof(QueryFeature))]
    [Operation("One feature across spectra. A laboratory sees its own.", typeof(RowPage), "name", "lab")]
    public Task<IResult> QueryFeature(
        [HttpTrigger(Anonymous, "get", Route = "datasets/{dataset}/feature")] HttpRequest request, string dataset) =>
        AnswerAsync(request, dataset, (caller, page, cancellation) =>
            queries.FeatureAsync(page, request.Required("name"), caller.Narrow(request.Text("lab")), cancellation));

    [Function(nameof(QuerySpectra))]
    [Operation("Spectra by laboratory or status. A laboratory sees its own.", typeof(RowPage), "lab", "status")]
    public Task<IResult> QuerySpectra(
        [HttpTrigger(Anonymous, "get", Route = "datasets/{dataset}/spectra")] HttpRequest request, string dataset) =>
        AnswerAsync(request, dataset, (caller, page, cancellation) =>
            queries.SpectraAsync(page, caller.Narrow(request.Text("lab")), request.OneOf("status", ResultQueries.Statuses), cancellation));

    [Function(nameof(QuerySpectrum))]
    [Operation("One spectrum's features. A laboratory sees its own.", typeof(RowPage), "path")]
    public Task<IResult> QuerySpectrum(
        [HttpTrigger(Anonymous, "get", Route = "datasets/{dataset}/spectrum")] HttpRequest request, string dataset) =>
        AnswerAsync(request, dataset, (caller, page, cancellation) =>
            queries.SpectrumAsync(page, request.Required("path"), caller, cancellation));

    private Task<IResult> AnswerAsync(
        HttpRequest request,
        string dataset,
        Func<Caller, PageRequest, CancellationToken, Task<RowPage>> query,
        [CallerMemberName] string function = "") =>
        gate.AnswerAsync(request, function: function, answer: async (caller, cancellation) =>
        {
            bool asCsv = request.OneOf("format", "json", "csv") == "csv";
            int limit = Math.Clamp(request.Number("limit") ?? LargestPage, 1, LargestPage);
            Cursor? cursor = request.Text("cursor") is { } text ? Cursor.Parse(text) : null;
            DatasetEntity found = await datasets.GetAsync(dataset, cancellation);
            RunEntity run = await runs.ReadableAsync(found, cursor?.Run ?? request.Number("run"), cancellation);

            RowPage page = await query(caller, new PageRequest(run, limit, cursor ?? new Cursor(run.Number, 0, null)), cancellation);
            request.HttpContext.Response.Headers["TofCloud-Next"] = page.Next;
            return asCsv ? Results.Bytes(RowCsv.Of(page, withHeader: cursor is null), "text/csv; charset=utf-8") : page;
        });
}
