using System.Globalization;
using Azure.Data.Tables;
using Parquet.Serialization;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Queries;
using TofCloud.Functions.Storage;

namespace TofCloud.Cloud.Tests.Support;

/// <summary>Compares a run's Azure Tables with its Parquet files, cell by cell.</summary>
internal static class TableAgreement
{
    private static readonly string[] SpectrumLabels = ["path", "lab", "sample"];

    public static async Task AssertAsync(StorageAccount storage, RunId run, string results, TableLayout layout = TableLayout.Full)
    {
        var tables = new ResultTables(storage, run);
        await AssertSameRowsAsync(tables.Spectra, await ReadAsync(results, "spectra"), "path");
        await AssertSameRowsAsync(tables.Features, await ReadAsync(results, "features"), "feature");

        List<TableEntity> measurements = [];
        if (layout == TableLayout.Compact)
        {
            await AssertSameRowsAsync(tables.Labs, await ReadAsync(results, "labs"), "lab");
            TableEntity[] spectra = await tables.Chunks.QueryAsync<TableEntity>().ToArrayAsync();
            foreach (Dictionary<string, object> feature in await ReadAsync(results, "features"))
            {
                measurements.AddRange(await new CompactCells(storage, run).OfFeatureAsync((string)feature["feature"], spectra, default));
            }
        }
        else
        {
            measurements = await tables.Measurements.QueryAsync<TableEntity>().ToListAsync();
        }

        string[] cells =
        [
            .. from row in await ReadAsync(results, "matrix")
               from cell in row
               where cell.Value is not null && !SpectrumLabels.Contains(cell.Key)
               select Line(row["path"], row["lab"], row["sample"], cell.Key, cell.Value),
        ];
        Assert.NotEmpty(cells);
        static string CellOf(TableEntity row) => Line(row["path"], row["lab"], row["sample"], row["feature"], row["intensity"]);
        Assert.Equal(cells.Order(), measurements.Select(CellOf).Order());

        HashSet<string> peaks = [.. (await ReadAsync(results, "peaks"))
            .Select(row => Line(row["path"], row.GetValueOrDefault("feature"), row["mz"], row["mz_sigma"], row["snr"]))];
        Assert.All(
            measurements.Where(row => row.GetBoolean("detected").Value),
            row => Assert.Contains(Line(row["path"], row["feature"], row["mz"], row["mz_sigma"], row["snr"]), peaks));
    }

    public static async Task<IList<Dictionary<string, object>>> ReadAsync(string results, string table)
    {
        await using FileStream file = File.OpenRead(Path.Join(results, table + ".parquet"));
        return (await ParquetSerializer.DeserializeUntypedAsync(file)).Data;
    }

    private static async Task AssertSameRowsAsync(TableClient table, IList<Dictionary<string, object>> rows, string key)
    {
        Dictionary<object, TableEntity> entities = await table.QueryAsync<TableEntity>().ToDictionaryAsync(entity => entity[key]);
        Assert.Equal(rows.Count, entities.Count);
        object[] StoredCells(Dictionary<string, object> row) =>
            [.. row.Keys.Select(column => entities[row[key]][ResultTables.PropertyOf(column)])];
        Assert.All(rows, row => Assert.Equal(Line([.. row.Values]), Line(StoredCells(row))));
    }

    // A float is stored as the double with the same digits, which may print with its exponent elsewhere.
    private static string Line(params object[] cells) => string.Join('|', cells.Select(cell => Convert.ToString(
        cell is float real ? double.Parse(real.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) : cell,
        CultureInfo.InvariantCulture)));
}
