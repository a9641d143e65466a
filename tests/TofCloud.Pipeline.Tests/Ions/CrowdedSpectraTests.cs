using TofCloud.Core.Ionization;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using Xunit.Abstractions;

namespace TofCloud.Pipeline.Tests.Ions;

public class CrowdedSpectraTests(ITestOutputHelper output)
{
    [RealDataTheory]
    [InlineData("bacteria", 0.25)]
    [InlineData("klebsiella", 0.1)]
    [InlineData("serum", 0.05)]
    public async Task Real_ions_are_found_and_the_same_peaks_at_random_places_get_no_parents(string set, double leastShare)
    {
        using TestRun run = await TestRun.OfAsync([RealData.PathOf(set)]);
        Peak[][] real = [.. run.Table("peaks").Rows.GroupBy(row => row["path"]).Select(rows => rows.Select(PeakOf).ToArray())];
        Peak[][] random = [.. real.Select(Scattered)];
        IonizationSettings defaults = new(), paper = new() { Method = IonizationMethod.Paper };
        double share = run.Record("ionization").GetProperty("ion_share").GetDouble();
        double chance = run.Record("ionization").GetProperty("ion_chance").GetDouble();
        output.WriteLine($"{run.Record("ionization")}; at random places {ShareOf(random, defaults):P1}, "
            + $"by the paper's method {ShareOf(random, paper):P1}");

        Assert.InRange(share, leastShare, 0.5);
        Assert.InRange(chance, 0, share / 5);
        Assert.InRange(ShareOf(random, defaults), 0, 0.05);
    }

    private static double ShareOf(Peak[][] lists, IonizationSettings settings) =>
        (double)lists.Sum(peaks => IonAssigner.Assign(peaks, isNegative: false, settings).Links.Length) / lists.Sum(peaks => peaks.Length);

    // A few per cent breaks every relation and keeps the density.
    private static Peak[] Scattered(Peak[] peaks, int seed)
    {
        var random = new SeededRandom(seed);
        static Peak Moved(Peak peak, double factor) => peak with { Mz = peak.Mz * factor, TimeNs = peak.TimeNs * Math.Sqrt(factor) };
        return [.. peaks.Select(peak => Moved(peak, random.LogNormal(0.03))).OrderBy(peak => peak.Mz)];
    }

    private static Peak PeakOf(CsvRow row) => new()
    {
        Mz = row.Number("mz_raw"),
        TimeNs = row.Number("time_ns"),
        Sigma = (float)row.Number("mz_sigma"),
        Fwhm = (float)row.Number("fwhm"),
        Area = (float)row.Number("area"),
        Snr = (float)row.Number("snr"),
    };
}
