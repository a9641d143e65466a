using System.Collections.Concurrent;
using System.Globalization;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Pipeline.Tests.Library;

public sealed class StudyTests : IDisposable
{
    private static readonly SixLabStudy Simulated = new(1);

    private readonly TempFolder folder = new();

    private string Out => folder.PathOf("results");

    private static (string Path, Spectrum Spectrum)[] Held =>
        [.. Enumerable.Range(0, Simulated.Count).Select(Simulated.Generate).Select(made => ($"{made.Lab}/{made.Name}", made.Spectrum))];

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_example_of_the_manual_prints_the_matrix_of_a_run()
    {
        string example = File.ReadAllText(Repository.PathOf("tests/TofCloud.Pipeline.Tests/Library/MatrixPrinter.cs"));
        Assert.Contains($"```csharp\n{example}```", File.ReadAllText(Repository.PathOf("docs/library.md")), StringComparison.Ordinal);
        string[] labs = StudyWriter.Write(Simulated, folder.PathOf("study"));
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        using var output = new StringWriter { NewLine = "\n" };

        await MatrixPrinter.PrintAsync(labs, Out, output);

        using TestRun run = await TestRun.OfAsync(labs);
        Assert.Equal(File.ReadAllText(run.PathOf("matrix.csv")), output.ToString());
    }

    [Fact]
    public async Task Spectra_in_memory_obey_the_settings_and_report_progress()
    {
        var settings = TestRun.CsvOnly with { Signal = new SignalSettings { MassRange = new MassRange(3000, 6000) } };
        var steps = new Recorder(_ => { });

        await new Study(Held) { Settings = settings }.RunAsync(Out, steps);

        var results = StudyResults.Open(Out);
        Assert.Equal((6, 0, settings.Signal.MassRange), (results.Spectra, results.Failed, results.Settings.Signal.MassRange));
        Assert.Equal(Held.Select(one => one.Path), await results.ReadSpectraAsync().Select(row => row.Path).ToListAsync());
        Assert.Equal(Simulated.Labs, await results.ReadLabsAsync().Select(lab => lab.Name).ToListAsync());
        List<PeakRecord> peaks = await results.ReadPeaksAsync().ToListAsync();
        Assert.Equal(CsvTable.Read(Path.Join(Out, "peaks.csv")).Rows.Select(row => row.Number("mz")), peaks.Select(peak => peak.Mz.Value));
        Assert.All(peaks, peak => Assert.InRange(peak.MzRaw.Value, 3000, 6000));
        Assert.Contains(new RunProgress("record", 1, 1), steps.Seen);
        Assert.Throws<ArgumentException>(() => peaks[0].Number("mass"));
        Assert.Throws<FileNotFoundException>(() => results.ReadTableAsync("driams"));
    }

    [Fact]
    public async Task A_cancelled_run_leaves_no_results()
    {
        using var stop = new CancellationTokenSource();

        Task run = new Study(Held).RunAsync(Out, new Recorder(_ => stop.Cancel()), stop.Token);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => run);
        Assert.Throws<StudyException>(() => StudyResults.Open(Out));
    }

    [Fact]
    public async Task What_cannot_be_used_is_refused_before_anything_is_written()
    {
        (Study Study, string Cause)[] cases =
        [
            (new Study(folder.PathOf("nowhere")), "nowhere"),
            (new Study(folder.Root) { SheetPath = "missing.csv" }, "missing.csv"),
            (new Study(folder.Root) { Settings = new() { Alignment = new() { MaxDegree = 9 } } }, "alignment.max_degree is 9"),
            (new Study(folder.Root) { ReferenceFolder = folder.Root }, "must not change"),
        ];

        foreach ((Study study, string cause) in cases)
        {
            Assert.Contains(cause, (await Assert.ThrowsAsync<StudyException>(() => study.RunAsync(Out))).Message, StringComparison.Ordinal);
        }

        Assert.False(Directory.Exists(Out));
        Assert.Throws<ArgumentException>(() => new Study([("no-laboratory", new Spectrum(default, default))]));
    }

    private sealed class Recorder(Action<RunProgress> then) : IProgress<RunProgress>
    {
        public ConcurrentBag<RunProgress> Seen { get; } = [];

        public void Report(RunProgress value)
        {
            Seen.Add(value);
            then(value);
        }
    }
}
