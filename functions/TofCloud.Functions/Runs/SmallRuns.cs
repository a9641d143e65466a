using TofCloud.Functions.Common;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Packs;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Runs;

/// <summary>
/// Takes a small dataset through all steps in one activity, with its scratch on the instance's disk. Fanning it out would cost more
/// time and calls than its work. It gets one try: after any failure the run goes on piece by piece.
/// </summary>
internal sealed class SmallRuns(
    StorageAccount storage, DatasetCatalog datasets, RunCatalog runs, RunContexts contexts, ServiceOptions options, TimeProvider clock)
{
    public const string TriedMark = "tried-as-small";

    // An archive is one source, however much it holds.
    private const long MostBytes = 1L << 30;

    private const int MostThreads = 4;

    private static readonly TimeSpan BetweenReports = TimeSpan.FromSeconds(1);

    /// <returns>Whether every step is done.</returns>
    public async Task<bool> TryAsync(RunId run, RunListing listing, IEnumerable<ServiceStep> steps, CancellationToken cancellation)
    {
        if (listing.Bytes > MostBytes || listing.Sources > options.SmallRunSources)
        {
            return false;
        }

        BlobStore shared = run.Scratch(storage);
        byte[] attempt = Guid.NewGuid().ToByteArray();
        if (await shared.WriteOnceAsync(TriedMark, attempt, cancellation) is { } first && !first.SequenceEqual(attempt))
        {
            return false;
        }

        // Deleted while it is open, so that no crash leaves a sample's data on the disk.
        string path = Path.GetTempFileName();
        using var scratch = new PackStore(path);
        File.Delete(path);

        RunContext context = await contexts.CreateAsync(run, scratch, isLastTry: false, cancellation);
        async Task CopyAsync(string name) => await scratch.WriteAsync(name, await shared.RequireAsync(name, cancellation), cancellation);
        await CopyAsync(ScratchNames.Plan);
        IReadOnlyList<string> chunks = (await context.PlanAsync(cancellation)).ChunkNames;
        await context.ForEachAsync(chunks.Count, chunk => CopyAsync(ScratchNames.Sources(chunks[chunk])), cancellation);
        return await steps.ToAsyncEnumerable().AllAsync(async (step, token) => await RunAsync(run, context, step, token), cancellation);
    }

    /// <returns>False when the run has been cancelled.</returns>
    private async Task<bool> RunAsync(RunId run, RunContext context, ServiceStep step, CancellationToken cancellation)
    {
        int pieces = await step.CountAsync(run, context, cancellation);
        long reported = clock.GetTimestamp();
        bool goesOn = true;
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = Math.Clamp(Environment.ProcessorCount, 2, MostThreads),
            CancellationToken = cancellation,
        };
        await Parallel.ForAsync(0, pieces, parallel, async (piece, token) =>
        {
            if (goesOn && (piece == 0 || clock.GetElapsedTime(reported) > BetweenReports))
            {
                reported = clock.GetTimestamp();
                await runs.NoteProgressAsync(run, step.Name, piece, pieces, token);
                if (!(await datasets.GetAsync(run.Dataset, token)).IsWorkingOn(run.Number))
                {
                    goesOn = false;
                }
            }

            await (goesOn ? step.RunAsync(run, context, piece, token) : Task.CompletedTask);
        });
        return goesOn;
    }
}
