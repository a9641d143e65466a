using System.Text.Json.Nodes;
using TofCloud.Core.Studies;
using TofCloud.Functions.Access;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Storage;
using TofCloud.Pipeline.Tables;
using TofCloud.Pipeline.Tables.Reading;

namespace TofCloud.Functions.Search;

/// <summary>Finds the rows of a matrix that are most like one of them. It streams the Parquet file, so it needs no index.</summary>
internal sealed class SimilarSpectra(StorageAccount storage)
{
    /// <summary>In release 0.1.0, which wrote no analysis table, the sheet's columns follow this one in the spectra table.</summary>
    private const string LastReleasedColumn = "precursor_charge";

    public async Task<RowPage> FindAsync(RunEntity run, string path, int count, Caller caller, CancellationToken cancellation)
    {
        IStore results = run.Id().Results(storage);
        IAsyncEnumerable<(string Path, float[] Values)> visible = RowGroup.ReadAsync(results, "matrix", _ => true, cancellation)
            .SelectMany(group => RowsOf(group, caller));

        // Another laboratory's spectrum looks like none at all, so that its names cannot be probed.
        float[] wanted = await visible.Where(row => row.Path == path).Select(row => row.Values).FirstOrDefaultAsync(cancellation)
            ?? throw ServiceException.NotFound(
                $"Run {run.Number} has no spectrum '{Names.Printable(path)}' in its matrix that this token may read. "
                + "'tofcloud query spectra' lists the paths.");
        List<(string Path, double Score)> nearest = await visible
            .Select(row => (row.Path, Score: ProfileSimilarity.Of(wanted, row.Values)))
            .Where(row => row.Path != path && double.IsFinite(row.Score))
            .OrderByDescending(row => row.Score)
            .Take(count)
            .ToListAsync(cancellation);

        string[] labels = [.. AnalysisTable.FixedColumns, .. await SheetColumnsAsync(results, cancellation)];
        string scoreColumn = labels.Contains("score") ? "similarity_score" : "score";
        Dictionary<string, JsonObject> rows = nearest.ToDictionary(row => row.Path, row => new JsonObject { [scoreColumn] = row.Score });
        await foreach (RowGroup group in RowGroup.ReadAsync(results, "spectra", labels.Contains, cancellation))
        {
            foreach ((int index, string? own) in group.Texts("path").Index().Where(row => rows.ContainsKey(row.Item!)))
            {
                Array.ForEach(labels, label => rows[own!][label] = group.Find(label)?.GetValue(index) as string);
            }
        }

        return new RowPage(run.Number, [scoreColumn, .. labels], [.. nearest.Select(row => rows[row.Path])], Next: null);
    }

    private static IEnumerable<(string Path, float[] Values)> RowsOf(RowGroup group, Caller caller)
    {
        (string?[] paths, string?[] labs) = (group.Texts("path"), group.Texts("lab"));
        return Enumerable.Range(0, group.Count)
            .Where(row => caller.MayRead(labs[row]!))
            .Select(row => (paths[row]!, Array.ConvertAll(group.Singles, feature => feature[row] ?? float.NaN)));
    }

    private static async Task<IEnumerable<string>> SheetColumnsAsync(IStore results, CancellationToken cancellation) =>
        await results.ExistsAsync(AnalysisTable.Name + ".parquet", cancellation)
            ? (await RowGroup.TextColumnsAsync(results, AnalysisTable.Name, cancellation)).Skip(AnalysisTable.FixedColumns.Length)
            : (await RowGroup.TextColumnsAsync(results, "spectra", cancellation, after: LastReleasedColumn));
}
