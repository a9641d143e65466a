using TofCloud.Pipeline.Aligning;
using TofCloud.Pipeline.Assessing;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Summarising;

namespace TofCloud.Pipeline.Steps;

/// <summary>A step of a run. Its pieces may run in any order, at once, and more than once.</summary>
/// <param name="CountAsync">The number of pieces, known once the steps before it are done. It may be zero.</param>
internal sealed record RunStep(
    string Name, Func<RunContext, CancellationToken, Task<int>> CountAsync, Func<RunContext, int, CancellationToken, Task> RunAsync);

/// <summary>The pipeline. A driver runs these in order, and needs to know nothing else about them.</summary>
internal static class RunSteps
{
    public static IReadOnlyList<RunStep> All { get; } =
    [
        new("process", async (context, cancellation) => (await context.PlanAsync(cancellation)).SourceChunks, ProcessStep.RunAsync),
        Once("catalog", CatalogStep.RunAsync),
        new("process parts", ProcessStep.CountDeferredAsync, ProcessStep.RunDeferredAsync),
        Once("landmarks", LandmarkStep.RunAsync),
        PerChunk("align", AlignStep.RunAsync),
        Once("rare kinds", RareKindStep.RunAsync),
        new("align again", AlignStep.CountAgainAsync, AlignStep.RunAgainAsync),
        Once("features", FeatureStep.RunAsync),
        PerChunk("measure", MeasureStep.RunAsync),
        Once("summarise", SummariseStep.RunAsync),
        PerChunk("profile", ProfileStep.RunAsync),
        new("examine", ExamineStep.CountAsync, ExamineStep.RunAsync),
        Once("judge", JudgeStep.RunAsync),
        new("write", RunOutputs.CountAsync, RunOutputs.WriteAsync),
        Once("record", RunRecord.WriteAsync),
    ];

    private static RunStep Once(string name, Func<RunContext, CancellationToken, Task> run) =>
        new(name, (_, _) => Task.FromResult(1), (context, _, cancellation) => run(context, cancellation));

    private static RunStep PerChunk(string name, Func<RunContext, int, CancellationToken, Task> run) =>
        new(name, async (context, cancellation) => (await context.CatalogAsync(cancellation)).Chunks, run);
}
