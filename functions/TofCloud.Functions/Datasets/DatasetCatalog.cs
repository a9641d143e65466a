using System.Collections.Concurrent;
using Azure;
using Azure.Data.Tables;
using TofCloud.Functions.Common;
using TofCloud.Functions.Storage;

namespace TofCloud.Functions.Datasets;

/// <summary>
/// The <c>datasets</c> table. Every upload touches a change row of its dataset; that is a row of its own,
/// so that a stream of uploads cannot starve a guarded write to the dataset's row.
/// </summary>
internal sealed class DatasetCatalog(StorageAccount storage, TimeProvider clock)
{
    private const string DatasetPartition = "dataset";
    private const string ChangePartition = "change";
    private const string DeletedPartition = "deleted";

    private static readonly TimeSpan ShortestBetweenEvents = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<string, (ETag Dataset, DateTimeOffset At)> lastEvents = new();

    public Task<List<DatasetEntity>> ListAsync(CancellationToken cancellation) =>
        storage.Datasets.ListAsync<DatasetEntity>(DatasetPartition, cancellation);

    public Task<DatasetEntity?> FindAsync(string name, CancellationToken cancellation) =>
        storage.Datasets.FindAsync<DatasetEntity>(DatasetPartition, TableKey.Of(name), cancellation);

    public async Task<DatasetEntity> GetAsync(string name, CancellationToken cancellation) =>
        await FindAsync(Names.Dataset(name), cancellation) ?? throw Missing(name);

    public async Task<DatasetEntity> GetOrAddAsync(string name, CancellationToken cancellation)
    {
        if (await FindAsync(Names.Dataset(name), cancellation) is { } dataset)
        {
            return dataset;
        }

        DatasetEntity added =
            await storage.Datasets.FindAsync<DatasetEntity>(DeletedPartition, TableKey.Hash(name, 32), cancellation) ?? new();
        (added.PartitionKey, added.RowKey, added.Name) = (DatasetPartition, TableKey.Of(name), name);
        await storage.Datasets.TryAddAsync(added, cancellation);
        return await GetAsync(name, cancellation);
    }

    /// <summary>
    /// Leaves a row without the name, from which a later dataset of that name goes on counting its runs. A number that was used
    /// again would meet the old run's context in a host's memory, and tables that Azure is still deleting.
    /// </summary>
    public async Task DeleteAsync(DatasetEntity dataset, CancellationToken cancellation)
    {
        var remainder = new DatasetEntity
        {
            PartitionKey = DeletedPartition,
            RowKey = TableKey.Hash(dataset.Name, 32),
            LastRun = dataset.LastRun,
            DeletedRuns = dataset.LastRun,
            HasWithdrawals = dataset.HasWithdrawals,
        };
        await storage.Datasets.UpsertEntityAsync(remainder, TableUpdateMode.Replace, cancellation);
        await storage.Datasets.DeleteEntityAsync(ChangePartition, dataset.RowKey, cancellationToken: cancellation);
        await storage.Datasets.DeleteEntityAsync(DatasetPartition, dataset.RowKey, cancellationToken: cancellation);
    }

    /// <inheritdoc cref="TableAccess.ChangeAsync"/>
    public async Task<DatasetEntity> ChangeAsync(string name, Func<DatasetEntity, bool> change, CancellationToken cancellation) =>
        await storage.Datasets.ChangeAsync(DatasetPartition, TableKey.Of(name), change, cancellation) ?? throw Missing(name);

    /// <summary>Makes the next run work even if files and settings are those of the published one.</summary>
    public Task ForgetFingerprintAsync(string name, CancellationToken cancellation) => ChangeAsync(
        name,
        dataset =>
        {
            bool hadOne = dataset.PublishedFingerprint is not null;
            dataset.PublishedFingerprint = null;
            return hadOne;
        },
        cancellation);

    /// <summary>Starts the dataset's quiet time anew.</summary>
    public async Task NoteChangeAsync(string name, CancellationToken cancellation) =>
        await NoteChangeAsync(await GetOrAddAsync(name, cancellation), cancellation);

    public Task NoteChangeAsync(DatasetEntity dataset, CancellationToken cancellation) =>
        storage.Datasets.UpsertEntityAsync(new TableEntity(ChangePartition, dataset.RowKey), TableUpdateMode.Merge, cancellation);

    /// <summary>The same for a change of which the blob trigger tells, which shows that events arrive.</summary>
    /// <param name="dataset">As it was read after the file had arrived.</param>
    public async Task NoteEventAsync(DatasetEntity dataset, CancellationToken cancellation)
    {
        // While the dataset's row stands still no run begins, so the last note is unseen and serves this file too.
        DateTimeOffset now = clock.GetUtcNow();
        (ETag rowThen, DateTimeOffset then) = lastEvents.GetValueOrDefault(dataset.Name);
        if (dataset.ActiveRun is not null || rowThen != dataset.ETag || now - then >= ShortestBetweenEvents)
        {
            var change = new TableEntity(ChangePartition, dataset.RowKey) { [nameof(DatasetChange.LastEventAt)] = now };
            await storage.Datasets.UpsertEntityAsync(change, TableUpdateMode.Merge, cancellation);
            lastEvents[dataset.Name] = (dataset.ETag, now);
        }
    }

    public async Task<DatasetChange?> LastChangeAsync(string name, CancellationToken cancellation) =>
        await storage.Datasets.FindAsync<TableEntity>(ChangePartition, TableKey.Of(name), cancellation) is { } row
            ? DatasetChange.Of(row)
            : null;

    /// <summary>Each dataset with the change that no run has seen yet, if there is one.</summary>
    public async Task<List<(DatasetEntity Dataset, DatasetChange? Unseen)>> ListWithChangesAsync(CancellationToken cancellation)
    {
        Dictionary<string, DatasetChange> changes = (await storage.Datasets.ListAsync<TableEntity>(ChangePartition, cancellation))
            .ToDictionary(row => row.RowKey, DatasetChange.Of);
        DatasetChange? UnseenBy(DatasetEntity dataset) => changes.GetValueOrDefault(dataset.RowKey)?.UnlessSeenBy(dataset);
        return [.. (await ListAsync(cancellation)).Select(dataset => (dataset, UnseenBy(dataset)))];
    }

    public static ServiceException Missing(string name) => ServiceException.NotFound(
        $"There is no dataset '{name}'. A dataset begins with its first upload; 'tofcloud status' lists those that exist.");
}

/// <summary>Changes are told apart by ETag, so no two clocks are ever compared to decide whether one was seen.</summary>
internal sealed record DatasetChange(string Tag, DateTimeOffset At, DateTimeOffset? LastEventAt)
{
    public static DatasetChange Of(TableEntity row) =>
        new(row.ETag.ToString(), row.Timestamp!.Value, row.GetDateTimeOffset(nameof(LastEventAt)));

    public DatasetChange? UnlessSeenBy(DatasetEntity dataset) => Tag == dataset.SeenChange ? null : this;
}
