using Azure.Data.Tables;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Queries;

/// <summary>Makes the rows that the full layout stores from the blobs of the compact one. It serves one request.</summary>
internal sealed class CompactCells(StorageAccount storage, RunId run)
{
    public const string ChunkColumn = "chunk";

    public async Task<bool> HasFeatureAsync(string feature, CancellationToken cancellation) =>
        (await ReadAsync(0, cancellation)).Features.Contains(feature);

    /// <param name="spectra">Rows of <see cref="ResultTables.Chunks"/>.</param>
    /// <returns>In their order, without those whose cell is null.</returns>
    public async Task<IEnumerable<TableEntity>> OfFeatureAsync(string feature, TableEntity[] spectra, CancellationToken cancellation)
    {
        var cells = new TableEntity?[spectra.Length];
        await Parallel.ForEachAsync(spectra.Index().GroupBy(row => ChunkOf(row.Item)), cancellation, async (rows, token) =>
        {
            CellChunk chunk = await ReadAsync(rows.Key, token);
            int column = Array.IndexOf(chunk.Features, feature);
            Dictionary<string, SpectrumCells> byPath = chunk.Spectra.ToDictionary(spectrum => spectrum.Path, StringComparer.Ordinal);
            foreach ((int index, TableEntity row) in rows)
            {
                bool isInMatrix = byPath.TryGetValue(row.GetString("path"), out SpectrumCells? spectrum);
                cells[index] = isInMatrix && column >= 0 ? EntityOf(chunk.CellOf(spectrum!, column), row) : null;
            }
        });
        return cells.OfType<TableEntity>();
    }

    /// <returns>Null when the matrix has no such spectrum.</returns>
    public async Task<(string Lab, TableEntity[] Cells)?> OfSpectrumAsync(string path, CancellationToken cancellation)
    {
        TableClient chunks = new ResultTables(storage, run).Chunks;
        (string usualPartition, string key) = (ResultTables.ChunkPartition(path.Split('/')[0]), TableKey.Of(path));

        // Only a sheet that names another laboratory makes it search the table.
        TableEntity? row = await chunks.FindAsync<TableEntity>(usualPartition, key, cancellation)
            ?? await chunks.QueryAsync<TableEntity>(TableClient.CreateQueryFilter($"RowKey eq {key}"), cancellationToken: cancellation)
                .FirstOrDefaultAsync(cancellation);
        CellChunk? chunk = row is null ? null : await ReadAsync(ChunkOf(row), cancellation);
        return chunk?.Spectra.FirstOrDefault(spectrum => spectrum.Path == path) is { } found
            ? (found.Lab, [.. chunk.CellsOf(found).Select(cell => EntityOf(cell, row!)!)])
            : null;
    }

    private static int ChunkOf(TableEntity row) => row.GetInt32(ChunkColumn)!.Value;

    private static TableEntity? EntityOf(Measurement? cell, TableEntity row) =>
        cell?.ToEntity(row.GetString("path"), row.GetString("lab"), row.GetString("sample"));

    private Task<CellChunk> ReadAsync(int chunk, CancellationToken cancellation) =>
        run.Cells(storage).LoadAsync<CellChunk>($"{chunk}", cancellation);
}
