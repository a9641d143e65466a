using System.Diagnostics;
using Spectre.Console;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Cli.Terminal;

/// <summary>Shows progress on standard error: bars with the time left on a terminal, plain lines otherwise.</summary>
internal static class ProgressDisplay
{
    private static readonly TimeSpan TimeBetweenLines = TimeSpan.FromSeconds(5);

    public static Task<T> ShowAsync<T>(TextWriter error, Func<Action<RunProgress>, Task<T>> job) =>
        error == Console.Error && !Console.IsErrorRedirected ? ShowBarsAsync(error, job) : job(Lines(error));

    private static Action<RunProgress> Lines(TextWriter error)
    {
        var sinceLine = new Stopwatch();
        return progress =>
        {
            lock (sinceLine)
            {
                if (progress.Total > 0 && (!sinceLine.IsRunning || sinceLine.Elapsed > TimeBetweenLines))
                {
                    error.WriteLine($"{progress.Step}: {100 * progress.Done / progress.Total} %");
                    sinceLine.Restart();
                }
            }
        };
    }

    private static Task<T> ShowBarsAsync<T>(TextWriter error, Func<Action<RunProgress>, Task<T>> job) =>
        AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error) })
            .Progress()
            .AutoClear(enabled: true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .StartAsync(display =>
            {
                Dictionary<string, ProgressTask> bars = [];
                return job(progress =>
                {
                    lock (bars)
                    {
                        if (progress.Total > 0)
                        {
                            ProgressTask bar = bars.GetValueOrDefault(progress.Step)
                                ?? display.AddTask(Markup.Escape(progress.Step), maxValue: progress.Total);
                            (bars[progress.Step] = bar).Value = Math.Max(bar.Value, progress.Done);
                        }
                    }
                });
            });
}
