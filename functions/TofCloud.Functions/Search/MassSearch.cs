using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using TofCloud.Core.Spectra;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Queries;

namespace TofCloud.Functions.Search;

/// <summary>Asks the published run of every dataset for its features near one mass. Each answers from a range of keys.</summary>
internal sealed class MassSearch(DatasetCatalog datasets, RunCatalog runs, ResultQueries queries)
{
    /// <summary>Uncalibrated linear instruments disagree by about this much.</summary>
    public const string UsualTolerance = "500ppm";

    private const int MostPerDataset = 1000;
    private const int ConcurrentDatasets = 16;

    private static readonly string[] Copied = ["spectra", "labs", "snr", "charge", "annotation"];

    public async Task<RowList> FindAsync(double mz, Tolerance tolerance, CancellationToken cancellation)
    {
        ConcurrentDictionary<string, JsonObject[]> found = new();
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = ConcurrentDatasets, CancellationToken = cancellation };
        await Parallel.ForEachAsync(
            (await datasets.ListAsync(cancellation)).Where(dataset => dataset.PublishedRun is not null),
            parallel,
            async (dataset, token) => found[dataset.Name] = await FindInAsync(dataset, mz, tolerance.DaltonsAt(mz), token));
        return new RowList(
            ["dataset", "run", "feature", "mz", "error_ppm", .. Copied],
            [.. found.OrderBy(dataset => dataset.Key, StringComparer.Ordinal).SelectMany(dataset => dataset.Value)]);
    }

    private async Task<JsonObject[]> FindInAsync(DatasetEntity dataset, double mz, double daltons, CancellationToken cancellation)
    {
        RunEntity run = await runs.ReadableAsync(dataset, number: null, cancellation);
        var first = new PageRequest(run, MostPerDataset, new Cursor(run.Number, 0, null));
        RowPage page = await queries.FeaturesAsync(first, mz - daltons, mz + daltons, cancellation);
        if (page.Next is not null)
        {
            throw ServiceException.BadRequest($"'{dataset.Name}' has over {MostPerDataset} features there. Give a smaller tolerance.");
        }

        JsonObject RowOf(JsonObject feature) => new(
        [
            new("dataset", dataset.Name),
            new("run", run.Number),
            new("feature", (string?)feature["feature"]),
            new("mz", (double)feature["mz"]!),
            new("error_ppm", Math.Round((((double)feature["mz"]! / mz) - 1) * 1e6, 1)),
            .. Copied.Select(column => KeyValuePair.Create(column, feature[column]?.DeepClone())),
        ]);
        return [.. page.Rows.Select(RowOf)];
    }
}
