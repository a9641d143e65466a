using nietras.SeparatedValues;

namespace TofCloud.Benchmarks.Processes;

/// <summary>TofCloud and MALDIquant as whole processes on the same files. Each case prints a Markdown table.</summary>
internal sealed class ProcessCases(string tool, string peerScript, string data, string scratch)
{
    private const int Headline = 1920;
    private const int Repeats = 5;

    private string Input => Path.Join(scratch, "input");

    private string Results => Path.Join(scratch, "results");

    public void Run(string[] cases)
    {
        Console.WriteLine($"{Environment.ProcessorCount} cores, .NET {Environment.Version}");
        foreach (string name in cases)
        {
            Console.WriteLine();
            Action run = name switch
            {
                "compare" => () => Compare("bacteria", CopyFormat.Flex, Headline),
                "mzml" => () => Compare("bacteria", CopyFormat.Mzml, Headline),
                "text" => () => Compare("bacteria", CopyFormat.Text, Headline),
                "broad" => () => Compare("broad", CopyFormat.Flex, 300),
                "builds" => Builds,
                "accuracy" => Accuracy,
                "archive" => () => ArchiveCase.Run(tool, scratch),
                "scale" => () => Scale(Repeats, Headline, 10 * Headline),
                "huge" => () => Scale(repeats: 1, 100_000),
                _ => throw new ArgumentException(
                    $"There is no case '{name}'. Use compare, mzml, text, broad, builds, accuracy, archive, scale or huge.", nameof(cases)),
            };
            run();
        }
    }

    private static void Delete(string folder)
    {
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static TimedProcess MedianOf(List<TimedProcess> runs) => runs.OrderBy(run => run.Seconds).ElementAt(runs.Count / 2);

    private void Compare(string set, CopyFormat format, int spectra)
    {
        // Hardware drifts, so the short runs lie before, between and after the long ones.
        string[] arguments = [.. MakeCopies(set, spectra, format), "--no-report"];
        List<TimedProcess> runs = [.. Repeat(Repeats, arguments)];
        List<(int Cores, TimedProcess Cost)> peers = [];
        foreach (int setting in new[] { 1, Environment.ProcessorCount }.Distinct())
        {
            peers.Add((setting, Peer(Input, setting)));
            runs.AddRange(Repeat(Repeats, arguments));
        }

        (int cores, TimedProcess peer) = peers.MinBy(run => run.Cost.Seconds);
        TimedProcess ours = MedianOf(runs);
        Console.WriteLine("| Input | TofCloud | MALDIquant | Its faster core setting | Ratio |\n|---|---|---|---|---|");
        Console.WriteLine($"| {spectra:N0} of {set}, {format} | {ours} | {peer} | {cores} | {peer.Seconds / ours.Seconds:F1} |");
    }

    private void Builds()
    {
        Console.WriteLine($"| Build | {Headline:N0} of bacteria, Flex |\n|---|---|");
        string[] arguments = [.. MakeCopies("bacteria", Headline, CopyFormat.Flex), "--no-report"];
        foreach (string build in new[] { tool, tool + "-managed", Path.Join(scratch, "portable", "tofcloud") }.Where(File.Exists))
        {
            string name = Path.Join(Path.GetFileName(Path.GetDirectoryName(build)), Path.GetFileName(build));
            Console.WriteLine($"| {name} | {TofCloud(Repeats, arguments, build)} |");
        }
    }

    private void Scale(int repeats, params int[] sizes)
    {
        Console.WriteLine("| Spectra | TofCloud, with the report | Per spectrum | Report |\n|---|---|---|---|");
        foreach (int spectra in sizes)
        {
            TimedProcess ours = TofCloud(repeats, MakeCopies("bacteria", spectra, CopyFormat.Flex));
            double reportMb = new FileInfo(Path.Join(Results, "report.html")).Length / 1e6;
            Console.WriteLine($"| {spectra:N0} | {ours} | {1000 * ours.Seconds / spectra:F2} ms | {reportMb:F1} MB |");
        }
    }

    private void Accuracy()
    {
        Console.WriteLine("| Set | TofCloud | MALDIquant, vignette settings |\n|---|---|---|");
        (string, bool)[] sets = [("serum", true), ("bacteria/species1", false), ("klebsiella", true), ("seldi-qc", false)];
        foreach ((string set, bool hasLabs) in sets)
        {
            string folder = Path.Join(data, set);
            string peerPeaks = Path.Join(scratch, "peer-peaks.csv");
            TofCloud(repeats: 1, [.. hasLabs ? Directory.GetDirectories(folder) : [folder], "--csv", "--no-report"]);
            Peer(folder, cores: 1, peerPeaks);
            Console.WriteLine($"| {set} | {Score(Path.Join(Results, "peaks.csv"), set)} | {Score(peerPeaks, set)} |");
        }
    }

    private string Score(string peaksCsv, string set)
    {
        using SepReader table = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(peaksCsv);
        IEnumerable<(string Path, double Mz)> peaks = table.Enumerate(row => (row["path"].ToString(), row["mz"].Parse<double>()));
        double[][] spectra = [.. peaks.GroupBy(peak => peak.Path, peak => peak.Mz).Select(masses => masses.ToArray())];
        (double ppm, double found) = IonScatter.Of(spectra, Path.Join(data, "ions", set.Replace('/', '-') + ".txt"));
        return $"{ppm:F1} ppm, {100 * found:F1} % found";
    }

    private string[] MakeCopies(string set, int spectra, CopyFormat format)
    {
        Delete(Input);
        string[] labs = Copies.Write(Path.Join(data, set), spectra, format, Input);

        // Otherwise the kernel writes the copies out while the first program is being timed.
        TimedProcess.Run("sync");
        return labs;
    }

    private TimedProcess TofCloud(int repeats, string[] arguments, string? build = null) =>
        MedianOf([.. Repeat(repeats, arguments, build)]);

    /// <summary>Each run writes to an empty folder, so that nothing is reused.</summary>
    private IEnumerable<TimedProcess> Repeat(int repeats, string[] arguments, string? build = null)
    {
        for (int run = 0; run < repeats; run++)
        {
            Delete(Results);
            yield return TimedProcess.Run([build ?? tool, "run", .. arguments, "--out", Results]);
        }
    }

    private TimedProcess Peer(string input, int cores, params string[] peaksCsv) =>
        TimedProcess.Run(["Rscript", peerScript, input, $"{cores}", Path.Join(scratch, "matrix.rds"), .. peaksCsv]);
}
