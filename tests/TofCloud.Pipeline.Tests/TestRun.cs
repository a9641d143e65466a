using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Tests;

/// <summary>A finished local run with CSV tables, in a folder of its own.</summary>
internal sealed class TestRun : IDisposable
{
    private readonly TempFolder folder = new();

    public string Folder => folder.PathOf("results");

    public LocalOutcome Outcome { get; private set; }

    public static Settings CsvOnly { get; } = new() { Output = new OutputSettings { Csv = true, Report = false } };

    public static async Task<TestRun> OfAsync(
        IEnumerable<string> inputs, RunRequest request = null, string reference = null, int threads = 2)
    {
        var run = new TestRun();
        await run.RepeatAsync(inputs, request, reference, threads);
        return run;
    }

    public async Task RepeatAsync(IEnumerable<string> inputs, RunRequest request = null, string reference = null, int threads = 2)
    {
        var run = new LocalRun(LocalInputs.List(inputs, Folder), Folder, request ?? new RunRequest(CsvOnly));
        Outcome = await (run with { ReferenceFolder = reference, Threads = threads }).RunAsync(CancellationToken.None);
    }

    public string PathOf(string name) => Path.Join(Folder, name);

    public CsvTable Table(string name) => CsvTable.Read(PathOf(name + ".csv"));

    public void Dispose() => folder.Dispose();
}
