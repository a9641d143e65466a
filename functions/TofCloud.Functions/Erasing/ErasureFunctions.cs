using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Runs;
using TofCloud.Functions.Storage;

namespace TofCloud.Functions.Erasing;

/// <summary>An erasure never gives up. Only its id passes through the orchestration, so its history names nothing.</summary>
internal sealed class ErasureFunctions(StorageAccount storage, ErasureCatalog erasures, ErasureStages stages)
{
    // Bounds a history. The timer starts a new one for an erasure that needs more.
    private const int MostRounds = 200;
    private const int LongestPauseSeconds = 60;

    public static async Task EnsureStartedAsync(DurableTaskClient durable, ErasureId id, CancellationToken cancellation)
    {
        string instance = $"erasure-{id.Row}";
        if (await durable.GetInstanceAsync(instance, cancellation) is not { IsCompleted: false })
        {
            await RunDispatcher.StartOnceAsync(durable, nameof(Erase), id, instance, cancellation);
        }
    }

    [Function(nameof(Erase))]
    public static async Task Erase([OrchestrationTrigger] TaskOrchestrationContext context, ErasureId id)
    {
        for (int round = 0; round < MostRounds && !await TryAdvanceAsync(context, id); round++)
        {
            await context.CreateTimer(TimeSpan.FromSeconds(Math.Min(1 + (round / 4), LongestPauseSeconds)), CancellationToken.None);
        }
    }

    /// <returns>Whether the erasure has ended.</returns>
    [Function(nameof(AdvanceErasure))]
    public async Task<bool> AdvanceErasure(
        [ActivityTrigger] ErasureId id, [DurableClient] DurableTaskClient durable, CancellationToken cancellation)
    {
        await storage.EnsureReadyAsync(cancellation);
        while (await erasures.FindAsync(id, cancellation) is { State: ErasureState.Running } erasure)
        {
            try
            {
                if (!await stages.RunAsync(erasure, durable, cancellation))
                {
                    return false;
                }
            }
            catch (Exception failure) when (!cancellation.IsCancellationRequested)
            {
                // Thrown on, the message would stay in the history, and it can name a file.
                string trouble = $"It goes on trying after a failure: {StorageAccount.Describe(failure)}";
                await erasures.ChangeAsync(erasure, row => row.Trouble = trouble, cancellation);
                return false;
            }
        }

        return true;
    }

    /// <summary>Starts what a crash has left without an orchestration.</summary>
    [Function(nameof(ResumeErasures))]
    public async Task ResumeErasures(
        [TimerTrigger("30 */5 * * * *")] TimerInfo timer, [DurableClient] DurableTaskClient durable, CancellationToken cancellation)
    {
        await storage.EnsureReadyAsync(cancellation);
        await foreach (ErasureEntity erasure in erasures.Unfinished(cancellation))
        {
            await EnsureStartedAsync(durable, erasure.Id(), cancellation);
        }
    }

    private static async Task<bool> TryAdvanceAsync(TaskOrchestrationContext context, ErasureId id)
    {
        try
        {
            return await context.CallActivityAsync<bool>(nameof(AdvanceErasure), id);
        }
        catch (TaskFailedException)
        {
            // The worker has died, or storage is out of reach.
            return false;
        }
    }
}
