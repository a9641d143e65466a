using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Alignment;

public class FitTests
{
    private static readonly Specimen Serum = Specimen.Random(1);

    [Fact]
    public void Straight_errors_get_no_curvature() =>
        Assert.InRange(new AlignedDataset(Serum.Measure(100, 1)).Alignments.Count(alignment => alignment.Degree > 1), 0, 5);

    [Theory]
    [InlineData(5)]
    [InlineData(40)]
    public void A_bent_calibration_is_straightened(double bendNs)
    {
        List<PeakList> spectra = [.. Serum.Measure(20, 1), .. Serum.Measure(10, 2, new("bent") { BendNs = bendNs })];

        var curved = new AlignedDataset(spectra);
        var straight = new AlignedDataset(spectra, new AlignmentSettings { MaxDegree = 1 });

        Assert.InRange(curved.ScatterInWidths(), 0, 0.018);
        Assert.True(straight.ScatterInWidths() > 1.3 * curved.ScatterInWidths());
        Assert.All(straight.Alignments, alignment => Assert.InRange(alignment.Degree, 0, 1));
    }

    [Theory]
    [InlineData(100)]
    [InlineData(200)]
    public void A_bend_of_several_widths_is_straightened_or_flagged(double bendNs)
    {
        var run = new AlignedDataset([.. Serum.Measure(20, 1), .. Serum.Measure(10, 2, new("bent") { BendNs = bendNs })]);

        var sound = new AlignedDataset([.. run.Spectra.Where((_, s) => run.Alignments[s].Faults == SpectrumFaults.None)]);

        Assert.InRange(sound.Spectra.Count, 29, 30);
        Assert.InRange(sound.ScatterInWidths(), 0, 0.018);
    }

    [Fact]
    public void The_mass_scale_follows_most_files_and_not_a_wild_laboratory()
    {
        var run = new AlignedDataset(
            [.. Serum.Measure(20, 1, new("a", 20)), .. Serum.Measure(20, 2, new("b", -20)), .. Serum.Measure(3, 3, new("c", 240, 1.01))]);

        Assert.All(run.Ions(), ion => Assert.Equal(1, ion.Value.Average(peak => peak.MzOrNs) / Serum.Masses[ion.Key], 4e-4));
    }

    [Fact]
    public void A_wandering_peak_gets_little_weight_and_a_wide_error_bar()
    {
        int strongest = Array.IndexOf(Serum.Heights, Serum.Heights.Max());
        var random = new Random(1);
        List<PeakList> steady = Serum.Measure(60, 1);
        List<PeakList> wandering = steady.ConvertAll(list => list with
        {
            Peaks =
            [
                .. list.Peaks.Select(
                    peak => peak.Area == strongest ? peak with { Mz = peak.Mz + (0.15 * peak.Fwhm * Specimen.Normal(random)) } : peak),
            ],
        });

        var run = new AlignedDataset(wandering);

        Assert.Equal(1, run.ScatterInWidths() / new AlignedDataset(steady).ScatterInWidths(), 0.05);
        Assert.InRange(AlignedDataset.Median(run.Ions()[strongest].Select(peak => (double)peak.Sigma / peak.Fwhm)), 0.1, 0.2);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, false)]
    [InlineData(1, true)]
    public void Two_sigmas_cover_the_truth_even_if_the_peak_fit_understates_or_omits_them(double understatement, bool isCentroided)
    {
        var run = new AlignedDataset(Serum.Measure(80, 1, new() { Understatement = understatement, IsCentroided = isCentroided }));

        double covered = run.Ions().Values
            .SelectMany(
                peaks => peaks.Select(peak => Math.Abs(peak.MzOrNs - peaks.Average(other => other.MzOrNs)) < 2 * peak.Sigma ? 1.0 : 0))
            .Average();

        Assert.InRange(covered, 0.9, 0.99);
    }

    [Fact]
    public void Error_bars_grow_beyond_the_last_landmark()
    {
        var model = AlignmentModel.Fit(Specimen.Random(1, ions: 10, high: 4000).Measure(20, 1), new AlignmentSettings());
        SpectrumAlignment alignment = model.Align(Specimen.Random(1, ions: 10, high: 4000).Measure(1, 2)[0]);

        AlignedPeak[] probes = alignment.Apply([Probe(3000), Probe(30_000)]);

        Assert.True(probes[0].Sigma > 0.01);
        Assert.True(probes[1].Sigma / probes[1].MzOrNs > 2 * probes[0].Sigma / probes[0].MzOrNs);

        static Peak Probe(double mz) => new() { Mz = mz, Sigma = 0.01f, Fwhm = 4 };
    }

    [Fact]
    public void Held_out_scatter_exceeds_the_residual_and_matches_the_noise()
    {
        Specimen even = Specimen.Random(1, ions: 12) with { Heights = [.. Enumerable.Repeat(20.0, 12)] };
        const double NoisePpm = 1e6 * 0.6 / 700 / 20;

        var run = new AlignedDataset(even.Measure(200, 1, new() { NoisePeaks = 0 }));

        Assert.InRange(run.Alignments.Average(alignment => alignment.ResidualPpm), 0.7 * NoisePpm, NoisePpm);
        Assert.InRange(run.Alignments.Average(alignment => alignment.HeldOutPpm), NoisePpm, 1.3 * NoisePpm);
    }

    [Fact]
    public void A_spectrum_that_scatters_far_more_than_the_others_is_an_outlier()
    {
        var run = new AlignedDataset([.. Serum.Measure(30, 1), .. Serum.Measure(1, 2, new() { Understatement = 9 })]);

        Assert.All(run.Alignments[..^1], alignment => Assert.Equal(SpectrumFaults.None, alignment.Faults));
        Assert.Equal(SpectrumFaults.Outlier, run.Alignments[^1].Faults);
        Assert.Contains("times as much", run.Alignments[^1].Note, StringComparison.Ordinal);
    }

    [Fact]
    public void Without_a_method_nothing_moves_and_nothing_is_flagged()
    {
        var run = new AlignedDataset(Serum.Measure(4, 1), new AlignmentSettings { Method = AlignmentMethod.None });

        Assert.All(run.Alignments, alignment => Assert.Equal(SpectrumFaults.None, alignment.Faults));
        Assert.Equal(run.Spectra[1].Peaks.Select(peak => peak.Mz), run.Peaks[1].Select(peak => peak.MzOrNs));
    }
}
