using System.Diagnostics;
using System.Text.Json.Nodes;
using TofCloud.Cloud.Tests.Support;

namespace TofCloud.Benchmarks.Cloud;

/// <summary>
/// Books a host's time and storage calls to the stage that it is in. A run's steps follow each other, and each chunk names its
/// step.
/// </summary>
internal sealed class StageMeter(Process host)
{
    private readonly List<Stage> stages = [];
    private readonly Lock turn = new();

    public void Begin(string name)
    {
        lock (turn)
        {
            Console.Error.WriteLine($"{DateTime.Now:T}: {name}");
            host.Refresh();
            stages.Add(new Stage(name, Stopwatch.GetTimestamp(), host.TotalProcessorTime, host.PeakWorkingSet64));
        }
    }

    public void Hear(StorageCall call, long answerBytes)
    {
        lock (turn)
        {
            if (call.Target.StartsWith("/runs(", StringComparison.Ordinal) && call.BodyHas("\"Chunks\"")
                && (string?)JsonNode.Parse(call.Body)!["Step"] is { } step)
            {
                if (step != stages[^1].Name)
                {
                    Begin(step);
                }

                stages[^1].Chunks++;
            }

            stages[^1].Calls.Add(call, answerBytes);
        }
    }

    public void Print()
    {
        Begin("end");
        Console.WriteLine("| Stage | Chunks | Wall | Host's CPU | Host's peak memory |\n|---|---|---|---|---|");
        foreach ((Stage stage, Stage next) in stages.Zip(stages.Skip(1)))
        {
            Console.WriteLine(
                $"| {stage.Name} | {stage.Chunks} | {Stopwatch.GetElapsedTime(stage.Began, next.Began).TotalSeconds:F1} s "
                + $"| {(next.Cpu - stage.Cpu).TotalSeconds:F1} s | {next.PeakBytes / 1e6:F0} MB |");
        }

        Console.WriteLine("\n| Stage | Kind of call | Calls | MB |\n|---|---|---|---|");
        foreach (Stage stage in stages[..^1])
        {
            foreach ((string kind, int calls, long bytes) in stage.Calls.Kinds)
            {
                Console.WriteLine($"| {stage.Name} | {kind} | {calls} | {bytes / 1e6:F2} |");
            }
        }
    }

    /// <summary>With the clock, and the host's CPU time and peak memory, as they were when it began.</summary>
    private sealed record Stage(string Name, long Began, TimeSpan Cpu, long PeakBytes)
    {
        public StorageTally Calls { get; } = new();

        public int Chunks { get; set; }
    }
}
