using Azure;
using Azure.Data.Tables;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Functions.Datasets;

/// <summary>The <c>runs</c> table, with a partition for each dataset.</summary>
internal sealed class RunCatalog(StorageAccount storage)
{
    public Task<List<RunEntity>> ListAsync(string dataset, CancellationToken cancellation) =>
        storage.Runs.ListAsync<RunEntity>(TableKey.Of(dataset), cancellation);

    public async Task<List<RunEntity>> ListWithResultsAsync(DatasetEntity dataset, CancellationToken cancellation) =>
        (await ListAsync(dataset.Name, cancellation)).FindAll(run => run.State == RunState.Published || run.Number == dataset.PublishedRun);

    public Task<RunEntity?> FindAsync(RunId run, CancellationToken cancellation) =>
        storage.Runs.FindAsync<RunEntity>(TableKey.Of(run.Dataset), TableKey.Of(run.Number), cancellation);

    public async Task<RunEntity> GetAsync(RunId run, CancellationToken cancellation) =>
        await FindAsync(run, cancellation) ?? throw Missing(run);

    /// <summary>The run as users see it: also one that has no row yet, and published from the moment the dataset points to it.</summary>
    public async Task<RunEntity> DescribeAsync(DatasetEntity dataset, int number, CancellationToken cancellation)
    {
        var id = new RunId(dataset.Name, number);
        if (await FindAsync(id, cancellation) is { } run)
        {
            run.State = dataset.PublishedRun == number && run.State == RunState.Running ? RunState.Published : run.State;
            return run;
        }

        bool isWaiting = dataset.QueuedRun == number || dataset.ActiveRun == number;
        bool wasGivenOut = number > dataset.DeletedRuns && number <= dataset.LastRun;
        return wasGivenOut ? NewRow(id, isWaiting ? RunState.Queued : RunState.Cancelled) : throw Missing(id);
    }

    /// <summary>A run whose results are whole: the given one, or else the one that the dataset points to.</summary>
    public async Task<RunEntity> ReadableAsync(DatasetEntity dataset, int? number, CancellationToken cancellation)
    {
        int wanted = number ?? dataset.PublishedRun
            ?? throw ServiceException.NotFound($"'{dataset.Name}' has no results yet. 'tofcloud align' starts a run.");
        RunEntity run = await DescribeAsync(dataset, wanted, cancellation);
        if (run.FormatVersion > StorageAccount.FormatVersion)
        {
            throw ServiceException.Conflict(
                $"Run {run.Number} of '{run.Dataset}' has format version {run.FormatVersion}, "
                + $"and this TofCloud knows versions up to {StorageAccount.FormatVersion}. Update TofCloud.");
        }

        return run.State == RunState.Published
            ? run
            : throw ServiceException.NotFound(
                $"Run {run.Number} of '{run.Dataset}' has no results: it is {run.State.ToString().ToLowerInvariant()}.");
    }

    /// <summary>Adds the run with the dataset's configuration of this moment, unless it is there already.</summary>
    public Task BeginAsync(RunId id, DatasetEntity dataset, DateTimeOffset now, CancellationToken cancellation)
    {
        RunEntity run = NewRow(id, RunState.Running);
        run.CopyConfiguration(dataset);
        run.PreviousRun = dataset.ReferenceRun is null ? dataset.PublishedRun ?? dataset.NamingRun : null;
        (run.StartedAt, run.Version, run.Build) = (now, Versions.Product, Versions.Build);
        return storage.Runs.TryAddAsync(run, cancellation);
    }

    /// <summary>Sets some columns and leaves the others, so that writers of different columns need no ETag.</summary>
    public Task MergeAsync(RunId run, TableEntity columns, CancellationToken cancellation)
    {
        (columns.PartitionKey, columns.RowKey) = (TableKey.Of(run.Dataset), TableKey.Of(run.Number));
        return storage.Runs.UpdateEntityAsync(columns, ETag.All, TableUpdateMode.Merge, cancellation);
    }

    /// <summary>Chunks start roughly in order, so the latest to start tells how far the step is without a contended counter.</summary>
    public Task NoteProgressAsync(RunId run, string step, int chunk, int chunks, CancellationToken cancellation) => MergeAsync(
        run,
        new TableEntity { [nameof(RunEntity.Step)] = step, [nameof(RunEntity.Chunk)] = chunk, [nameof(RunEntity.Chunks)] = chunks },
        cancellation);

    private static RunEntity NewRow(RunId id, RunState state) => new()
    {
        PartitionKey = TableKey.Of(id.Dataset),
        RowKey = TableKey.Of(id.Number),
        Dataset = id.Dataset,
        Number = id.Number,
        State = state,
        FormatVersion = StorageAccount.FormatVersion,
    };

    private static ServiceException Missing(RunId run) => ServiceException.NotFound($"'{run.Dataset}' has no run {run.Number}.");
}
