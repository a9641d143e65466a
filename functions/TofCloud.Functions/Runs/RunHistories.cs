using Microsoft.DurableTask.Client;

namespace TofCloud.Functions.Runs;

/// <summary>Durable Task keeps some 200 rows for each run until they are purged.</summary>
internal static class RunHistories
{
    private static readonly TimeSpan FailuresKept = TimeSpan.FromDays(7);

    /// <summary>Leaves the histories of a run that is ending, of later ones, and of the last week's failures.</summary>
    public static async Task PurgeBeforeAsync(DurableTaskClient durable, DateTimeOffset runBegin, CancellationToken cancellation)
    {
        OrchestrationRuntimeStatus[] completed = [OrchestrationRuntimeStatus.Completed];
        OrchestrationRuntimeStatus[] failed = [OrchestrationRuntimeStatus.Failed, OrchestrationRuntimeStatus.Terminated];
        await durable.PurgeAllInstancesAsync(new(DateTimeOffset.UnixEpoch, runBegin, completed), cancellation);
        await durable.PurgeAllInstancesAsync(new(DateTimeOffset.UnixEpoch, runBegin - FailuresKept, failed), cancellation);
    }
}
