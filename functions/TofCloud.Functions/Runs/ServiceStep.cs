using TofCloud.Functions.Datasets;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Steps;

namespace TofCloud.Functions.Runs;

/// <summary>A step between a run's listing and its publication.</summary>
/// <param name="AtOnce">How many of its pieces may be under way.</param>
internal sealed record ServiceStep(
    string Name,
    Func<RunId, RunContext, CancellationToken, Task<int>> CountAsync,
    Func<RunId, RunContext, int, CancellationToken, Task> RunAsync,
    int AtOnce = ServiceStep.ManyAtOnce)
{
    /// <summary>Bounds every history: a slice has this many activities at most, and a run a sub-orchestration for each slice.</summary>
    public const int ManyAtOnce = 200;

    /// <summary>
    /// For steps that must not fan out. A few instances can send all the 20,000 rows a second that an account takes, and more
    /// would be throttled along with Durable Task's own tables. A quarantined file may end whatever runs beside it.
    /// </summary>
    public const int FewAtOnce = 6;

    /// <summary>An orchestration starts and collects only about a hundred activities a second, so beyond these they share pieces.</summary>
    public const int MostActivities = 1000;

    public static ServiceStep Of(RunStep step) => new(
        step.Name,
        (_, context, cancellation) => step.CountAsync(context, cancellation),
        (_, context, piece, cancellation) => step.RunAsync(context, piece, cancellation));

    public async Task<int> CountActivitiesAsync(RunId run, RunContext context, CancellationToken cancellation) =>
        Math.Min(await CountAsync(run, context, cancellation), MostActivities);

    public async Task RunActivityAsync(ChunkCall call, RunContext context, CancellationToken cancellation)
    {
        long pieces = call.Chunks < MostActivities ? call.Chunks : await CountAsync(call.Run, context, cancellation);
        for (long piece = call.Index * pieces / call.Chunks; piece < (call.Index + 1) * pieces / call.Chunks; piece++)
        {
            await RunAsync(call.Run, context, (int)piece, cancellation);
        }
    }
}
