using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask;
using TofCloud.Functions.Common;
using TofCloud.Functions.Datasets;

namespace TofCloud.Functions.Runs;

/// <param name="AtOnce">How many of its chunks may be under way.</param>
internal sealed record StepPlan(string Name, int AtOnce);

internal sealed record StepCall(RunId Run, string Step);

/// <summary>The chunks of a step from <paramref name="First"/> up to, but without, <paramref name="End"/>.</summary>
internal sealed record Slice(RunId Run, StepPlan Step, int First, int End, int Chunks);

/// <param name="IsLastTry">Whether a file that storage will not deliver becomes a failed row.</param>
internal sealed record ChunkCall(RunId Run, string Step, int Index, int Chunks, bool IsLastTry = false);

internal sealed record RunEnd(RunId Run, string? Failure);

/// <summary>
/// The order of a run. Only names and numbers pass through here, and the steps are data from the first
/// activity, so a release with other steps still replays an older history.
/// </summary>
internal static class RunOrchestrations
{
    private const int ChunksPerSlice = ServiceStep.ManyAtOnce;

    // Up to here a sub-orchestration would cost more time than its history saves.
    private const int ChunksWithoutSlice = 4;

    [Function(nameof(AlignDataset))]
    public static async Task AlignDataset([OrchestrationTrigger] TaskOrchestrationContext context, RunId run)
    {
        string? failure = null;
        try
        {
            foreach (StepPlan step in await context.CallPatientlyAsync<StepPlan[]>(nameof(RunActivities.BeginRun), _ => run))
            {
                if (!await RunStepAsync(context, run, step))
                {
                    break;
                }
            }
        }
        catch (ServiceException verdict)
        {
            failure = verdict.Message;
        }
        catch (TaskFailedException slice)
        {
            failure = ActivityAttempts.Explain(slice.FailureDetails);
        }

        await context.CallPatientlyAsync<object?>(nameof(RunActivities.FinishRun), _ => new RunEnd(run, failure));
    }

    /// <returns>Whether the run goes on.</returns>
    [Function(nameof(RunSlice))]
    public static async Task<bool> RunSlice([OrchestrationTrigger] TaskOrchestrationContext context, Slice slice)
    {
        // An orchestration has one thread, and a replay completes activities in their first order,
        // so each lane takes the same chunks again.
        int next = slice.First;
        async Task<bool> LaneAsync()
        {
            while (next < slice.End)
            {
                if (!await RunChunkAsync(context, new ChunkCall(slice.Run, slice.Step.Name, next++, slice.Chunks)))
                {
                    return false;
                }
            }

            return true;
        }

        bool[] goesOn = await Task.WhenAll(Enumerable.Range(0, slice.Step.AtOnce).Select(_ => LaneAsync()));
        return !goesOn.Contains(false);
    }

    private static async Task<bool> RunStepAsync(TaskOrchestrationContext context, RunId run, StepPlan step)
    {
        int chunks = await context.CallPatientlyAsync<int>(nameof(RunActivities.CountChunks), _ => new StepCall(run, step.Name));
        bool goesOn = chunks != CloudSteps.Stopped;
        for (int first = 0; goesOn && first < chunks; first += ChunksPerSlice)
        {
            var slice = new Slice(run, step, first, Math.Min(first + ChunksPerSlice, chunks), chunks);
            goesOn = chunks <= ChunksWithoutSlice
                ? await RunSlice(context, slice)
                : await context.CallSubOrchestratorAsync<bool>(nameof(RunSlice), slice);
        }

        return goesOn;
    }

    private static Task<bool> RunChunkAsync(TaskOrchestrationContext context, ChunkCall call) =>
        context.CallPatientlyAsync<bool>(nameof(RunActivities.RunChunk), isLastTry => call with { IsLastTry = isLastTry });
}
