using System.Text.Json;
using Azure.Data.Tables;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Queries;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;
using TofCloud.Pipeline.Summarising;

namespace TofCloud.Functions.Runs;

/// <summary>Copies a run's results into its Azure Tables, before anyone can see them.</summary>
internal sealed class TableLoader(
    StorageAccount storage, DatasetCatalog datasets, RunCatalog runs, RunContexts contexts, TableBudget budget, ServiceOptions options)
{
    // An entity has 252 properties of its own and 1 MiB, and a property 32,768 characters. The Parquet files have no such bounds.
    private const int MostColumns = 200;
    private const int LongestText = 2000;
    private const int MeasurementsPerProfileRow = 150;

    private const string SparseWarning =
        "The matrix is so large that the query for one feature gives only the spectra in which it was detected. "
        + "The Parquet files have every cell.";

    public async Task CreateAsync(RunId run, CancellationToken cancellation)
    {
        RunContext context = await ContextAsync(run, cancellation);
        RunSummary summary = await RunSummary.LoadAsync(context, cancellation);
        if (summary.Failed == summary.Spectra && (await datasets.GetAsync(run.Dataset, cancellation)).PublishedRun is int kept)
        {
            throw ServiceException.Conflict(
                $"No spectrum could be used, so run {kept} stays. {(summary.Failures is [var first, ..] ? first.Message : "")}");
        }

        await budget.MakeRoomAsync(run, summary.Spectra, summary.Features, summary.Peaks, cancellation);
        await Task.WhenAll(new ResultTables(storage, run).All.Select(table => table.CreateIfNotExistsAsync(cancellation)));
        await using ParquetRows spectra = await OpenAsync(run, "spectra", cancellation);
        await using ParquetRows features = await OpenAsync(run, "features", cancellation);
        IEnumerable<string> warnings = IsDense(summary) ? summary.Warnings : summary.Warnings.Prepend(SparseWarning);
        RunSummary figures = summary with
        {
            Labs = [],
            Failures = [],
            Pooling = null,
            Comparison = null,
            Warnings = [.. warnings.Take(10).Select(Shorten)],
        };
        var columns = new TableEntity
        {
            [nameof(RunEntity.Sources)] = (await context.PlanAsync(cancellation)).Sources,
            [nameof(RunEntity.ReusedSources)] = (await context.CatalogAsync(cancellation)).StoredSources,
            [nameof(RunEntity.Summary)] = JsonSerializer.Serialize(figures, SummaryJson.Default.RunSummary) is { Length: < 30_000 } json
                ? json
                : JsonSerializer.Serialize(figures with { Warnings = [] }, SummaryJson.Default.RunSummary),
            [nameof(RunEntity.SpectraColumns)] = JsonSerializer.Serialize(spectra.Columns.Take(MostColumns)),
            [nameof(RunEntity.FeatureColumns)] = JsonSerializer.Serialize(features.Columns.Take(MostColumns)),
        };
        await runs.MergeAsync(run, columns, cancellation);
    }

    /// <summary>A piece for each chunk of measurements, one for the features, and one for each row group of the spectra.</summary>
    public async Task<int> CountAsync(RunId run, CancellationToken cancellation)
    {
        await using ParquetRows spectra = await OpenAsync(run, "spectra", cancellation);
        return await ChunksAsync(run, cancellation) + 1 + spectra.Groups;
    }

    public async Task LoadAsync(RunId run, int piece, CancellationToken cancellation)
    {
        var tables = new ResultTables(storage, run);
        int chunks = await ChunksAsync(run, cancellation);
        if (piece < chunks)
        {
            RunContext context = await ContextAsync(run, cancellation);
            List<(MatrixRow, Measurement[])> spectra = await Measurement.OfChunkAsync(context, piece, cancellation);
            await tables.Measurements.UpsertAllAsync(
                MeasurementEntities(spectra, IsDense(await RunSummary.LoadAsync(context, cancellation))), cancellation);
            await tables.Profiles.UpsertAllAsync(ProfileEntities(spectra), cancellation);
        }
        else if (piece == chunks)
        {
            await using ParquetRows features = await OpenAsync(run, "features", cancellation);
            for (int group = 0; group < features.Groups; group++)
            {
                await tables.Features.UpsertAllAsync((await features.ReadAsync(group, cancellation)).Select(FeatureEntity), cancellation);
            }
        }
        else
        {
            await using ParquetRows spectra = await OpenAsync(run, "spectra", cancellation);
            IEnumerable<TableEntity> entities = (await spectra.ReadAsync(piece - chunks - 1, cancellation)).Select(SpectrumEntity);
            await tables.Spectra.UpsertAllAsync(entities.OrderBy(entity => entity.PartitionKey, StringComparer.Ordinal), cancellation);
        }
    }

    private static TableEntity SpectrumEntity(OrderedDictionary<string, object?> row) =>
        EntityOf(TableKey.Of((string)row["status"]!, (string)row["lab"]!), TableKey.Of((string)row["path"]!), row);

    // Without a calibration, features lie on flight time and have no m/z.
    private static TableEntity FeatureEntity(OrderedDictionary<string, object?> row)
    {
        string key = ResultTables.MzKey(row["mz"] as double? ?? 0) + TableKey.Separator + TableKey.Of((string)row["feature"]!);
        return EntityOf(ResultTables.FeaturePartition, key, row);
    }

    private static TableEntity EntityOf(string partition, string key, OrderedDictionary<string, object?> row)
    {
        var entity = new TableEntity(partition, key);
        foreach ((string column, object? value) in row.Take(MostColumns).Where(cell => cell.Value is not null))
        {
            entity[ResultTables.PropertyOf(column)] = value is string text ? Shorten(text) : value;
        }

        return entity;
    }

    private static IEnumerable<TableEntity> MeasurementEntities(List<(MatrixRow Spectrum, Measurement[] Cells)> spectra, bool isDense) =>
        from row in spectra
        let key = TableKey.Of(row.Spectrum.Lab, row.Spectrum.Path)
        from cell in row.Cells
        where isDense || cell.Detected
        group (row.Spectrum, key, cell) by cell.Feature into feature
        let partition = TableKey.Of(feature.Key)
        from entry in feature
        select new TableEntity(partition, entry.key)
        {
            ["feature"] = feature.Key,
            ["path"] = entry.Spectrum.Path,
            ["lab"] = entry.Spectrum.Lab,
            ["sample"] = Shorten(entry.Spectrum.Sample),
            ["intensity"] = entry.cell.Intensity,
            ["detected"] = entry.cell.Detected,
            ["mz"] = entry.cell.Mz,
            ["mz_sigma"] = entry.cell.MzSigma,
            ["snr"] = entry.cell.Snr,
        };

    // A spectrum without measurements still gets a row, which tells it from one that does not exist.
    private static IEnumerable<TableEntity> ProfileEntities(List<(MatrixRow Spectrum, Measurement[] Cells)> spectra) =>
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

    private static string Shorten(string text) => text.Length <= LongestText
        ? text
        : string.Concat(text.AsSpan(0, LongestText - (char.IsHighSurrogate(text[LongestText - 1]) ? 1 : 0)), "…");

    private bool IsDense(RunSummary summary) => options.IsDense(summary.Spectra, summary.Features);

    private Task<RunContext> ContextAsync(RunId run, CancellationToken cancellation) =>
        contexts.GetAsync(run, isLastTry: false, cancellation);

    private async Task<int> ChunksAsync(RunId run, CancellationToken cancellation) =>
        (await (await ContextAsync(run, cancellation)).CatalogAsync(cancellation)).Chunks;

    private async Task<ParquetRows> OpenAsync(RunId run, string table, CancellationToken cancellation)
    {
        Stream file = await run.Results(storage).Blob(table + ".parquet").OpenReadAsync(cancellationToken: cancellation);
        return await ParquetRows.OpenAsync(file, cancellation);
    }
}
