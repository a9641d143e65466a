using System.Diagnostics;
using System.Text.Json.Nodes;
using TofCloud.Cloud.Tests.Support;

namespace TofCloud.Benchmarks.Cloud;

/// <summary>
/// Books the hosts' time and storage calls to a stage, such as one run. Its steps and kinds of call go to the standard error.
/// </summary>
internal sealed class StageMeter
{
    private static readonly string[][] Billed = [["blob write", "blob list"], ["blob read", "blob delete"], ["queue"], ["table"]];

    private readonly List<string> rows = [];
    private readonly Lock turn = new();
    private StorageTally calls = new();
    private Action<string>? beginStep;

    public async Task MeasureAsync(string stage, Func<Task> work, params ServedTool[] services)
    {
        Reading ReadAt(string step)
        {
            Array.ForEach(services, service => service.Host.Refresh());
            return new Reading(step, Stopwatch.GetTimestamp(), services.Sum(service => service.Host.TotalProcessorTime.TotalSeconds));
        }

        List<Reading> steps = [ReadAt("start")];
        StorageTally tally = calls = new StorageTally();
        beginStep = step => steps.AddRange(step == steps[^1].Step ? [] : [ReadAt(step)]);
        await work();
        lock (turn)
        {
            (calls, beginStep) = (new StorageTally(), null);
        }

        steps.Add(ReadAt("end"));
        IEnumerable<int> billed = Billed.Select(prices =>
            tally.Kinds.Where(kind => prices.Any(price => kind.Kind.StartsWith(price, StringComparison.Ordinal))).Sum(kind => kind.Calls));
        rows.Add(
            $"| {stage} | {steps[0].Until(steps[^1])} | {services[0].Host.PeakWorkingSet64 / 1e6:F0} MB "
            + $"| {string.Join(" | ", billed.Append(billed.Sum()).Select(count => $"{count:N0}"))} "
            + $"| {tally.Kinds.Sum(kind => kind.Bytes) / 1e6:N0} MB |");
        string[] details =
        [
            rows[^1],
            .. steps.Zip(steps.Skip(1), (step, next) => $"{step.Step} | {step.Until(next)}"),
            .. tally.Kinds.Select(kind => $"{kind.Kind} | {kind.Calls} | {kind.Bytes / 1e6:F1} MB"),
        ];
        Console.Error.WriteLine(string.Join("\n    ", details));
    }

    public void Hear(StorageCall call, long answerBytes)
    {
        lock (turn)
        {
            if (call.Target.StartsWith("/runs(", StringComparison.Ordinal) && call.BodyHas("\"Chunks\"")
                && (string?)JsonNode.Parse(call.Body)!["Step"] is { } step)
            {
                beginStep?.Invoke(step);
            }

            calls.Add(call, answerBytes);
        }
    }

    public void Print() => Console.WriteLine(string.Join('\n', [
        "\n| Stage | Time | Hosts' CPU | Peak memory | Blob writes and lists | Other blob calls | Queue | Table | All calls | Moved |",
        "|---|---|---|---|---|---|---|---|---|---|",
        .. rows,
    ]));

    private sealed record Reading(string Step, long At, double CpuSeconds)
    {
        public string Until(Reading next) =>
            $"{Stopwatch.GetElapsedTime(At, next.At).TotalSeconds:F1} s | {next.CpuSeconds - CpuSeconds:F1} s";
    }
}
