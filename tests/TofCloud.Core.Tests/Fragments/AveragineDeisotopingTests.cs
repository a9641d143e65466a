using TofCloud.Core.Fragments;
using TofCloud.Core.Fragments.Deisotoping;
using TofCloud.Core.Spectra;
using Xunit.Abstractions;

namespace TofCloud.Core.Tests.Fragments;

public class AveragineDeisotopingTests(ITestOutputHelper output)
{
    private static readonly FragmentSettings Published =
        new() { Centroiding = CentroidingMethod.Published, Deisotoping = DeisotopingMethod.CaseWise };

    [Theory]
    [InlineData("separate", 400, 0.97)]
    [InlineData("separate", 3000, 0.97)]
    [InlineData("20 counts", 400, 0.97)]
    [InlineData("whole cluster", 400, 0.97)]
    [InlineData("overlapping", 400, 0.95)]
    public void Sparse_counts_give_each_ion_its_charge_and_lose_its_isotopes(string ions, int strays, double leastFound)
    {
        Func<Random, TrueIon[]> make = ions switch
        {
            "20 counts" => random => [.. SimulatedScan.SeparateIons(random).Select(ion => ion with { Counts = 20 })],
            "whole cluster" =>
                random =>
                    [
                        .. SimulatedScan.SeparateIons(random)
                            .Select(ion => ion with { Counts = ion.Counts * Math.Exp(-ion.Mz * ion.Charge / 1800) }),
                    ],
            "overlapping" => SimulatedScan.OverlappingIons,
            _ => SimulatedScan.SeparateIons,
        };
        var scan = new SimulatedScan { Strays = strays };

        var byDefault = scan.Score(make, new FragmentSettings());
        var published = scan.Score(make, Published);

        output.WriteLine($"{ions}, {strays} strays: found, isotopes left, other peaks: default {byDefault}, published {published}");
        Assert.InRange(byDefault.Found, leastFound, 1);
        Assert.InRange(byDefault.IsotopesLeft, 0, 0.03);
        Assert.True(byDefault.Found > published.Found);
    }

    [Fact]
    public void The_published_method_finds_singly_charged_ions()
    {
        var score =
            new SimulatedScan().Score(random => [.. SimulatedScan.SeparateIons(random).Select(ion => ion with { Charge = 1 })], Published);

        output.WriteLine($"1+ only: published {score}");
        Assert.InRange(score.Found, 0.97, 1);
    }

    [Fact]
    public void The_first_isotope_overtakes_the_monoisotopic_peak_near_1800_Da()
    {
        Assert.InRange(Averagine.Next(1750, 1, 1, 0), 0.9, 1);
        Assert.InRange(Averagine.Next(1900, 1, 1, 0), 1, 1.1);
        Assert.Equal([(2600.0, 1)], Run(Scans.Cluster(2600, 1, 1000)));
    }

    [Fact]
    public void An_intense_peak_one_dalton_above_a_weak_one_is_not_its_isotope() =>
        Assert.Equal([(600.0, 1), (601.0, 1)], Run([(600, 40), .. Scans.Cluster(601.00335, 1, 1000)]));

    [Fact]
    public void A_ladder_of_overlapping_clusters_is_taken_apart()
    {
        double[] starts = [700, 702.0067, 704.0134, 706.0201];

        Fragment[] fragments = Scans.Process(Scans.Of(Representation.Centroid, starts.SelectMany(mz => Scans.Cluster(mz, 1, 1000))));

        Assert.Equal(starts, fragments.Select(peak => peak.Mz));
        Assert.All(fragments, peak => Assert.InRange(peak.Intensity, 950, 1050));
    }

    [Fact]
    public void Interleaved_charges_are_taken_apart() =>
        Assert.Equal(
            [(600.0, 2), (600.2, 3), (600.8, 1)],
            Run([.. Scans.Cluster(600, 2, 900), .. Scans.Cluster(600.2, 3, 500), .. Scans.Cluster(600.8, 1, 700)]));

    [Fact]
    public void Isotopes_that_the_isolation_window_weakened_are_removed() =>
        Assert.Equal([(900.0, 1)], Run([(900, 1000), (901.003, 60), (902.006, 4)]));

    [Fact]
    public void A_peak_with_no_isotope_is_kept() =>
        Assert.Equal(
            [new Fragment(300, 1, 1, 0), new Fragment(900, 5000, 1, 0)],
            Scans.Process(Scans.Of(Representation.Centroid, [(300, 1), (900, 5000)])));

    [Theory]
    [InlineData(5, 5)]
    [InlineData(-5, -5)]
    [InlineData(1, 1)]
    public void The_precursor_bounds_the_charge_and_gives_its_sign(int precursor, int expected) =>
        Assert.Equal((500.0, expected), Run(Scans.Cluster(500, 5, 1000), precursor)[0]);

    [Theory]
    [InlineData(2, 997.98545, 998.99272)]
    [InlineData(-2, 1002.01455, 1001.00728)]
    public void Mass_and_the_singly_charged_ion_count_the_protons(int charge, double mass, double singly)
    {
        var fragment = new Fragment(500, 1, charge, 1);

        Assert.Equal(mass, fragment.Mass, 5);
        Assert.Equal(singly, fragment.AsSinglyCharged().Mz, 5);
    }

    [Theory]
    [InlineData(0.15, true)]
    [InlineData(0.7, false)]
    [InlineData(3, false)]
    public void A_survey_spectrum_is_deisotoped_only_at_a_reflectors_resolution(float fwhm, bool isChanged)
    {
        Peak[] peaks = [.. Enumerable.Range(0, 6).SelectMany(i => Scans.Cluster(1000 + (100 * i), 1, 5000))
            .Select(peak =>
                new Peak
                {
                    Mz = peak.Mz,
                    Fwhm = fwhm,
                    Sigma = 0.003f,
                    Height = (float)peak.Intensity,
                    Area = (float)peak.Intensity * 5,
                    Snr = (float)peak.Intensity / 10,
                })];

        Assert.Equal(
            isChanged ? [1000, 1100, 1200, 1300, 1400, 1500] : null,
            SurveyDeisotoper.Deisotope(peaks, new())?.Select(found => found.Peak.Mz));
        Assert.Null(SurveyDeisotoper.Deisotope(peaks, new() { DeisotopeMs1 = false }));
    }

    private static (double Mz, int Charge)[] Run(IEnumerable<(double Mz, double Intensity)> peaks, int? precursorCharge = null) =>
        Scans.Process(Scans.Of(Representation.Centroid, peaks, precursorCharge)).Rounded();
}
