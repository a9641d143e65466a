using System.Diagnostics;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Steps;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Benchmarks.Cloud;

/// <summary>
/// Runs the steps after "process" on more spectra than an emulator can hold, as one instance would. The stored results of the
/// real spectra stand under ever new names. It shows what no number of instances shortens: the longest piece of each step.
/// </summary>
internal sealed class LargeRun(string data, string scratch) : IDisposable
{
    private const int SourcesPerChunk = 200, PiecesAtOnce = 2;

    private readonly PackStore work = new(Path.Join(scratch, "work.pack")), steps = new(Path.Join(scratch, "steps.pack"));

    public async Task RunAsync(int spectra)
    {
        await PlanAsync(spectra);
        Console.WriteLine($"\n| Step of {spectra:N0} | Pieces | CPU | Longest piece | Its calls | Its bytes | Peak memory |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (RunStep step in RunSteps.All.Skip(1))
        {
            await MeasureAsync(step, ContextFor("first"));
        }

        RunStep summarise = RunSteps.All.Single(step => step.Name == "summarise");
        var previous = new PreviousRun("first", new FolderStore(Path.Join(scratch, "first")));
        await MeasureAsync(summarise with { Name = "summarise after an earlier run" }, ContextFor("second", previous));
    }

    public void Dispose()
    {
        work.Dispose();
        steps.Dispose();
    }

    private static async Task MeasureAsync(RunStep step, RunContext context)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        var pieces = new (double Seconds, MeteredStore.Traffic Traffic)[await step.CountAsync(context, default)];
        await Parallel.ForAsync(0, pieces.Length, new ParallelOptions { MaxDegreeOfParallelism = PiecesAtOnce }, async (piece, token) =>
        {
            (long start, MeteredStore.Traffic traffic) = (Stopwatch.GetTimestamp(), MeteredStore.Begin());
            await step.RunAsync(context, piece, token);
            pieces[piece] = (Stopwatch.GetElapsedTime(start).TotalSeconds, traffic);
        });
        if (pieces.Length > 0)
        {
            (double seconds, MeteredStore.Traffic moved) = pieces.MaxBy(piece => piece.Seconds);
            using Process self = Process.GetCurrentProcess();
            Console.WriteLine(
                $"| {step.Name} | {pieces.Length:N0} | {(Environment.CpuUsage.TotalTime - before).TotalSeconds:F0} s | {seconds:F1} s "
                + $"| {moved.Calls:N0} | {moved.Bytes / 1e6:N0} MB | {self.PeakWorkingSet64 / 1e6:F0} MB |");
        }
    }

    // A new one for each step, which may fall to another instance.
    private RunContext ContextFor(string results, PreviousRun? previous = null)
    {
        var folder = new MeteredStore(new FolderStore(Path.Join(scratch, results)));
        return new RunContext(new LocalInputs(), new MeteredStore(work), new MeteredStore(steps), folder) { Previous = previous };
    }

    private async Task PlanAsync(int spectra)
    {
        var request = new RunRequest(new Settings());
        var processor = new SourceProcessor(new LocalInputs(), work, request.Settings);
        IReadOnlyList<Source> sources = Source.Group(LocalInputs.List(Directory.GetDirectories(Path.Join(data, "bacteria")), scratch));
        SourceManifest[] real = await Task.WhenAll(sources.Select(source => processor.ProcessAsync(source, default)));
        int chunks = 0;
        foreach (int[] chunk in Enumerable.Range(0, spectra).Chunk(SourcesPerChunk))
        {
            SourceManifest CopyOf(int spectrum)
            {
                (int copy, int which) = Math.DivRem(spectrum, real.Length);
                string Rename(string path) => path.Insert(path.IndexOf('/', StringComparison.Ordinal), $"/copy{copy}");
                return real[which] with
                {
                    Inputs = [.. real[which].Inputs.Select(file => file with { Path = Rename(file.Path) })],
                    Items = [real[which].Items[0] with { Path = Rename(real[which].Items[0].Path), Fingerprint = (ulong)spectrum + 1 }],
                };
            }

            await steps.SaveListAsync(ScratchNames.Sources($"{chunks}"), [.. chunk.Select(i => sources[i % real.Length])], default);
            await steps.SaveListAsync(ScratchNames.Manifests(chunks++), Array.ConvertAll(chunk, CopyOf), default);
        }

        string[] names = [.. Enumerable.Range(0, chunks).Select(chunk => $"{chunk}")];
        await steps.SaveAsync(ScratchNames.Plan, new RunPlan(request, spectra, names), default);
    }
}
