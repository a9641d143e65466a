using System.Text.Json;
using Azure.Data.Tables;
using TofCloud.Functions.Common;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Queries;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;
using TofCloud.Pipeline.Summarising;

namespace TofCloud.Functions.Runs;

/// <summary>Copies a run's results into its Azure Tables, before anyone can see them.</summary>
internal sealed class TableLoader(
    StorageAccount storage, DatasetCatalog datasets, RunCatalog runs, TableBudget budget, ServiceOptions options, TimeProvider clock)
{
    private const string SparseWarning =
        "The matrix is so large that the query for one feature gives only the spectra in which it was detected. "
        + "The Parquet files have every cell, and so has the query with --tables compact.";

    public ServiceStep[] Steps =>
    [
        new("create tables", (_, _, _) => Task.FromResult(1), (run, context, _, token) => CreateAsync(run, context, token)),
        new("store cells", (run, context, token) => CountChunksAsync(run, context, ofCompact: true, token), StoreCellsAsync),
        new("load tables", CountAsync, LoadAsync, ServiceStep.FewAtOnce),
    ];

    private async Task CreateAsync(RunId id, RunContext context, CancellationToken cancellation)
    {
        RunSummary summary = await RunSummary.LoadAsync(context, cancellation);
        if (summary.Failed == summary.Spectra && (await datasets.GetAsync(id.Dataset, cancellation)).PublishedRun is int kept)
        {
            throw ServiceException.Conflict(
                $"No spectrum could be used, so run {kept} stays. {(summary.Failures is [var first, ..] ? first.Message : "")}");
        }

        RunEntity run = await RunOfAsync(id, context, cancellation);
        await budget.MakeRoomAsync(run, summary.Spectra, summary.Features, summary.Peaks, cancellation);
        await Task.WhenAll(ResultTables.Of(storage, run).Select(table => table.CreateIfNotExistsAsync(cancellation)));
        await using ParquetRows spectra = await OpenAsync(id, "spectra", cancellation);
        await using ParquetRows features = await OpenAsync(id, "features", cancellation);
        IEnumerable<string> warnings = run.HasCompactTables || IsDense(summary) ? summary.Warnings : [SparseWarning, .. summary.Warnings];
        RunSummary figures = summary with
        {
            Labs = [],
            Failures = [],
            Pooling = null,
            Comparison = null,
            Warnings = [.. warnings.Take(10).Select(ResultEntities.Shorten)],
        };
        var columns = new TableEntity
        {
            [nameof(RunEntity.LoadingSince)] = clock.GetUtcNow(),
            [nameof(RunEntity.Sources)] = (await context.PlanAsync(cancellation)).Sources,
            [nameof(RunEntity.ReusedSources)] = (await context.CatalogAsync(cancellation)).StoredSources,
            [nameof(RunEntity.Summary)] = JsonSerializer.Serialize(figures, SummaryJson.Default.RunSummary) is { Length: < 30_000 } json
                ? json
                : JsonSerializer.Serialize(figures with { Warnings = [] }, SummaryJson.Default.RunSummary),
            [nameof(RunEntity.SpectraColumns)] = JsonSerializer.Serialize(spectra.Columns.Take(ResultEntities.MostColumns)),
            [nameof(RunEntity.FeatureColumns)] = JsonSerializer.Serialize(features.Columns.Take(ResultEntities.MostColumns)),
        };
        await runs.MergeAsync(id, columns, cancellation);
    }

    private async Task StoreCellsAsync(RunId run, RunContext context, int chunk, CancellationToken cancellation) =>
        await run.Cells(storage).SaveAsync($"{chunk}", await CellChunk.OfAsync(context, chunk, cancellation), cancellation);

    /// <summary>A piece for each chunk of the full layout's cells, one for the features, and one for each row group of spectra.</summary>
    private async Task<int> CountAsync(RunId run, RunContext context, CancellationToken cancellation)
    {
        await using ParquetRows spectra = await OpenAsync(run, "spectra", cancellation);
        return await CountChunksAsync(run, context, ofCompact: false, cancellation) + 1 + spectra.Groups;
    }

    private async Task LoadAsync(RunId run, RunContext context, int piece, CancellationToken cancellation)
    {
        var tables = new ResultTables(storage, run);
        bool isCompact = (await RunOfAsync(run, context, cancellation)).HasCompactTables;
        int chunks = await CountChunksAsync(run, context, ofCompact: false, cancellation);
        if (piece < chunks)
        {
            CellChunk chunk = await CellChunk.OfAsync(context, piece, cancellation);
            (SpectrumCells, Measurement[])[] cells = [.. chunk.Spectra.Select(spectrum => (spectrum, chunk.CellsOf(spectrum)))];
            bool isDense = IsDense(await RunSummary.LoadAsync(context, cancellation));
            await tables.Measurements.UpsertAllAsync(ResultEntities.Measurements(cells, isDense), cancellation);
            await tables.Profiles.UpsertAllAsync(ResultEntities.Profiles(cells), cancellation);
        }
        else if (piece == chunks)
        {
            await CopyAsync(run, "features", tables.Features, ResultEntities.Feature, cancellation);
            await (isCompact ? CopyAsync(run, "labs", tables.Labs, ResultEntities.Lab, cancellation) : Task.CompletedTask);
        }
        else
        {
            // Neighbouring groups share a partition, which takes only a tenth of the rows that the account does.
            await using ParquetRows spectra = await OpenAsync(run, "spectra", cancellation);
            int group = FitSample.InSpreadOrder(spectra.Groups).ElementAt(piece - chunks - 1);
            OrderedDictionary<string, object?>[] rows = await spectra.ReadAsync(group, cancellation);
            long before = spectra.RowsBefore(group);
            IEnumerable<TableEntity> places =
                isCompact ? rows.Select((row, i) => ResultEntities.Chunk(row, (int)((before + i) / Catalog.SpectraPerChunk))) : [];
            await Task.WhenAll(
                tables.Spectra.UpsertAllAsync(ByPartition(rows.Select(ResultEntities.Spectrum)), cancellation),
                tables.Chunks.UpsertAllAsync(ByPartition(places), cancellation));
        }
    }

    private static IEnumerable<TableEntity> ByPartition(IEnumerable<TableEntity> entities) =>
        entities.OrderBy(entity => entity.PartitionKey, StringComparer.Ordinal);

    private async Task CopyAsync(
        RunId run, string name, TableClient table, Func<OrderedDictionary<string, object?>, TableEntity> entityOf, CancellationToken token)
    {
        await using ParquetRows rows = await OpenAsync(run, name, token);
        for (int group = 0; group < rows.Groups; group++)
        {
            await table.UpsertAllAsync((await rows.ReadAsync(group, token)).Select(entityOf), token);
        }
    }

    private bool IsDense(RunSummary summary) => options.IsDense(summary.Spectra, summary.Features);

    private Task<RunEntity> RunOfAsync(RunId run, RunContext context, CancellationToken cancellation) =>
        context.OnceAsync(nameof(RunEntity), () => runs.GetAsync(run, cancellation));

    /// <summary>Zero for a run of the other layout.</summary>
    private async Task<int> CountChunksAsync(RunId run, RunContext context, bool ofCompact, CancellationToken cancellation) =>
        (await RunOfAsync(run, context, cancellation)).HasCompactTables == ofCompact
            ? (await context.CatalogAsync(cancellation)).Chunks
            : 0;

    private async Task<ParquetRows> OpenAsync(RunId run, string table, CancellationToken cancellation) =>
        await ParquetRows.OpenAsync(await run.Results(storage).OpenAsync(table + ".parquet", cancellation), cancellation);
}
