using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using TofCloud.Functions.Access;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Queries;
using TofCloud.Functions.Search;
using TofCloud.Functions.Storage;
using static Microsoft.Azure.Functions.Worker.AuthorizationLevel;

namespace TofCloud.Functions.Routes;

internal sealed class QueryRoutes(
    Gate gate,
    StorageAccount storage,
    DatasetCatalog datasets,
    RunCatalog runs,
    ResultQueries queries,
    MassSearch masses,
    SimilarSpectra similar)
{
    private const int LargestPage = ResultQueries.LargestPage;
    private const int UsualNeighbours = 10;

    [Function(nameof(QueryFeatures))]
    [Operation("Features in a range of m/z.", typeof(RowPage), "mz_min", "mz_max")]
    public Task<IResult> QueryFeatures(
        [HttpTrigger(Anonymous, "get", Route = "api/datasets/{dataset}/features")] HttpRequest request, string dataset) =>
        AnswerAsync(request, dataset, (_, page, cancellation) =>
            queries.FeaturesAsync(page, request.Mz("mz_min"), request.Mz("mz_max"), cancellation));

    [Function(nameof(QueryFeature))]
    [Operation("One feature across spectra. A laboratory sees its own.", typeof(RowPage), "name", "lab", "where")]
    public Task<IResult> QueryFeature(
        [HttpTrigger(Anonymous, "get", Route = "api/datasets/{dataset}/feature")] HttpRequest request, string dataset) =>
        AnswerAsync(request, dataset, (caller, page, cancellation) =>
            queries.FeatureAsync(page, request.Required("name"), caller.Narrow(request.Text("lab")), cancellation));

    [Function(nameof(QuerySpectra))]
    [Operation("Spectra by laboratory, status or sheet columns. A laboratory sees its own.", typeof(RowPage), "lab", "status", "where")]
    public Task<IResult> QuerySpectra(
        [HttpTrigger(Anonymous, "get", Route = "api/datasets/{dataset}/spectra")] HttpRequest request, string dataset) =>
        AnswerAsync(request, dataset, (caller, page, cancellation) =>
            queries.SpectraAsync(page, request.Text("lab"), request.OneOf("status", ResultQueries.Statuses), caller, cancellation));

    [Function(nameof(QuerySpectrum))]
    [Operation("One spectrum's features. A laboratory sees its own.", typeof(RowPage), "path")]
    public Task<IResult> QuerySpectrum(
        [HttpTrigger(Anonymous, "get", Route = "api/datasets/{dataset}/spectrum")] HttpRequest request, string dataset) =>
        AnswerAsync(request, dataset, (caller, page, cancellation) =>
            queries.SpectrumAsync(page, request.Required("path"), caller, cancellation));

    [Function(nameof(QuerySimilar))]
    [Operation("The spectra that are most like one, ten unless a limit is given. A laboratory sees its own.", typeof(RowPage), "path")]
    public Task<IResult> QuerySimilar(
        [HttpTrigger(Anonymous, "get", Route = "api/datasets/{dataset}/similar")] HttpRequest request, string dataset) =>
        AnswerAsync(request, dataset, (caller, page, cancellation) => similar.FindAsync(
            page.Run, request.Required("path"), request.Text("limit") is null ? UsualNeighbours : page.Limit, caller, cancellation));

    [Function(nameof(QueryMass))]
    [Operation("Features near one m/z, in the published runs of all datasets.", typeof(RowList), "mz", "tolerance", "format")]
    public Task<IResult> QueryMass([HttpTrigger(Anonymous, "get", Route = "api/mass")] HttpRequest request) =>
        gate.AnswerAsync(request, async (_, cancellation) =>
        {
            bool asCsv = request.OneOf("format", "json", "csv") == "csv";
            double mz = request.Mz("mz") is > 0 and double given
                ? given
                : throw ServiceException.BadRequest("The parameter 'mz' must be a positive number such as 4305.2.");
            RowList found = await masses.FindAsync(mz, request.Tolerance("tolerance", MassSearch.UsualTolerance), cancellation);
            return asCsv ? Csv(found.Columns, found.Rows, withHeader: true) : found;
        });

    private static IResult Csv(IReadOnlyList<string> columns, IEnumerable<JsonObject> rows, bool withHeader) =>
        Results.Bytes(RowCsv.Of(columns, rows, withHeader), "text/csv; charset=utf-8");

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

            HashSet<string>? paths = await SpectrumFilter.PathsAsync(run.Id().Results(storage), request.Query["where"], cancellation);
            var wanted = new PageRequest(run, limit, cursor ?? new Cursor(run.Number, 0, null), paths);
            RowPage page = await query(caller, wanted, cancellation);
            request.HttpContext.Response.Headers["TofCloud-Next"] = page.Next;
            return asCsv ? Csv(page.Columns, page.Rows, withHeader: cursor is null) : page;
        });
}
