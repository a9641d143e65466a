using System.Text.Json;
using Azure.Data.Tables;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Storage;

namespace TofCloud.Functions.Queries;

/// <summary>Turns results into the rows of <see cref="ResultTables"/>.</summary>
internal static class ResultEntities
{
    // An entity has 252 properties of its own and 1 MiB, and a property 32,768 characters. The Parquet files have no such bounds.
    public const int MostColumns = 200;
    private const int LongestText = 2000;
    private const int MeasurementsPerProfileRow = 150;

    public static TableEntity Spectrum(OrderedDictionary<string, object?> row) =>
        EntityOf(TableKey.Of((string)row["status"]!, (string)row["lab"]!), TableKey.Of((string)row["path"]!), row);

    // Without a calibration, features lie on flight time and have no m/z.
    public static TableEntity Feature(OrderedDictionary<string, object?> row)
    {
        string key = ResultTables.MzKey(row["mz"] as double? ?? 0) + TableKey.Separator + TableKey.Of((string)row["feature"]!);
        return EntityOf(ResultTables.FeaturePartition, key, row);
    }

    public static TableEntity Lab(OrderedDictionary<string, object?> row) =>
        EntityOf(ResultTables.LabPartition, TableKey.Of((string)row["lab"]!), row);

    public static TableEntity Chunk(OrderedDictionary<string, object?> spectrum, int chunk) =>
        new(ResultTables.ChunkPartition((string)spectrum["lab"]!), TableKey.Of((string)spectrum["path"]!))
        {
            ["path"] = spectrum["path"],
            ["lab"] = spectrum["lab"],
            ["sample"] = Shorten(spectrum["sample"] as string ?? ""),
            [CompactCells.ChunkColumn] = chunk,
        };

    public static IEnumerable<TableEntity> Measurements((SpectrumCells Spectrum, Measurement[] Cells)[] spectra, bool isDense) =>
        from row in spectra
        let key = TableKey.Of(row.Spectrum.Lab, row.Spectrum.Path)
        from cell in row.Cells
        where isDense || cell.Detected
        group (row.Spectrum, key, cell) by cell.Feature into feature
        let partition = TableKey.Of(feature.Key)
        from entry in feature
        select new TableEntity(entry.cell.ToEntity(entry.Spectrum.Path, entry.Spectrum.Lab, Shorten(entry.Spectrum.Sample)))
        {
            PartitionKey = partition,
            RowKey = entry.key,
        };

    // A spectrum without measurements still gets a row, which tells it from one that does not exist.
    public static IEnumerable<TableEntity> Profiles((SpectrumCells Spectrum, Measurement[] Cells)[] spectra) =>
        from row in spectra
        from part in row.Cells.Chunk(MeasurementsPerProfileRow).DefaultIfEmpty([]).Index()
        select new TableEntity(
            ResultTables.ProfilePartition(row.Spectrum.Path), TableKey.Of(row.Spectrum.Path) + TableKey.Separator + TableKey.Of(part.Index))
        {
            ["path"] = row.Spectrum.Path,
            ["lab"] = row.Spectrum.Lab,
            ["sample"] = Shorten(row.Spectrum.Sample),
            ["measurements"] = JsonSerializer.Serialize(part.Item, ApiJson.Options),
        };

    public static string Shorten(string text) => text.Length <= LongestText
        ? text
        : string.Concat(text.AsSpan(0, LongestText - (char.IsHighSurrogate(text[LongestText - 1]) ? 1 : 0)), "…");

    private static TableEntity EntityOf(string partition, string key, OrderedDictionary<string, object?> row)
    {
        var entity = new TableEntity(partition, key);
        foreach ((string column, object? value) in row.Take(MostColumns).Where(cell => cell.Value is not null))
        {
            entity[ResultTables.PropertyOf(column)] = value is string text ? Shorten(text) : value;
        }

        return entity;
    }
}
