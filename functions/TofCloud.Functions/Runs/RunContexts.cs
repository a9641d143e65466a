using System.Collections.Concurrent;
using TofCloud.Functions.Common;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Functions.Runs;

/// <summary>Puts the pipeline on blobs. A context is kept between activities, since it holds the run's shared models.</summary>
internal sealed class RunContexts(
    StorageAccount storage, DatasetCatalog datasets, RunCatalog runs, Quarantine quarantine, ServiceOptions options)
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

        RunEntity run = await runs.GetAsync(id, cancellation);
        if (run.Build != Versions.Build)
        {
            await datasets.NoteChangeAsync(id.Dataset, cancellation);
            throw ServiceException.Conflict("TofCloud was updated during the run, and one run never mixes two builds. Start a new run.");
        }

        string GiveUp(InputFile file, Exception failure)
        {
            string cause = StorageAccount.Describe(failure);
            quarantine.AddAsync(UploadName.Parse(file.Location)!, cause, cancellation).GetAwaiter().GetResult();
            return Quarantine.Explain(cause);
        }

        RunContext context = Create(run, new BlobInputFiles(storage.Uploads, isLastTry ? GiveUp : null)
        {
            Quarantined = (await quarantine.ListAsync(id.Dataset, cancellation)).ToDictionary(entry => entry.Blob, entry => entry.Cause),
        });

        // Another instance may end a run, so there is no moment at which to drop its context; they are cheap to make again.
        if (recent.Count > options.ConcurrentRuns)
        {
            recent.Clear();
        }

        return isLastTry ? context : recent.GetOrAdd(id, context);
    }

    public RunContext Create(RunEntity run, IInputFiles inputs) => new(
        inputs,
        new BlobStore(storage.Work, ""),
        run.Id().Scratch(storage),
        run.Id().Results(storage),
        run is { ReferenceDataset: { } dataset, ReferenceRun: int number } ? new RunId(dataset, number).Results(storage) : null)
    {
        StoreConcurrency = ConcurrentStoreCalls,
        Previous = run.PreviousRun is int last ? new($"{run.Dataset}/{last}", new RunId(run.Dataset, last).Results(storage)) : null,
    };
}
