using Azure.Data.Tables;

namespace TofCloud.Functions.Queries;

internal static class BatchWriter
{
    private const int EntitiesPerBatch = 100;

    // A batch must stay under 4 MiB, and JSON can take six bytes for a character.
    private const int CharactersPerBatch = 600_000;
    private const int CharactersPerProperty = 32;

    private const int ConcurrentBatches = 4;

    /// <summary>Writes in as few transactions as the service allows. Writing the same entities again changes nothing.</summary>
    /// <param name="entities">Those of one partition should follow each other.</param>
    public static Task UpsertAllAsync(this TableClient table, IEnumerable<TableEntity> entities, CancellationToken cancellation) =>
        Parallel.ForEachAsync(
            Batches(entities),
            new ParallelOptions { MaxDegreeOfParallelism = ConcurrentBatches, CancellationToken = cancellation },
            async (batch, token) => await table.SubmitTransactionAsync(batch, token));

    private static IEnumerable<List<TableTransactionAction>> Batches(IEnumerable<TableEntity> entities)
    {
        List<TableTransactionAction> batch = [];
        int characters = 0;
        foreach (TableEntity entity in entities)
        {
            int size = entity.Sum(property => CharactersPerProperty + ((property.Value as string)?.Length ?? 0));
            bool isFull = batch.Count == EntitiesPerBatch || characters + size > CharactersPerBatch;
            if (batch.Count > 0 && (isFull || batch[0].Entity.PartitionKey != entity.PartitionKey))
            {
                yield return batch;
                (batch, characters) = ([], 0);
            }

            batch.Add(new TableTransactionAction(TableTransactionActionType.UpsertReplace, entity));
            characters += size;
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }
}
