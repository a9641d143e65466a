using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using Azure.Storage.Blobs.Models;
using TofCloud.Functions.Access;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Queries;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Checking;
using TofCloud.Pipeline.Summarising;

namespace TofCloud.Functions.Labs;

/// <summary>What a dataset's runs say of its laboratories.</summary>
internal sealed class PublishedRuns(StorageAccount storage, RunCatalog runs, UploadListing listing)
{
    private const int MostKept = 8, MostScorecards = 50;

    // A published run never changes, and every spot of a plate needs the same one.
    private readonly ConcurrentDictionary<RunId, Yardstick> kept = new();

    public async Task<Yardstick> YardstickAsync(RunId run, CancellationToken cancellation)
    {
        if (kept.Count > MostKept)
        {
            kept.Clear();
        }

        return kept.GetValueOrDefault(run) ?? (kept[run] = await Yardstick.ReadAsync(run.Results(storage), cancellation));
    }

    public async Task<LabList> LabsAsync(DatasetEntity dataset, Caller caller, CancellationToken cancellation)
    {
        RunSummary? summary =
            dataset.PublishedRun is int run ? (await YardstickAsync(new RunId(dataset.Name, run), cancellation)).Summary : null;
        IEnumerable<string> senders = caller.Lab is { } own ? [own] : await listing.Labs(cancellation).ToListAsync(cancellation);
        IEnumerable<string> ran = summary?.Labs.Select(lab => lab.Lab).Where(caller.MayRead) ?? [];

        async Task<LabState> StateOfAsync(string lab)
        {
            (int files, long bytes, DateTimeOffset? last) = (0, 0, null);
            await foreach (BlobItem blob in listing.Blobs(lab, dataset.Name, cancellation))
            {
                (files, bytes) = (files + 1, bytes + (blob.Properties.ContentLength ?? 0));
                last = last > blob.Properties.LastModified ? last : blob.Properties.LastModified;
            }

            LabSummary? outcome = summary?.Labs.FirstOrDefault(other => other.Lab == lab);
            return new LabState(lab, files, bytes, last, outcome?.Spectra, outcome?.Flagged, outcome?.Failed, outcome?.Scorecard?.Verdict);
        }

        LabState[] labs = await Task.WhenAll(senders.Union(ran).Order(StringComparer.Ordinal).Select(StateOfAsync));
        IEnumerable<FailedSpectrum> failures = caller.Lab is null ? summary?.Failures ?? [] : [];
        return new LabList(
            Array.FindAll(labs, lab => lab.Files > 0 || lab.Spectra > 0),
            [.. failures.Select(failure => new QuarantinedFile(failure.Path, failure.Message))]);
    }

    /// <summary>The laboratory's row of the table <c>labs</c> in each run, the newest first.</summary>
    public async Task<RowList> ScorecardsAsync(DatasetEntity dataset, string lab, CancellationToken cancellation)
    {
        async Task<JsonObject?> RowOfAsync(RunEntity run)
        {
            Stream file = await run.Id().Results(storage).OpenAsync("labs.parquet", cancellation);
            await using ParquetRows table = await ParquetRows.OpenAsync(file, cancellation);
            OrderedDictionary<string, object?>[] rows = table.Groups > 0 ? await table.ReadAsync(0, cancellation) : [];
            if (Array.Find(rows, row => Equals(row["lab"], lab)) is not { } own)
            {
                return null;
            }

            own.Insert(0, "run", run.Number);
            own.Insert(1, "published_at", run.FinishedAt);
            return JsonSerializer.SerializeToNode(own)!.AsObject();
        }

        IEnumerable<RunEntity> newest = (await runs.ListWithResultsAsync(dataset, cancellation)).OrderByDescending(run => run.Number);
        JsonObject[] found = [.. (await Task.WhenAll(newest.Take(MostScorecards).Select(RowOfAsync))).OfType<JsonObject>()];
        return new RowList([.. found.SelectMany(row => row.Select(cell => cell.Key)).Distinct()], found);
    }
}
