using System.Globalization;
using Azure.Data.Tables;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;

namespace TofCloud.Functions.Queries;

/// <summary>
/// The Azure Tables of one run, and their keys. With tables of its own a run is invisible until it is
/// published, and is pruned by a few calls however many rows it has.
/// </summary>
internal sealed class ResultTables(StorageAccount storage, RunId run)
{
    public const string FeaturePartition = "feature", LabPartition = "lab";

    /// <summary>Partition <c>status:lab</c>, row <c>path</c>.</summary>
    public TableClient Spectra => Table(nameof(Spectra));

    /// <summary>One partition, rows in order of m/z.</summary>
    public TableClient Features => Table(nameof(Features));

    /// <summary>Partition <c>feature</c>, row <c>lab:path</c>.</summary>
    public TableClient Measurements => Table(nameof(Measurements));

    /// <summary>The measurements again, packed by spectrum: partition the path's first part, row <c>path:number</c>.</summary>
    public TableClient Profiles => Table(nameof(Profiles));

    /// <summary>In the compact layout: one partition, row <c>lab</c>.</summary>
    public TableClient Labs => Table(nameof(Labs));

    /// <summary>In the compact layout, which <see cref="CellChunk"/> holds a spectrum: partition <c>lab:</c>, row <c>path</c>.</summary>
    public TableClient Chunks => Table(nameof(Chunks));

    /// <summary>Those of both layouts.</summary>
    public IEnumerable<TableClient> All => [Spectra, Features, Measurements, Profiles, Labs, Chunks];

    /// <summary>Those of the run's layout.</summary>
    public static TableClient[] Of(StorageAccount storage, RunEntity run)
    {
        var tables = new ResultTables(storage, run.Id());
        TableClient[] own = run.HasCompactTables ? [tables.Labs, tables.Chunks] : [tables.Measurements, tables.Profiles];
        return [tables.Spectra, tables.Features, .. own];
    }

    // With the separator, spectra come in the order that they have among the measurements.
    public static string ChunkPartition(string lab) => TableKey.Of(lab) + TableKey.Separator;

    /// <summary>An m/z that sorts as text.</summary>
    public static string MzKey(double mz) => Math.Clamp(mz, 0, 99_999_999).ToString("00000000.0000", CultureInfo.InvariantCulture);

    public static string ProfilePartition(string path) => TableKey.Of(path.Split('/')[0]);

    /// <summary>
    /// A column's name as a property. Sheet columns can be called anything, while a property must be
    /// an identifier that the service has not taken.
    /// </summary>
    public static string PropertyOf(string column)
    {
        string plain = string.Concat(column.Take(100).Select(character => char.IsAsciiLetterOrDigit(character) ? character : '_'));
        bool isTaken = column.ToLowerInvariant() is "partitionkey" or "rowkey" or "timestamp" or "etag";
        bool isIdentifier = plain == column && column.Length > 0 && char.IsAsciiLetter(column[0]);
        return isIdentifier && !isTaken ? column : $"_{plain}_{TableKey.Hash(column, 6)}";
    }

    // Table names are letters and digits and ignore case, so the hash is what tells datasets apart.
    private TableClient Table(string kind) => storage.Tables.GetTableClient(string.Create(
        CultureInfo.InvariantCulture,
        $"{kind}{run.Number}Of{string.Concat(run.Dataset.Where(char.IsAsciiLetterOrDigit).Take(24))}{TableKey.Hash(run.Dataset, 12)}"));
}
