using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Steps;
using TofCloud.Pipeline.Storage;
using TofCloud.Pipeline.Summarising;

namespace TofCloud.Pipeline.Local;

/// <param name="IsPublished">False when no spectrum could be used and an earlier result was kept.</param>
/// <param name="MovedAside">Files of the user's that had the name of a result, under their new names.</param>
internal sealed record LocalOutcome(RunSummary Summary, bool IsPublished, IReadOnlyList<string> MovedAside);

/// <summary>Drives the pipeline's steps with threads over local files.</summary>
internal sealed record LocalRun(IReadOnlyList<InputFile> Files, string OutFolder, RunRequest Request)
{
    // Several chunks per thread even out the load; small ones keep the progress lively.
    private const int ChunksPerThread = 8;
    private const int MostSourcesPerChunk = 24;

    public IInputFiles Inputs { get; init; } = new LocalInputs();

    public string? ReferenceFolder { get; init; }

    /// <summary>It may be <see cref="OutFolder"/>, whose results stay in place until the new ones are whole.</summary>
    public string? PreviousFolder { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    public Action<RunProgress>? Progress { get; init; }

    public async Task<LocalOutcome> RunAsync(CancellationToken cancellation)
    {
        using var folder = new ResultFolder(OutFolder);
        using var work = new PackStore(folder.WorkPath);
        using var scratch = new PackStore(Path.Join(folder.ScratchPath, "steps.pack"));
        bool hasStoredWork = !work.IsEmpty;
        var context = new RunContext(
            Inputs,
            work,
            scratch,
            new FolderStore(folder.StagedPath),
            ReferenceFolder is null ? null : new FolderStore(ReferenceFolder))
        {
            Threads = Threads,
            Previous = PreviousFolder is null ? null : new(new DirectoryInfo(PreviousFolder).Name, new FolderStore(PreviousFolder)),
        };

        await PlanAsync(context, cancellation);
        foreach (RunStep step in RunSteps.All)
        {
            await RunAsync(step, context, cancellation);
        }

        RunSummary summary = await RunSummary.LoadAsync(context, cancellation);
        if (summary.Failed == summary.Spectra && folder.HasResult)
        {
            return new LocalOutcome(summary, IsPublished: false, []);
        }

        cancellation.ThrowIfCancellationRequested();
        IReadOnlyList<string> movedAside = folder.Publish();
        if (hasStoredWork)
        {
            HashSet<string> used = await UsedKeysAsync(context);
            work.CloseKeeping(name => used.Contains(WorkStore.KeyOf(name)));
        }

        return new LocalOutcome(summary, IsPublished: true, movedAside);
    }

    private static async Task<HashSet<string>> UsedKeysAsync(RunContext context)
    {
        RunPlan plan = await context.PlanAsync(CancellationToken.None);
        return await ProcessStep.ManifestsAsync(context, plan, CancellationToken.None)
            .SelectMany(manifests => manifests.Select(manifest => manifest.Key))
            .ToHashSetAsync();
    }

    private Task<RunPlan> PlanAsync(RunContext context, CancellationToken cancellation)
    {
        IReadOnlyList<Source> sources = Source.Group(Files);
        int sourcesPerChunk = Math.Clamp(sources.Count / Threads / ChunksPerThread, 1, MostSourcesPerChunk);
        return RunPlanner.StartAsync(context, Request, sources, sourcesPerChunk, cancellation);
    }

    private async Task RunAsync(RunStep step, RunContext context, CancellationToken cancellation)
    {
        int total = await step.CountAsync(context, cancellation);
        int done = 0;
        Progress?.Invoke(new RunProgress(step.Name, done, total));
        var options = new ParallelOptions { MaxDegreeOfParallelism = Threads, CancellationToken = cancellation };
        await Parallel.ForAsync(0, total, options, async (index, token) =>
        {
            await step.RunAsync(context, index, token);
            Progress?.Invoke(new RunProgress(step.Name, Interlocked.Increment(ref done), total));
        });
    }
}
