using System.Collections.Concurrent;
using TofCloud.Functions.Common;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Packs;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Runs;

/// <summary>Puts the pipeline on blobs. A context is kept between activities, since it holds the run's shared models.</summary>
internal sealed class RunContexts(
    StorageAccount storage, DatasetCatalog datasets, RunCatalog runs, Quarantine quarantine, RecentPacks packs, ServiceOptions options)
{
    private const int ConcurrentStoreCalls = 16;

    private readonly ConcurrentDictionary<RunId, RunContext> recent = new();

    /// <param name="isLastTry">Whether a file that storage will not deliver is quarantined instead of failing the step.</param>
    public async Task<RunContext> GetAsync(RunId id, bool isLastTry, CancellationToken cancellation)
    {
        if (!isLastTry && recent.TryGetValue(id, out RunContext? kept))
        {
            return kept;
        }

        RunContext context = await CreateAsync(id, id.Scratch(storage), isLastTry, cancellation);

        // Another instance may end a run, so there is no moment at which to drop its context; they are cheap to make again.
        if (recent.Count > options.ConcurrentRuns)
        {
            recent.Clear();
        }

        return isLastTry ? context : recent.GetOrAdd(id, context);
    }

    /// <exception cref="ServiceException">The run began under another build.</exception>
    public async Task<RunEntity> RunOfThisBuildAsync(RunId id, CancellationToken cancellation)
    {
        RunEntity run = await runs.GetAsync(id, cancellation);
        if (run.Build != Versions.Build)
        {
            await datasets.NoteChangeAsync(id.Dataset, cancellation);
            throw ServiceException.Conflict("TofCloud was updated during the run, and one run never mixes two builds. Start a new run.");
        }

        return run;
    }

    public async Task<RunContext> CreateAsync(RunId id, IStore scratch, bool isLastTry, CancellationToken cancellation)
    {
        RunEntity run = await RunOfThisBuildAsync(id, cancellation);
        string GiveUp(InputFile file, Exception failure)
        {
            string cause = StorageAccount.Describe(failure);
            quarantine.AddAsync(UploadName.Parse(file.Location)!, cause, cancellation).GetAwaiter().GetResult();
            return Quarantine.Explain(cause);
        }

        var inputs = new BlobInputFiles(storage.Uploads, isLastTry ? GiveUp : null)
        {
            Quarantined = (await quarantine.ListAsync(id.Dataset, cancellation)).ToDictionary(entry => entry.Blob, entry => entry.Cause),
        };
        RunListing listing = await id.Scratch(storage).LoadAsync<RunListing>(RunListing.ScratchName, cancellation);
        RunId? reference = run is { ReferenceDataset: { } dataset, ReferenceRun: int number } ? new RunId(dataset, number) : null;
        return new RunContext(inputs, new BlobStore(storage.Work, ""), scratch, id.Results(storage), reference?.Results(storage))
        {
            StoreConcurrency = ConcurrentStoreCalls,
            Packs = new ResultPacks(storage, id.Dataset, listing, packs),
            Previous = run.PreviousRun is int last ? new($"{run.Dataset}/{last}", (id with { Number = last }).Results(storage)) : null,
            Kept = reference is null ? null : id.Kept(storage),
            KeptEarlier = reference is null ? null : (await MeasuredAlikeAsync(run, reference, cancellation))?.Id().Kept(storage),
        };
    }

    /// <summary>The published run, if it gave each spectrum the row that this one would.</summary>
    private async Task<RunEntity?> MeasuredAlikeAsync(RunEntity run, RunId reference, CancellationToken cancellation) =>
        (await datasets.GetAsync(run.Dataset, cancellation)).PublishedRun is int number
        && await runs.FindAsync(new RunId(run.Dataset, number), cancellation) is { } published
        && published.HasReference(reference) && (published.Build, published.Settings) == (run.Build, run.Settings)
            ? published
            : null;
}
