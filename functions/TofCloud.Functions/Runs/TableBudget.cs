using System.Text.Json.Nodes;
using Azure.Data.Tables;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Queries;
using TofCloud.Functions.Storage;
using static System.FormattableString;

namespace TofCloud.Functions.Runs;

/// <summary>
/// Keeps the runs' Azure Tables within <see cref="ServiceOptions.MostTableRows"/>. They only repeat the Parquet files,
/// so those of earlier runs can go; those of a dataset's current run never do.
/// </summary>
internal sealed class TableBudget(StorageAccount storage, DatasetCatalog datasets, RunCatalog runs, ServiceOptions options)
{
    // The emulator writes all of its rows at every save, so rows that are seldom read slow down everything else.
    private const double ShareOfEarlierRuns = 0.1;

    /// <exception cref="ServiceException">The run does not fit beside the current runs.</exception>
    public async Task MakeRoomAsync(RunEntity run, int spectra, int features, long peaks, CancellationToken cancellation)
    {
        if (options.MostTableRows is not long most)
        {
            return;
        }

        long needed = RowsOf(run, spectra, features, peaks);
        (List<RunEntity> current, List<RunEntity> earlier) = await ListAsync(cancellation);
        long taken = current.Where(other => other.Id() != run.Id()).Sum(RowsOf);
        if (taken + needed > most)
        {
            throw ServiceException.Conflict(
                Invariant($"The run needs {needed:N0} table rows, and current runs hold {taken:N0} of the {most:N0} that are allowed. ")
                + (run.HasCompactTables ? "" : "Align with --tables compact, which needs far fewer. ")
                + "You can also start 'tofcloud serve' with a larger --table-rows, delete a dataset, or use 'tofcloud run'.");
        }

        await FreeAsync(earlier, Math.Min((long)(most * ShareOfEarlierRuns), most - taken - needed), cancellation);
    }

    /// <summary>For storage that was filled under a larger limit, or none.</summary>
    public async Task TrimAsync(CancellationToken cancellation)
    {
        if (options.MostTableRows is long most)
        {
            await FreeAsync((await ListAsync(cancellation)).Earlier, (long)(most * ShareOfEarlierRuns), cancellation);
        }
    }

    private async Task<(List<RunEntity> Current, List<RunEntity> Earlier)> ListAsync(CancellationToken cancellation)
    {
        (List<RunEntity> current, List<RunEntity> earlier) = ([], []);
        foreach (DatasetEntity dataset in await datasets.ListAsync(cancellation))
        {
            foreach (RunEntity run in (await runs.ListAsync(dataset.Name, cancellation)).Where(run => run.Summary is not null))
            {
                // A run that has begun since the datasets were listed has a higher number, too.
                if (run.State is RunState.Running or RunState.Published)
                {
                    (run.Number < dataset.PublishedRun ? earlier : current).Add(run);
                }
            }
        }

        return (current, earlier);
    }

    private async Task FreeAsync(List<RunEntity> earlier, long rowsKept, CancellationToken cancellation)
    {
        HashSet<string> existing = await storage.Tables.QueryAsync(cancellationToken: cancellation)
            .Select(table => table.Name)
            .ToHashSetAsync(cancellationToken: cancellation);
        foreach (RunEntity run in earlier.OrderByDescending(run => run.StartedAt))
        {
            if (run.TablesFreed != true)
            {
                if ((rowsKept -= RowsOf(run)) >= 0)
                {
                    continue;
                }

                // Marked first, so that no reader meets half a run; the next call deletes what a crash left.
                await runs.MergeAsync(run.Id(), new TableEntity { [nameof(RunEntity.TablesFreed)] = true }, cancellation);
            }

            foreach (TableClient table in new ResultTables(storage, run.Id()).All.Where(table => existing.Contains(table.Name)))
            {
                await table.DeleteAsync(cancellation);
            }
        }
    }

    private long RowsOf(RunEntity run)
    {
        JsonNode summary = JsonNode.Parse(run.Summary!)!;
        return RowsOf(run, (int)summary["spectra"]!, (int)summary["features"]!, (long)summary["peaks"]!);
    }

    // Each spectrum and feature has a row too, and each spectrum at least one in the table of profiles or of chunks.
    private long RowsOf(RunEntity run, int spectra, int features, long peaks) =>
        (run.HasCompactTables ? 0 : options.IsDense(spectra, features) ? (long)spectra * features : peaks) + (2L * spectra) + features;
}
