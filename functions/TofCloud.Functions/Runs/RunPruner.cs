using Azure.Data.Tables;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Queries;
using TofCloud.Functions.Storage;

namespace TofCloud.Functions.Runs;

internal sealed class RunPruner(StorageAccount storage, DatasetCatalog datasets, RunCatalog runs)
{
    /// <summary>Deletes an earlier run's results. Its row stays, as a record.</summary>
    public async Task PruneAsync(DatasetEntity dataset, int number, CancellationToken cancellation)
    {
        RunEntity run = await runs.DescribeAsync(dataset, number, cancellation);
        if (number == (dataset.PublishedRun ?? dataset.NamingRun) || number == dataset.ActiveRun || number == dataset.QueuedRun)
        {
            throw ServiceException.Conflict(
                $"Run {number} of '{dataset.Name}' is its current run or still under way. Only earlier runs can be pruned.");
        }

        DatasetEntity? dependent = (await datasets.ListAsync(cancellation)).Find(other => other.HasReference(run.Id()));
        if (dependent is not null)
        {
            throw ServiceException.Conflict(
                $"Run {number} of '{dataset.Name}' is the reference of '{dependent.Name}'. Give that dataset another reference first.");
        }

        // Marked first, so that no reader meets half a run; a second call deletes what a crash left.
        if (run.State == RunState.Published)
        {
            await runs.MergeAsync(run.Id(), new TableEntity { [nameof(RunEntity.State)] = nameof(RunState.Pruned) }, cancellation);
        }

        await DeleteResultsAsync(run.Id(), cancellation);
    }

    /// <param name="spared">A file that stays.</param>
    public async Task DeleteResultsAsync(RunId run, CancellationToken cancellation, string? spared = null)
    {
        await Task.WhenAll(new ResultTables(storage, run).All.Select(table => table.DeleteAsync(cancellation)));
        await run.Results(storage).ClearAsync(cancellation, name => name == spared);
    }
}
