using System.Security.Cryptography;
using System.Text.Json;
using Azure.Data.Tables;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using static System.FormattableString;

namespace TofCloud.Functions.Erasing;

/// <summary>In the order in which they come. Each can be repeated after a crash.</summary>
internal enum ErasureStage
{
    /// <summary>It waits for the dataset's earlier erasures, and stops the active run.</summary>
    Stop,

    /// <summary>Raw files and sheet rows go.</summary>
    Erase,

    /// <summary>It waits for the run without them. Until then readers have the previous run, and the new one inherits its names.</summary>
    Align,

    /// <summary>The runs that hold them go.</summary>
    Prune,

    /// <summary>Whatever was derived from a file that is gone goes too.</summary>
    Sweep,
}

/// <summary>All that an orchestration's history learns of an erasure.</summary>
/// <param name="Partition">A hash of the dataset's name.</param>
internal sealed record ErasureId(string Partition, string Row);

/// <summary>An erasure under way, and afterwards its receipt.</summary>
internal sealed class ErasureEntity : Entity
{
    public ErasureKind Kind { get; set; }

    public ErasureState State { get; set; }

    public ErasureStage Stage { get; set; }

    /// <summary>Null once it has ended, like <see cref="Sample"/>.</summary>
    public string? Dataset { get; set; }

    public string? Sample { get; set; }

    public string? Lab { get; set; }

    public DateTimeOffset StartedAt { get; set; }

    public DateTimeOffset? FinishedAt { get; set; }

    public int Spectra { get; set; }

    public int Files { get; set; }

    public long Bytes { get; set; }

    public int SheetRows { get; set; }

    /// <summary>Their numbers, as JSON.</summary>
    public string Runs { get; set; } = "[]";

    public int CachedResults { get; set; }

    public int? NewRun { get; set; }

    public bool KeptModel { get; set; }

    public string? Message { get; set; }

    /// <summary>Why the last try of the present stage failed. It can name a file, so it is cleared at the end.</summary>
    public string? Trouble { get; set; }

    public ErasureId Id() => new(PartitionKey, RowKey);

    public void Count(ErasurePlan plan)
    {
        (Spectra, Files, Bytes, SheetRows) = (plan.Spectra, plan.Files, plan.Bytes, plan.SheetRows);
        Runs = JsonSerializer.Serialize(plan.Runs);
    }
}

/// <summary>The <c>erasures</c> table. It outlives a deleted dataset, and so knows datasets by a hash.</summary>
internal sealed class ErasureCatalog(StorageAccount storage, WithdrawnFiles withdrawn, TimeProvider clock)
{
    private static readonly string[] OutOfReach =
    [
        "Results that were downloaded earlier, and the laboratories' own copies of the files.",
        "On Azure, deleted blobs stay recoverable for seven days (soft deletion).",
        "The service's log, where a warning may have named a file, until the log's retention ends.",
    ];

    public static ErasureId IdOf(string dataset, string row) => new(TableKey.Hash(Names.Dataset(dataset), 32), TableKey.Of(row));

    public async Task<ErasureEntity> AddAsync(string dataset, ErasureEntity erasure, CancellationToken cancellation)
    {
        (erasure.Dataset, erasure.StartedAt) = (dataset, clock.GetUtcNow());
        string row = Invariant($"{erasure.StartedAt:yyyyMMdd-HHmmss}-{RandomNumberGenerator.GetHexString(8, lowercase: true)}");
        (erasure.PartitionKey, erasure.RowKey) = IdOf(dataset, row);
        await storage.Erasures.TryAddAsync(erasure, cancellation);
        return erasure;
    }

    public Task<ErasureEntity?> FindAsync(ErasureId id, CancellationToken cancellation) =>
        storage.Erasures.FindAsync<ErasureEntity>(id.Partition, id.Row, cancellation);

    public Task<List<ErasureEntity>> ListAsync(string dataset, CancellationToken cancellation) =>
        storage.Erasures.ListAsync<ErasureEntity>(IdOf(dataset, "").Partition, cancellation);

    public IAsyncEnumerable<ErasureEntity> Unfinished(CancellationToken cancellation) => storage.Erasures.QueryAsync<ErasureEntity>(
        TableClient.CreateQueryFilter($"State eq {nameof(ErasureState.Running)}"), cancellationToken: cancellation);

    /// <summary>Changes the row unless a repeat of the same stage has moved it on already.</summary>
    public Task ChangeAsync(ErasureEntity seen, Action<ErasureEntity> change, CancellationToken cancellation) =>
        storage.Erasures.ChangeAsync<ErasureEntity>(
            seen.PartitionKey,
            seen.RowKey,
            row =>
            {
                bool isDue = row.State == ErasureState.Running && row.Stage == seen.Stage;
                row.Trouble = null;
                change(row);
                return isDue;
            },
            cancellation);

    public Task EndAsync(ErasureEntity seen, ErasureState state, string? message, CancellationToken cancellation) => ChangeAsync(
        seen,
        row => (row.State, row.Message, row.FinishedAt, row.Dataset, row.Sample) = (state, message, clock.GetUtcNow(), null, null),
        cancellation);

    public async Task<List<ErasureReceipt>> ReceiptsAsync(string dataset, List<ErasureEntity> erasures, CancellationToken cancellation)
    {
        ILookup<string, WithdrawnFile> files = await withdrawn.ListAsync(dataset, cancellation);
        return erasures.ConvertAll(erasure => new ErasureReceipt(
            erasure.RowKey,
            erasure.Kind,
            erasure.State,
            erasure.Lab,
            erasure.StartedAt,
            erasure.FinishedAt,
            erasure.Spectra,
            erasure.Files,
            erasure.Bytes,
            erasure.SheetRows,
            JsonSerializer.Deserialize<int[]>(erasure.Runs)!,
            erasure.CachedResults,
            erasure.NewRun,
            [.. files[erasure.RowKey].Select(file => file.Sha256).Distinct()],
            erasure.Trouble ?? erasure.Message,
            erasure.Kind == ErasureKind.Cache ? [] : [.. OutOfReach, .. ModelNote(erasure)]));
    }

    private static string[] ModelNote(ErasureEntity erasure) => erasure.KeptModel
        ? ["The model.json of a pruned run, which later runs need. It holds averages over all spectra, and no name."]
        : [];
}
