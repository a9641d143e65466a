using System.Numerics;
using System.Text.Json;
using CsCheck;
using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Alignment.Stacking;
using TofCloud.Core.Spectra;
using Xunit.Abstractions;

namespace TofCloud.Core.Tests.Alignment;

public class StackingTests(ITestOutputHelper output)
{
    private static readonly AlignmentSettings FirstFits = new() { StackRefits = false };
    private static readonly BlendedStudy Blends = new(CompanionShare: 0.15);
    private static readonly Lazy<List<PeakList>> Spectra = new(() => Blends.Measure(48, 1));
    private static readonly int[] Lone = [.. Enumerable.Range(0, 20).Select(k => 2 * k)], Blended = [.. Lone.Select(ion => ion + 1)];

    [Theory]
    [InlineData(0.15)]
    [InlineData(0.3)]
    public void Peaks_are_steadied_and_their_mean_mass_stays(double companionShare)
    {
        List<PeakList> spectra = new BlendedStudy(companionShare).Measure(48, 1);
        AlignedDataset stacked = new(spectra), plain = new(spectra, FirstFits);
        double blends = Scatter(stacked, Blended) / Scatter(plain, Blended), lone = Scatter(stacked, Lone) / Scatter(plain, Lone);
        output.WriteLine($"scatter over that of first fits: blends {blends:F2}, lone peaks {lone:F2}");

        Assert.InRange(blends, 0, 0.95);
        Assert.InRange(lone, 0, 0.95);
        Assert.All(
            Blended, ion => Assert.Equal(BlendedStudy.PlacesOf(plain, ion).Average(), BlendedStudy.PlacesOf(stacked, ion).Average(), 0.01));
    }

    [Fact]
    public void Two_sigmas_cover_stacked_places()
    {
        var run = new AlignedDataset(Spectra.Value);

        double covered = run.Peaks.SelectMany(peaks => peaks.Zip(run.Features.Assign(peaks))).Where(pair => pair.Second >= 0)
            .Average(pair => Math.Abs(pair.First.MzOrNs - run.Features.MzOrNs[pair.Second]) < 2 * pair.First.Sigma ? 1.0 : 0);
        output.WriteLine($"two sigmas cover {covered:P1}");

        Assert.InRange(covered, 0.9, 0.99);
    }

    [Fact]
    public void A_true_difference_in_mass_is_kept_whole()
    {
        const double Widths = 0.1;
        int[] displaced = [5, 13, 23, 31];
        var run = new AlignedDataset(
            (Blends with { Displacement = (spectrum, ion) => displaced.Contains(ion) ? spectrum % 2 * Widths : 0 }).Measure(48, 1));
        var unmoved = new AlignedDataset(Spectra.Value);

        double kept = displaced.Average(ion => Contrast(run, ion) - Contrast(unmoved, ion)) / Widths;
        output.WriteLine($"{kept:P1} of the difference is kept");

        Assert.NotNull(run.Model.Groups[0].RefitMixes);
        Assert.InRange(kept, 0.95, 1.05);

        static double Contrast(AlignedDataset run, int ion) =>
            2 * BlendedStudy.PlacesOf(run, ion).Select((place, spectrum) => spectrum % 2 == 1 ? place : -place).Average();
    }

    [Fact]
    public void New_spectra_gain_as_much_as_those_that_taught_the_weights()
    {
        List<PeakList> taught = Spectra.Value[..16], later = Spectra.Value[16..];
        AlignmentModel stored = JsonSerializer.Deserialize<AlignmentModel>(JsonSerializer.Serialize(new AlignedDataset(taught).Model));
        AlignmentModel plain = new AlignedDataset(taught, FirstFits).Model;

        double Gain(List<PeakList> spectra) =>
            Scatter(new AlignedDataset(spectra, stored), Blended) / Scatter(new AlignedDataset(spectra, plain), Blended);
        output.WriteLine($"taught {Gain(taught):F2}, later {Gain(later):F2}");

        Assert.InRange(Gain(later), 0, Gain(taught) + 0.05);
    }

    [Fact]
    public void A_neighbour_that_no_teacher_had_does_not_drag_a_peak()
    {
        var taught = new AlignedDataset(Spectra.Value);
        List<PeakList> crowded =
            (Blends with { Strangers = _ => Lone.Select(ion => (BlendedStudy.TimesNs[ion] + (1.5 * BlendedStudy.FwhmNs), 1500.0)) })
            .Measure(4, 2);

        var run = new AlignedDataset(crowded, taught.Model);

        Assert.All(run.Alignments, alignment => Assert.InRange(alignment.MoveWidths.Max(Math.Abs), 1e-3, 0.15));
        Assert.InRange(
            Lone.Average(ion => BlendedStudy.PlacesOf(run, ion).Average() - BlendedStudy.PlacesOf(taught, ion).Average()), -0.02, 0.02);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(8)]
    [InlineData(48)]
    public void Refits_that_are_mere_noise_are_not_used(int count)
    {
        var random = new Random(count);
        float Noise() => (float)(0.02 * Specimen.Normal(random));
        PeakList[] noisy =
        [
            .. Spectra.Value[..count].Select(list =>
                list with { Peaks = [.. list.Peaks.Select(peak => peak with { RefitWidths = new(Noise(), Noise(), Noise(), Noise()) })] }),
        ];

        Assert.Null(Assert.Single(new AlignedDataset(noisy).Model.Groups).RefitMixes);
    }

