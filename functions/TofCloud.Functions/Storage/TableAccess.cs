using Azure;
using Azure.Data.Tables;

namespace TofCloud.Functions.Storage;

internal abstract class Entity : ITableEntity
{
    public string PartitionKey { get; set; } = "";

    public string RowKey { get; set; } = "";

    public DateTimeOffset? Timestamp { get; set; }

    public ETag ETag { get; set; }
}

internal static class TableAccess
{
    public static async Task<T?> FindAsync<T>(this TableClient table, string partition, string row, CancellationToken cancellation)
        where T : class, ITableEntity
    {
        NullableResponse<T> found = await table.GetEntityIfExistsAsync<T>(partition, row, cancellationToken: cancellation);
        return found.HasValue ? found.Value : null;
    }

    public static async Task<List<T>> ListAsync<T>(this TableClient table, string partition, CancellationToken cancellation)
        where T : class, ITableEntity =>
        await table.QueryAsync<T>(TableClient.CreateQueryFilter($"PartitionKey eq {partition}"), cancellationToken: cancellation)
            .ToListAsync(cancellation);

    /// <summary>Adds the entity unless its key is taken.</summary>
    public static async Task TryAddAsync(this TableClient table, ITableEntity entity, CancellationToken cancellation)
    {
        try
        {
            await table.AddEntityAsync(entity, cancellation);
        }
        catch (RequestFailedException refusal) when (refusal.ErrorCode == "EntityAlreadyExists")
        {
            // The first writer wins, and may have been an earlier try of this very call.
        }
    }

    /// <summary>Changes an entity under its ETag, starting over when another writer came first.</summary>
    /// <param name="change">
    /// Returns false to leave the entity as it is. It must be idempotent, since a write that was
    /// reported as failed may have succeeded.
    /// </param>
    /// <returns>The entity as it now stands, or null when there is none.</returns>
    public static async Task<T?> ChangeAsync<T>(
        this TableClient table, string partition, string row, Func<T, bool> change, CancellationToken cancellation)
        where T : class, ITableEntity
    {
        while (true)
        {
            T? entity = await table.FindAsync<T>(partition, row, cancellation);
            if (entity is null || !change(entity))
            {
                return entity;
            }

            try
            {
                await table.UpdateEntityAsync(entity, entity.ETag, TableUpdateMode.Replace, cancellation);
                return entity;
            }
            catch (RequestFailedException refusal) when (refusal.Status == 412)
            {
                // Some other writer has made progress, so this loop cannot go on for ever.
            }
        }
    }
}
