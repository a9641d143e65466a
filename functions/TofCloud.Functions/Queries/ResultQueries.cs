using System.Text.Json;
using System.Text.Json.Nodes;
using Azure;
using Azure.Data.Tables;
using TofCloud.Functions.Access;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Measuring;

namespace TofCloud.Functions.Queries;

/// <summary>One page of one published run.</summary>
/// <param name="Paths">When given, only rows of these spectra are wanted.</param>
internal sealed record PageRequest(RunEntity Run, int Limit, Cursor From, IReadOnlySet<string>? Paths = null);

/// <summary>The queries. Each reads ranges of keys, and users' text reaches a filter only as an escaped key.</summary>
internal sealed class ResultQueries(StorageAccount storage)
{
    public static readonly string[] Statuses = ["ok", "flagged", "failed"];

    /// <summary>The table service's own largest page.</summary>
    public const int LargestPage = 1000;

    // Where few rows match, a page ends early rather than keep its caller waiting.
    private const int MostCallsPerPage = 50;

    private const string EveryRow = "PartitionKey gt ''";

    // The character after the separator, which therefore ends the range of all keys with one first part.
    private const char Beyond = (char)(TableKey.Separator + 1);

    public Task<RowPage> FeaturesAsync(PageRequest page, double? mzMin, double? mzMax, CancellationToken cancellation)
    {
        (double low, double high) = (mzMin ?? 0, mzMax ?? double.MaxValue);
        (string from, string before) = (ResultTables.MzKey(low), ResultTables.MzKey(high) + Beyond);
        string filter = TableClient.CreateQueryFilter(
            $"PartitionKey eq {ResultTables.FeaturePartition} and RowKey ge {from} and RowKey lt {before}");

        // Keys are rounded, so the rows at either end are checked against the exact m/z.
        bool IsInside(TableEntity row) => (mzMin ?? mzMax) is null || (row.GetDouble("mz") is double mz && mz >= low && mz <= high);
        return ReadAsync(TablesOf(page).Features, [filter], IsInside, ColumnsOf(page.Run.FeatureColumns), page, cancellation);
    }

    public async Task<RowPage> SpectraAsync(PageRequest page, string? lab, string? status, Caller caller, CancellationToken cancellation)
    {
        lab = caller.Narrow(lab);
        string[] filters = Array.ConvertAll(status is null ? Statuses : [status], part => lab is null
            ? TableClient.CreateQueryFilter($"PartitionKey gt {part + TableKey.Separator} and PartitionKey lt {part + Beyond}")
            : TableClient.CreateQueryFilter($"PartitionKey eq {TableKey.Of(part, lab)}"));
        RowPage found = await ReadAsync(TablesOf(page).Spectra, filters, _ => true, ColumnsOf(page.Run.SpectraColumns), page, cancellation);
        foreach (JsonObject row in found.Rows.Where(row => caller.Lab is not null && row["message"] is not null))
        {
            row["message"] = SpectrumRow.MessageFor(caller.Lab!, (string)row["message"]!);
        }

        return found;
    }

    public async Task<RowPage> FeatureAsync(PageRequest page, string feature, string? lab, CancellationToken cancellation)
    {
        RowPage? rows = await (page.Run.HasCompactTables
            ? CompactFeatureAsync(page, feature, lab, cancellation)
            : FullFeatureAsync(page, feature, lab, cancellation));
        return rows
            ?? throw ServiceException.NotFound(
                $"Run {page.Run.Number} has no measurement of a feature '{Names.Printable(feature)}'. "
                + "'tofcloud query features' lists the names.");
    }

    public async Task<RowPage> SpectrumAsync(PageRequest page, string path, Caller caller, CancellationToken cancellation)
    {
        ResultTables tables = TablesOf(page);
        (string Lab, TableEntity[] Cells)? found = await (page.Run.HasCompactTables
            ? new CompactCells(storage, page.Run.Id()).OfSpectrumAsync(path, cancellation)
            : ProfileAsync(tables.Profiles, path, cancellation));

        // Another laboratory's spectrum looks like none at all, so that its names cannot be probed.
        if (found is not (string lab, TableEntity[] cells) || !caller.MayRead(lab))
        {
            throw ServiceException.NotFound(
                $"Run {page.Run.Number} has no spectrum '{Names.Printable(path)}' in its matrix that this token may read. "
                + "'tofcloud query spectra' lists the paths.");
        }

        JsonObject[] rows = Array.ConvertAll(cells, cell => RowOf(Measurement.Columns, column => NodeOf(cell[column])));
        int end = (int)Math.Min((long)page.From.Position + page.Limit, rows.Length);
        Cursor? next = end < rows.Length ? page.From with { Position = end } : null;
        return new RowPage(page.Run.Number, Measurement.Columns, rows[Math.Min(page.From.Position, end)..end], next?.ToString());
    }

