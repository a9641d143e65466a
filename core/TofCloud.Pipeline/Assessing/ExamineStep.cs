using TofCloud.Core.Studies.Differences;
using TofCloud.Core.Studies.Replicates;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Assessing;

/// <summary>
/// The analyses that need several chunks: pooling, the held-out scatter, each block of features and each window of spectra.
/// </summary>
internal static class ExamineStep
{
    private const int SinglePieces = 2;

    public static async Task<int> CountAsync(RunContext context, CancellationToken cancellation)
    {
        Roster roster = await Roster.LoadAsync(context, cancellation);
        return SinglePieces + roster.Blocks.Length + roster.Windows.Length;
    }

    public static async Task RunAsync(RunContext context, int piece, CancellationToken cancellation)
    {
        Roster roster = await Roster.LoadAsync(context, cancellation);
        await (piece switch
        {
            0 => PoolingAnalysis.RunAsync(context, roster, cancellation),
            1 => HeldOutScatter.RunAsync(context, cancellation),
            _ when piece < SinglePieces + roster.Blocks.Length => FitBlockAsync(context, roster, piece - SinglePieces, cancellation),
            _ => CheckWindowAsync(context, roster, piece - SinglePieces - roster.Blocks.Length, cancellation),
        });
    }

    /// <summary>One per feature, or none when no sample was measured twice.</summary>
    public static async Task<Repeatability[]> RepeatabilityAsync(RunContext context, CancellationToken cancellation)
    {
        List<Repeatability> all = [];
        for (int block = 0; block < (await Roster.LoadAsync(context, cancellation)).Blocks.Length; block++)
        {
            all.AddRange(await context.Scratch.LoadArrayAsync<Repeatability>(AssessmentNames.Repeatability(block), cancellation));
        }

        return [.. all];
    }

    private static async Task FitBlockAsync(RunContext context, Roster roster, int block, CancellationToken cancellation)
    {
        var chunks = new CellRun[roster.Chunks][];
        async Task LoadAsync(int chunk) =>
            chunks[chunk] = await context.Scratch.LoadListAsync<CellRun>(AssessmentNames.Columns(chunk, block), cancellation);
        await context.ForEachAsync(chunks.Length, LoadAsync, cancellation);

        var column = new CellRun(new float[roster.Count], new bool[roster.Count]);
        var repeatability = new Repeatability[chunks[0].Length];
        FeatureFitter? fitter = roster.Design is { } design ? new FeatureFitter(design) : null;
        int[] failed = fitter is null ? [] : await FailedAcquisitionsAsync(context, cancellation);
        List<FeatureFit> fits = [];
        for (int feature = 0; feature < repeatability.Length; feature++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int chunk = 0; chunk < chunks.Length; chunk++)
            {
                chunks[chunk][feature].Values.CopyTo(column.Values, roster.FirstOf(chunk));
                chunks[chunk][feature].IsDetected.CopyTo(column.IsDetected, roster.FirstOf(chunk));
            }

            repeatability[feature] = Repeatability.Of(roster.Layout, column.Values, column.IsDetected);
            Array.ForEach(failed, spectrum => column.Values[spectrum] = float.NaN);
            fits.AddRange(fitter is null ? [] : [fitter.Fit(column.Values)]);
        }

        await context.Scratch.SaveArrayAsync(AssessmentNames.Repeatability(block), repeatability, cancellation);
        await context.Scratch.SaveListAsync(AssessmentNames.Fits(block), fits, cancellation);
    }

    /// <summary>Under the roster's numbers. They would drag their samples' means.</summary>
    private static Task<int[]> FailedAcquisitionsAsync(RunContext context, CancellationToken cancellation) =>
        context.OnceAsync(nameof(FailedAcquisitionsAsync), async () =>
        {
            SampleReplicates replicates = await SampleReplicates.CountAsync(context, cancellation);
            return await MatrixRow.LabelsAsync(context, cancellation).Where(Roster.Includes).Index()
                .Where(row => replicates.HasFailed(row.Item)).Select(row => row.Index).ToArrayAsync(cancellation);
        });

    private static async Task CheckWindowAsync(RunContext context, Roster roster, int window, CancellationToken cancellation)
    {
        int[] spectra = roster.Windows[window];
        List<CellRun> patterns = await ProfileStep.PatternsAsync(context, spectra, cancellation);
        var checks = new ReplicateCheck[spectra.Length];
        foreach (IGrouping<int, int> lab in Enumerable.Range(0, spectra.Length).GroupBy(i => roster.Layout.LabOf(spectra[i])))
        {
            ReplicateCheck[] found = Concordance.Check(
                [.. lab.Select(i => new IonPattern(patterns[i].Values, patterns[i].IsDetected))],
                [.. lab.Select(i => roster.Layout.SampleOf(spectra[i]))]);
            foreach ((int i, ReplicateCheck check) in lab.Zip(found))
            {
                checks[i] = check;
            }
        }

        await context.Scratch.SaveArrayAsync(AssessmentNames.ReplicateChecks(window), checks, cancellation);
    }
}
