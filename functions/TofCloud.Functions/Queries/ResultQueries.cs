using System.Text.Json;
using System.Text.Json.Nodes;
using Azure;
using Azure.Data.Tables;
using TofCloud.Functions.Access;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;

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

    public Task<RowPage> SpectraAsync(PageRequest page, string? lab, string? status, CancellationToken cancellation)
    {
        string[] filters = Array.ConvertAll(status is null ? Statuses : [status], part => lab is null
            ? TableClient.CreateQueryFilter($"PartitionKey gt {part + TableKey.Separator} and PartitionKey lt {part + Beyond}")
            : TableClient.CreateQueryFilter($"PartitionKey eq {TableKey.Of(part, lab)}"));
        return ReadAsync(TablesOf(page).Spectra, filters, _ => true, ColumnsOf(page.Run.SpectraColumns), page, cancellation);
    }

    public async Task<RowPage> FeatureAsync(PageRequest page, string feature, string? lab, CancellationToken cancellation)
    {
        string all = TableClient.CreateQueryFilter($"PartitionKey eq {TableKey.Of(feature)}");
        TableClient table = TablesOf(page).Measurements;
        string filter = lab is null ? all : $"{all} and {RowsUnder(lab)}";
        RowPage rows = await ReadAsync(table, [filter], _ => true, Measurement.Columns, page, cancellation);
        bool exists = rows.Rows.Count > 0
            || await table.QueryAsync<TableEntity>(all, maxPerPage: 1, cancellationToken: cancellation).AnyAsync(cancellation);
        return exists
            ? rows
            : throw ServiceException.NotFound(
                $"Run {page.Run.Number} has no measurement of a feature '{Names.Printable(feature)}'. "
                + "'tofcloud query features' lists the names.");
    }

    public async Task<RowPage> SpectrumAsync(PageRequest page, string path, Caller caller, CancellationToken cancellation)
    {
        string filter = $"{TableClient.CreateQueryFilter($"PartitionKey eq {ResultTables.ProfilePartition(path)}")} and {RowsUnder(path)}";
        TableClient profiles = TablesOf(page).Profiles;
        List<TableEntity> parts = await profiles.QueryAsync<TableEntity>(filter, cancellationToken: cancellation).ToListAsync(cancellation);

        // Another laboratory's spectrum looks like none at all, so that its names cannot be probed.
        if (parts.Count == 0 || !caller.MayRead(parts[0].GetString("lab")))
        {
            throw ServiceException.NotFound(
                $"Run {page.Run.Number} has no spectrum '{Names.Printable(path)}' in its matrix that this token may read. "
                + "'tofcloud query spectra' lists the paths.");
        }

        JsonObject[] rows =
        [
            .. from part in parts
               from cell in JsonNode.Parse(part.GetString("measurements"))!.AsArray()
               select RowOf(Measurement.Columns, column => cell[column]?.DeepClone() ?? NodeOf(part[column])),
        ];
        int end = (int)Math.Min((long)page.From.Position + page.Limit, rows.Length);
        Cursor? next = end < rows.Length ? page.From with { Position = end } : null;
        return new RowPage(page.Run.Number, Measurement.Columns, rows[Math.Min(page.From.Position, end)..end], next?.ToString());
    }

    private static string RowsUnder(string firstPart) => TableClient.CreateQueryFilter(
        $"RowKey gt {TableKey.Of(firstPart) + TableKey.Separator} and RowKey lt {TableKey.Of(firstPart) + Beyond}");

    private static string[] ColumnsOf(string? json) => JsonSerializer.Deserialize<string[]>(json ?? "[]")!;

    private static async Task<RowPage> ReadAsync(
        TableClient table,
        string[] filters,
        Func<TableEntity, bool> keep,
        string[] columns,
        PageRequest page,
        CancellationToken cancellation)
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
            TableEntity[] matches =
                [.. found.Values.Where(entity => keep(entity) && page.Paths?.Contains(entity.GetString("path")) != false).Skip(at.Skip)];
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

    private ResultTables TablesOf(PageRequest page) => page.Run.TablesFreed != true
        ? new(storage, page.Run.Id())
        : throw ServiceException.NotFound(
            $"The tables of run {page.Run.Number} were freed to make room for later runs. "
            + $"'tofcloud download --run {page.Run.Number}' fetches all of its results.");
}