    [Fact]
    public void The_aligned_place_is_the_smooth_correction_of_the_reported_raw_one()
    {
        var run = new AlignedDataset(Spectra.Value);
        using var stream = new MemoryStream();
        run.Alignments[0].WriteTo(new BinaryWriter(stream));
        stream.Position = 0;
        var stored = SpectrumAlignment.ReadFrom(new BinaryReader(stream));

        Peak[] raw = stored.Refitted(Spectra.Value[0].Peaks);

        Assert.NotEqual(Spectra.Value[0].Peaks, raw);
        Assert.Equal(run.Peaks[0].Select(peak => peak.MzOrNs), raw.Select(peak => stored.ToAligned(peak.Mz)));
        Assert.All(raw, peak => Assert.Equal(BlendedStudy.Law.NsAt(peak.Mz), peak.TimeNs, 1e-3));
    }

    [Fact]
    public void A_spectrum_without_a_calibration_is_moved_as_one_with()
    {
        AlignmentModel model = new AlignedDataset(Spectra.Value).Model;
        PeakList calibrated = Spectra.Value[0];
        PeakList bare = calibrated with
        {
            Peaks =
            [
                .. calibrated.Peaks.Select(
                    peak => peak with { Mz = double.NaN, Fwhm = peak.FwhmNs, Sigma = peak.Sigma * peak.FwhmNs / peak.Fwhm }),
            ],
        };

        Assert.All(
            model.Align(calibrated).Apply(calibrated.Peaks).Zip(model.Align(bare).Apply(bare.Peaks)),
            pair => Assert.Equal(pair.First.MzOrNs, pair.Second.MzOrNs, 1e-3 * pair.First.Fwhm));
    }

    [Fact]
    public void A_published_model_holds_six_numbers_for_each_landmark_and_fold()
    {
        var peaks = FlightPeaks.Of([new Peak { Mz = 100, Fwhm = 20, Snr = 10, RefitWidths = new(0.01f, 0.02f, 0.04f, 0.08f) }]);
        float[] mixes = new float[2 * 8 * 6];
        float[] mix = [0.4f, 0.3f, 0.2f, 0.1f, 0.001f, 0.25f];
        mix.CopyTo(mixes, (8 + 4) * 6);
        LandmarkGroup group = LandmarkGroup.Unweighted(2, [5, 10], [1, 1], [1, 1], [1, 1]) with { RefitMixes = mixes };

        Assert.Equal(0.004 + 0.006 + 0.008 + 0.008 - 0.001, group.MoveOf(peaks, 0, landmark: 1, scale: 1), 1e-6);
    }

    [Fact]
    public void The_order_of_the_spectra_changes_no_weight()
    {
        PeakList[] shuffled = [.. Spectra.Value];
        new Random(1).Shuffle(shuffled);

        Assert.Equal(new AlignedDataset(Spectra.Value).Model.Groups[0].RefitMixes, new AlignedDataset(shuffled).Model.Groups[0].RefitMixes);
    }

    [Fact]
    public void Wild_refits_keep_peaks_in_order_and_near_their_first_fits()
    {
        AlignmentModel model = new AlignedDataset(Spectra.Value).Model;
        Gen.Select(Gen.Int[0, 47], Gen.Float[-50, 50].Array[4], Gen.Double[0, 0.05]).ForAll((spectrum, refits, gapInWidths) =>
        {
            Peak[] peaks =
            [
                .. Spectra.Value[spectrum].Peaks.SelectMany(peak => new[] { peak, peak.MovedBy(gapInWidths) })
                    .Select(peak => peak with { RefitWidths = new(refits) }),
            ];

            Peak[] moved = model.Align(new PeakList("lab", peaks)).Refitted(peaks);

            Assert.Equal(moved.Select(peak => peak.Mz).Order(), moved.Select(peak => peak.Mz));
            Assert.All(moved.Zip(peaks), pair => Assert.Equal(pair.Second.Mz, pair.First.Mz, 0.3 * pair.Second.Fwhm));
        });
    }

    [Fact]
    public void No_mix_is_steadier_than_the_one_that_is_chosen() =>
        Gen.Select(Gen.Int[-9, 9].Array[PlaceScatter.Fits].Array[2, 12], Gen.Int[1, 20].Array[PlaceScatter.Fits]).ForAll((rows, other) =>
        {
            double[] covariance =
            [
                .. Enumerable.Range(0, PlaceScatter.Cells)
                    .Select(cell => (double)rows.Sum(row => row[cell / PlaceScatter.Fits] * row[cell % PlaceScatter.Fits])),
            ];
            double Variance(params double[] shares) => rows.Sum(row => Math.Pow(row.Zip(shares, (place, share) => place * share).Sum(), 2));

            Vector4 weights = PlaceScatter.Steadiest(covariance);

            double[] chosen = [weights.X, weights.Y, weights.Z, weights.W, 1 - Vector4.Sum(weights)];
            Assert.All(chosen, share => Assert.InRange(share, -1e-6, 1 + 1e-6));
            Assert.InRange(
                Variance(chosen),
                0,
                Math.Min(
                    Variance(0, 0, 0, 0, 1),
                    Variance([.. other.Select(share => (double)share / other.Sum())])) + (1e-3 * covariance.Max()));
        });

    // The root mean square over ions of their standard deviation, in widths.
    private static double Scatter(AlignedDataset run, int[] ions) =>
        Math.Sqrt(ions.Average(ion => Math.Pow(AlignedDataset.Deviation(BlendedStudy.PlacesOf(run, ion)), 2)));
}
