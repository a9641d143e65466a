using MathNet.Numerics.Distributions;
using TofCloud.Core.Fragments;
using TofCloud.Core.Fragments.Centroiding;
using TofCloud.Core.Fragments.Finding;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Fragments;

/// <param name="Counts">The expected number of ions in the monoisotopic peak.</param>
internal sealed record TrueIon(double Mz, int Charge, double Counts)
{
    public double IsotopeMz(int isotope) => Mz + (isotope * 1.00335 / Charge);
}

/// <summary>A counting Q-TOF. Ions arrive one by one, with Poisson isotopes that owe nothing to the product's averagine.</summary>
internal sealed record SimulatedScan
{
    private const double LowMz = 100, HighMz = 1500, RootMzPerBin = 2e-4, DaPerHeavyAtom = 1800;

    public FragmentWidth Width { get; init; } = FragmentWidth.Published;

    public int Strays { get; init; } = 400;

    public int? PrecursorCharge { get; init; } = 3;

    /// <summary>Twenty ions of 20 to 300 counts, a third of each charge, whose clusters do not touch.</summary>
    public static TrueIon[] SeparateIons(Random random) => [.. Enumerable.Range(0, 20).Select(slot =>
        new TrueIon(200 + (50 * slot) + (40 * random.NextDouble()), random.Next(1, 4), Counts(random)))];

    /// <summary>Ten pairs, in which the second ion sits on an isotope of the first and is one to three times as strong.</summary>
    public static TrueIon[] OverlappingIons(Random random) => [.. Enumerable.Range(0, 10).SelectMany(slot =>
    {
        var first = new TrueIon(200 + (70 * slot) + (60 * random.NextDouble()), random.Next(1, 3), 2 * Counts(random));
        return new[]
        {
            first,
            new TrueIon(first.IsotopeMz(random.Next(1, 3)), random.Next(1, 3), first.Counts * (1 + (2 * random.NextDouble()))),
        };
    })];

    /// <returns>The scan, and the counts that arrived in each isotope of each ion.</returns>
    public (Spectrum Spectrum, int[][] Arrived) Record(TrueIon[] ions, Random random)
    {
        var bins = new SortedDictionary<long, double>();
        void Arrive(double mz)
        {
            long bin = (long)Math.Round(Math.Sqrt(mz) / RootMzPerBin);
            bins[bin] = bins.GetValueOrDefault(bin) + 1;
        }

        int[][] arrived = Array.ConvertAll(ions, ion =>
        {
            double heavyAtoms = ion.Mz * ion.Charge / DaPerHeavyAtom * Normal.Sample(random, 1, 0.06), expected = ion.Counts;
            var counts = new int[9];
            for (int isotope = 0; isotope < counts.Length; expected *= heavyAtoms / ++isotope)
            {
                counts[isotope] = Poisson.Sample(random, expected);
                for (int i = 0; i < counts[isotope]; i++)
                {
                    Arrive(Normal.Sample(random, ion.IsotopeMz(isotope), Width.FwhmAt(ion.Mz) / 2.3548));
                }
            }

            return counts;
        });

        for (int i = 0; i < Strays; i++)
        {
            Arrive(double.Lerp(LowMz, HighMz, random.NextDouble()));
        }

        var info = new SpectrumInfo { MsLevel = 2, Precursor = new Precursor(HighMz, PrecursorCharge, null) };
        return (
            new Spectrum(bins.Keys.Select(bin => Math.Pow(bin * RootMzPerBin, 2)).ToArray(), bins.Values.ToArray(), info: info), arrived);
    }

    /// <summary>Runs a file of scans as the pipeline does, with the width law learned from it.</summary>
    /// <returns>
    /// The share of ions found within 60 ppm with the right charge; the share of their isotopes that remain, among
    /// those strong enough to be reported; and the other peaks reported per scan.
    /// </returns>
    public (double Found, double IsotopesLeft, double Others) Score(
        Func<Random, TrueIon[]> makeIons, FragmentSettings settings, int scans = 100, int seed = 1)
    {
        var random = new Random(seed);
        var file =
            Enumerable.Range(0, scans).Select(_ => makeIons(random)).Select(ions => (Ions: ions, Scan: Record(ions, random))).ToArray();
        FragmentWidth width = WidthLearner.Learn(file.Select(entry => entry.Scan.Spectrum), settings) ?? FragmentWidth.Published;
        double total = 0, found = 0, isotopes = 0, left = 0, reported = 0;
        foreach ((TrueIon[] ions, (Spectrum spectrum, int[][] arrived)) in file)
        {
            Fragment[] fragments = FragmentProcessor.Process(spectrum, width, settings);
            reported += fragments.Length;
            foreach ((TrueIon ion, int[] counts) in ions.Zip(arrived))
            {
                total++;
                found += fragments.Any(peak => IsNear(peak.Mz, ion.Mz, 60) && peak.Charge == ion.Charge) ? 1 : 0;
                foreach (double mz in Enumerable.Range(1, counts.Length - 1).Where(k => counts[k] >= 3).Select(ion.IsotopeMz)
                    .Where(mz => !ions.Any(other => IsNear(mz, other.Mz, 1))))
                {
                    isotopes++;
                    left += fragments.Any(peak => IsNear(peak.Mz, mz, 100)) ? 1 : 0;
                }
            }
        }

        return (found / total, left / isotopes, (reported - found - left) / scans);
    }

    private static double Counts(Random random) => 20 * Math.Pow(15, random.NextDouble());

    private static bool IsNear(double mz, double truth, double ppm) => Math.Abs(mz - truth) < ppm * 1e-6 * truth;
}