    private static async Task<(string Lab, TableEntity[] Cells)?> ProfileAsync(
        TableClient profiles, string path, CancellationToken cancellation)
    {
        string filter = $"{TableClient.CreateQueryFilter($"PartitionKey eq {ResultTables.ProfilePartition(path)}")} and {RowsUnder(path)}";
        List<TableEntity> parts = await profiles.QueryAsync<TableEntity>(filter, cancellationToken: cancellation).ToListAsync(cancellation);
        TableEntity[] cells =
        [
            .. from part in parts
               from cell in JsonSerializer.Deserialize<Measurement[]>(part.GetString("measurements"), ApiJson.Options)!
               select cell.ToEntity(part.GetString("path"), part.GetString("lab"), part.GetString("sample")),
        ];
        return parts is [var first, ..] ? (first.GetString("lab"), cells) : null;
    }

    private static string RowsUnder(string firstPart) => TableClient.CreateQueryFilter(
        $"RowKey gt {TableKey.Of(firstPart) + TableKey.Separator} and RowKey lt {TableKey.Of(firstPart) + Beyond}");

    private static string[] ColumnsOf(string? json) => JsonSerializer.Deserialize<string[]>(json ?? "[]")!;

    /// <param name="join">Turns the rows that were kept into those that are given.</param>
    private static async Task<RowPage> ReadAsync(
        TableClient table,
        string[] filters,
        Func<TableEntity, bool> keep,
        string[] columns,
        PageRequest page,
        CancellationToken cancellation,
        Func<TableEntity[], Task<IEnumerable<TableEntity>>>? join = null)
    {
        Dictionary<string, string> properties = columns.ToDictionary(column => column, ResultTables.PropertyOf);
        List<JsonObject> rows = [];
        Cursor at = page.From;

        // The service may end a page early, even with no row in it; only a missing token ends a range.
        for (int call = 0; call < MostCallsPerPage && rows.Count < page.Limit && at.Position < filters.Length; call++)
        {
            int room = page.Limit - rows.Count;
            Page<TableEntity> found = await table
                .QueryAsync<TableEntity>(filters[at.Position], page.Paths is null ? room : LargestPage, cancellationToken: cancellation)
                .AsPages(at.Continuation)
                .FirstAsync(cancellation);
            TableEntity[] kept =
                [.. found.Values.Where(entity => keep(entity) && page.Paths?.Contains(entity.GetString("path")) != false)];
            TableEntity[] matches = [.. (join is null ? kept : await join(kept)).Skip(at.Skip)];
            rows.AddRange(matches.Take(room).Select(entity => RowOf(columns, column => NodeOf(entity[properties[column]]))));
            at = matches.Length > room
                ? at with { Skip = at.Skip + room }
                : new Cursor(at.Run, at.Position + (found.ContinuationToken is null ? 1 : 0), found.ContinuationToken);
        }

        return new RowPage(page.Run.Number, columns, rows, at.Position < filters.Length ? at.ToString() : null);
    }

    private static JsonObject RowOf(string[] columns, Func<string, JsonNode?> valueOf) =>
        new(columns.Select(column => KeyValuePair.Create(column, valueOf(column))));

    private static JsonNode? NodeOf(object? value) => value switch
    {
        string text => text,
        double real => real,
        int whole => whole,
        long whole => whole,
        bool flag => flag,
        _ => null,
    };

    private async Task<RowPage?> FullFeatureAsync(PageRequest page, string feature, string? lab, CancellationToken cancellation)
    {
        string all = TableClient.CreateQueryFilter($"PartitionKey eq {TableKey.Of(feature)}");
        TableClient table = TablesOf(page).Measurements;
        string filter = lab is null ? all : $"{all} and {RowsUnder(lab)}";
        RowPage rows = await ReadAsync(table, [filter], _ => true, Measurement.Columns, page, cancellation);
        bool exists = rows.Rows.Count > 0
            || await table.QueryAsync<TableEntity>(all, maxPerPage: 1, cancellationToken: cancellation).AnyAsync(cancellation);
        return exists ? rows : null;
    }

    private async Task<RowPage?> CompactFeatureAsync(PageRequest page, string feature, string? lab, CancellationToken cancellation)
    {
        TableClient table = TablesOf(page).Chunks;
        var cells = new CompactCells(storage, page.Run.Id());
        string filter = lab is null ? EveryRow : TableClient.CreateQueryFilter($"PartitionKey eq {ResultTables.ChunkPartition(lab)}");
        Task<IEnumerable<TableEntity>> JoinAsync(TableEntity[] spectra) => cells.OfFeatureAsync(feature, spectra, cancellation);
        return await cells.HasFeatureAsync(feature, cancellation)
            ? await ReadAsync(table, [filter], _ => true, Measurement.Columns, page, cancellation, JoinAsync)
            : null;
    }

    private ResultTables TablesOf(PageRequest page) => page.Run.TablesFreed != true
        ? new(storage, page.Run.Id())
        : throw ServiceException.NotFound(
            $"The tables of run {page.Run.Number} were freed to make room for later runs. "
            + $"'tofcloud download --run {page.Run.Number}' fetches all of its results.");
}
