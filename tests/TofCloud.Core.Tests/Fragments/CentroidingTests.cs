using CsCheck;
using MathNet.Numerics.Distributions;
using TofCloud.Core.Fragments;
using TofCloud.Core.Fragments.Centroiding;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Fragments;

public class CentroidingTests
{
    private static readonly FragmentSettings Default = new(), Published = new() { Centroiding = CentroidingMethod.Published };

    [Theory]
    [InlineData(1.19e-4, 0.00563)]
    [InlineData(5e-5, 0.008)]
    [InlineData(4e-4, 0.02)]
    public void The_width_law_is_learned_from_superimposed_peaks(double slope, double interceptDa)
    {
        var scan = new SimulatedScan { Width = new FragmentWidth(slope, interceptDa) };
        var random = new Random(1);
        Spectrum[] file =
        [
            .. Enumerable.Range(0, 20)
                .Select(_ => scan.Record([.. SimulatedScan.SeparateIons(random).Select(ion => ion with { Charge = 1 })], random).Spectrum),
        ];

        FragmentWidth learned = WidthLearner.Learn(file, Default).Value;

        Assert.All([250.0, 600, 1100], mz => Assert.InRange(learned.FwhmAt(mz) / scan.Width.FwhmAt(mz), 0.88, 1.12));
    }

    [Fact]
    public void Stray_counts_give_no_width_law_and_settings_pin_it()
    {
        Spectrum strays = new SimulatedScan().Record([], new Random(1)).Spectrum;

        Assert.Null(WidthLearner.Learn([strays], Default));
        Assert.Equal(0.06, WidthLearner.Learn([strays], Default with { WidthPpm = 50, WidthDa = 0.01 }).Value.FwhmAt(1000), 9);
        Assert.InRange(Scans.Process(strays).Length, 0, 2);
    }

    [Fact]
    public void The_published_passes_reach_three_and_a_half_widths()
    {
        double width = FragmentWidth.Published.FwhmAt(200);

        Centroid joined = Assert.Single(Centroids(Scans.Of(Representation.Profile, [(200, 3), (200 + (3.4 * width), 1)]), Published));

        Assert.Equal(200 + (0.85 * width), joined.Mz, 9);
        Assert.Equal(4, joined.Intensity);
        Assert.Equal(2, Centroids(Scans.Of(Representation.Profile, [(200, 3), (200 + (3.6 * width), 1)]), Published).Length);
    }

    [Fact]
    public void No_pass_reaches_the_next_isotope() =>
        Assert.All(
            [Default, Published],
            settings => Assert.Equal(5, Centroids(Scans.Of(Representation.Profile, Scans.Cluster(1200, 3, 2)), settings).Length));

    [Fact]
    public void A_dense_profile_is_split_at_its_valleys()
    {
        Spectrum profile = Scans.Profile(
            898, 904, 0.01, mz => Scans.Cluster(900, 3, 1000).Sum(peak => peak.Intensity * Scans.Gaussian(mz, peak.Mz, 0.18)));

        Assert.Equal([(900.0, 3)], Scans.Process(profile).Rounded());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.03)]
    public void A_flat_top_stays_one_peak(double ripple)
    {
        var random = new Random(1);
        Spectrum clipped = Scans.Profile(
            499, 501, 0.005, mz => Math.Round(Math.Min(255 * Normal.Sample(random, 1, ripple), 50_000 * Scans.Gaussian(mz, 500, 0.08))));

        Assert.Equal(500, Assert.Single(Scans.Process(clipped)).Mz, 0.005);
    }

    [Fact]
    public void Peaks_on_a_noisy_baseline_are_found_and_the_noise_is_not()
    {
        var random = new Random(1);
        (double Mz, double Intensity)[] truth = [.. Enumerable.Range(0, 8).SelectMany(i => Scans.Cluster(420 + (50 * i), 1, 400))];
        Spectrum trace = Scans.Profile(
            400,
            800,
            0.02,
            mz => Normal.Sample(random, 900 - mz, 10) + truth.Sum(peak => peak.Intensity * Scans.Gaussian(mz, peak.Mz, 0.15)));

        Fragment[] fragments = Scans.Process(trace);

        Assert.All(
            Enumerable.Range(0, 8),
            i => Assert.Contains(fragments, peak => Math.Abs(peak.Mz - 420 - (50 * i)) < 0.01 && peak is { Charge: 1, Isotopes: > 0 }));
        Assert.InRange(fragments.Length, 8, 20);
    }

    [Fact]
    public void Centroids_are_not_merged_again() =>
        Assert.Equal(
            [127.1248, 127.1311],
            Centroids(Scans.Of(Representation.Centroid, [(127.1248, 900), (127.1311, 800)]), Default).Select(peak => peak.Mz));

    [Theory]
    [InlineData(0)]
    [InlineData(3000)]
    public void Raw_counts_are_told_from_their_centroids(int strays)
    {
        var random = new Random(1);
        Spectrum raw = new SimulatedScan { Strays = strays }.Record(SimulatedScan.SeparateIons(random)[..5], random).Spectrum;
        Centroid[] picked = Centroids(raw, Default);

        Assert.True(RawCounts.AreBunched(raw.Mz.Span, raw.Intensity.Span));
        Assert.False(RawCounts.AreBunched([.. picked.Select(peak => peak.Mz)], [.. picked.Select(peak => peak.Intensity)]));
    }

    [Fact]
    public void Any_points_give_rising_finite_peaks_and_no_intensity_is_used_twice()
    {
        Gen<double> gaps = Gen.OneOf(Gen.Double[1e-4, 0.1], Gen.Const(0.5017), Gen.Double[0.1, 2]);
        Gen<double> heights = Gen.OneOf(Gen.Int[-1, 4].Select(i => (double)i), Gen.Double[0, 1e5]);
        var cases = Gen.Select(
            Gen.Select(gaps, heights).Array[0, 80],
            Gen.Enum<Representation>(),
            Gen.Enum<CentroidingMethod>(),
            Gen.Enum<DeisotopingMethod>());

        Assert.All(cases.Draw(2000), drawn =>
        {
            var (steps, representation, centroiding, deisotoping) = drawn;
            double mz = 600;
            Spectrum spectrum = Scans.Of(representation, steps.Select(step => (mz += step.Item1, step.Item2)));
            var settings = new FragmentSettings { Centroiding = centroiding, Deisotoping = deisotoping };
            double total = steps.Sum(step => Math.Max(0, step.Item2));

            Fragment[] fragments = Scans.Process(spectrum, settings);

            // Single precision rounds by a share, and below 1e-38 by a fixed step.
            double rounding = (1e-6 * total) + (fragments.Length * (double)float.Epsilon);
            Assert.Equal(total, Centroids(spectrum, settings).Sum(peak => peak.Intensity), 1e-9 * total);
            Assert.InRange(fragments.Sum(peak => (double)peak.Intensity), 0, total + rounding);
            Assert.All(fragments, peak => Assert.True(double.IsFinite(peak.Mz) && peak.Intensity >= 0));
            Assert.All(fragments.Zip(fragments.Skip(1)), pair => Assert.True(pair.First.Mz < pair.Second.Mz));
        });
    }

    private static Centroid[] Centroids(Spectrum spectrum, FragmentSettings settings) =>
        Centroider.Centroid(spectrum, FragmentWidth.Published, 3, settings).Peaks;
}
