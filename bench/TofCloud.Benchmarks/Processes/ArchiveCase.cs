using System.Text.Json;
using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace TofCloud.Benchmarks.Processes;

/// <summary>Simulates an archive of 300 species, runs the tool on it, and scores its tables against the truth.</summary>
internal static partial class ArchiveCase
{
    private const double ClearSnr = 10;
    private const int FewestSpectra = 3;

    public static void Run(string tool, string scratch)
    {
        string study = Path.Join(scratch, "archive"), results = Path.Join(scratch, "archive-results");
        if (!Directory.Exists(study))
        {
            TimedProcess.Run(tool, "simulate", "--study", "archive", "--out", study);
        }

        TimedProcess cost = TimedProcess.Run([tool, "run", .. Directory.GetDirectories(study), "--out", results, "--csv"]);
        (string Species, bool IsUnaligned)[] spectra = Read(
            Path.Join(results, "spectra.csv"), row => (SpeciesOf(row["path"].ToString()), row["flags"].ToString().Contains("unaligned")));
        bool[] replicated =
            [.. spectra.ToLookup(row => row.Species, row => row.IsUnaligned).Where(own => own.Count() > 1).SelectMany(own => own)];
        FoundPeak[][] ions = [.. Ions(study, results).Where(peaks => peaks.Count(peak => peak.Snr >= ClearSnr) >= FewestSpectra)];
        int withColumn = ions.Count(peaks => peaks.Where(peak => peak.Snr >= ClearSnr).Average(peak => peak.Feature == "" ? 0 : 1) > 0.5);
        int whole = ions.Count(peaks => peaks.All(peak => peak.Feature != "" && peak.Feature == peaks[0].Feature));
        using JsonDocument record = JsonDocument.Parse(File.ReadAllBytes(Path.Join(results, "run.json")));
        JsonElement summary = record.RootElement.GetProperty("summary");

        Console.WriteLine("| Figure | Value |\n|---|---|");
        Console.WriteLine($"| Spectra, species | {spectra.Length:N0}, {spectra.DistinctBy(row => row.Species).Count()} |");
        Console.WriteLine($"| Unaligned, of spectra with replicates | {replicated.Count(flag => flag):N0} of {replicated.Length:N0} |");
        Console.WriteLine($"| Ions with a column, of those with S/N 10 in three spectra | {withColumn:N0} of {ions.Length:N0} |");
        Console.WriteLine($"| Ions with all their peaks in one column | {(double)whole / ions.Length:P1} |");
        Console.WriteLine($"| Columns | {summary.GetProperty("features").GetInt32():N0} |");
        Console.WriteLine($"| Scatter in the summary | {summary.GetProperty("scatter_after_ppm").GetDouble():F1} ppm |");
        Console.WriteLine($"| Cost | {cost} |");
    }

    /// <summary>For each ion of each species, the peaks that were found within half a width of where it was drawn.</summary>
    private static IEnumerable<FoundPeak[]> Ions(string study, string results)
    {
        static FoundPeak PeakOf(SepReader.Row row) =>
            new(row["path"].ToString(), row["time_ns"].Parse<double>(), row["snr"].Parse<double>(), row["feature"].ToString());
        ILookup<string, FoundPeak> found = Read(Path.Join(results, "peaks.csv"), PeakOf).ToLookup(peak => peak.Path);
        (string Path, string Ion, double TimeNs, double FwhmNs)[] truth = Read(
            Path.Join(study, "truth.csv"),
            row => (row["path"].ToString(), row["ion"].ToString(), row["time_ns"].Parse<double>(), row["fwhm_ns"].Parse<double>()));
        return
            from drawn in truth
            let peak = found[drawn.Path].MinBy(peak => Math.Abs(peak.TimeNs - drawn.TimeNs))
            where peak is not null && Math.Abs(peak.TimeNs - drawn.TimeNs) < drawn.FwhmNs / 2
            group peak by (SpeciesOf(drawn.Path), drawn.Ion) into peaks
            select peaks.ToArray();
    }

    private static T[] Read<T>(string file, SepReader.RowFunc<T> select)
    {
        using SepReader reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(file);
        return [.. reader.Enumerate(select)];
    }

    private static string SpeciesOf(string path) => SpeciesName().Match(path).Value;

    [GeneratedRegex(@"species\d+")]
    private static partial Regex SpeciesName();

    private sealed record FoundPeak(string Path, double TimeNs, double Snr, string Feature);
}
