using Microsoft.DurableTask;
using TofCloud.Functions.Common;

namespace TofCloud.Functions.Runs;

/// <summary>When an orchestration calls an activity again, and what it tells the user when it gives up.</summary>
internal static class ActivityAttempts
{
    /// <summary>Counted apart from other failures, since a worker takes with it all that it was doing.</summary>
    public const int MostWorkerDeaths = 5;

    private const string MemoryAdvice =
        "Too little memory is the likely cause. Deploy again with instanceMemoryMB=4096, and start a new run; processed spectra are kept.";

    // After each failure but the last. The last try follows at once, since it differs only in giving up on single files.
    private static readonly int[] PauseSeconds = [2, 6, 18, 0];

    /// <param name="inputOf">Is told whether this is the last try.</param>
    /// <exception cref="ServiceException">Trying again would not help. The message is the run's.</exception>
    public static async Task<T> CallPatientlyAsync<T>(this TaskOrchestrationContext context, string activity, Func<bool, object> inputOf)
    {
        (int failures, int deaths) = (0, 0);
        TaskFailureDetails cause;
        bool isFinal;
        do
        {
            try
            {
                return await context.CallActivityAsync<T>(activity, inputOf(failures == PauseSeconds.Length));
            }
            catch (TaskFailedException error)
            {
                cause = Unwrap(error.FailureDetails);
            }

            bool isDeath = WorkerDeathIn(cause) is not null;
            isFinal = isDeath
                ? ++deaths == MostWorkerDeaths
                : Is<ServiceException>(cause) || Is<InvalidDataException>(cause) || ++failures > PauseSeconds.Length;
            if (!isFinal)
            {
                await context.CreateTimer(TimeSpan.FromSeconds(PauseSeconds[isDeath ? 0 : failures - 1]), CancellationToken.None);
            }
        }
        while (!isFinal);

        throw ServiceException.Conflict(Explain(cause));
    }

    public static string Explain(TaskFailureDetails failure)
    {
        TaskFailureDetails cause = Unwrap(failure);
        return WorkerDeathIn(cause) is { } death
            ? $"The worker process ended {MostWorkerDeaths} times during one step ({FirstLineOf(death)}). {MemoryAdvice}"
            : Is<OutOfMemoryException>(cause) ? $"A step could not get the memory that it needs. {MemoryAdvice}" : FirstLineOf(cause);
    }

    // The worker wraps whatever a function throws (azure-functions-durable-extension, issue 2762).
    private static TaskFailureDetails Unwrap(TaskFailureDetails failure) =>
        failure.InnerFailure is { } inner && (Is<AggregateException>(failure) || Is<TaskFailedException>(failure))
            ? Unwrap(inner)
            : failure;

    // The type is the Functions host's own. The Durable extension knows it by its name too.
    private static TaskFailureDetails? WorkerDeathIn(TaskFailureDetails? failure) =>
        failure is null || failure.ErrorType.EndsWith("WorkerProcessExitException", StringComparison.Ordinal)
            ? failure
            : WorkerDeathIn(failure.InnerFailure);

    private static string FirstLineOf(TaskFailureDetails failure) => failure.ErrorMessage.Split('\n')[0].Trim();

    private static bool Is<TException>(TaskFailureDetails failure) => failure.ErrorType == typeof(TException).FullName;
}
