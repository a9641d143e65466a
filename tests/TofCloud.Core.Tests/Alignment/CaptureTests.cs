using CsCheck;
using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Alignment;

public class CaptureTests
{
    private const double AtTheNoise = 0.02;
    private static readonly Specimen Serum = Specimen.Random(1);

    [Fact]
    public void Offsets_of_60_counts_and_scale_errors_of_one_percent_need_no_tolerance() =>
        Gen.Select(Gen.Double[-240, 240], Gen.Double[0.99, 1.01], Gen.Int[0, 1000]).ForAll(
            (offsetNs, scale, seed) =>
            {
                var specimen = Specimen.Random(seed);
                var run = new AlignedDataset(
                    [.. specimen.Measure(6, 1, new("a", offsetNs, scale)), .. specimen.Measure(6, 2, new("a", -offsetNs, 2 - scale))]);

                Assert.All(run.Alignments, alignment => Assert.Equal(SpectrumFaults.None, alignment.Faults));

                // The noise differs from specimen to specimen; a missed capture leaves a whole width or more.
                Assert.InRange(run.ScatterInWidths(), 0, 2 * AtTheNoise);
            },
            count: 40);

    [Fact]
    public void Offset_and_scale_undo_the_instruments_error()
    {
        var model = AlignmentModel.Fit(Serum.Measure(20, 1, new() { JitterNs = 0 }), new AlignmentSettings());

        SpectrumAlignment alignment = model.Align(Serum.Measure(1, 2, new("new", 200, 1.005) { JitterNs = 0 })[0]);

        Assert.Equal(-200 / 1.005, alignment.OffsetNs, 0.5);
        Assert.Equal(1 / 1.005, alignment.Scale, 2e-5);
    }

    [Fact]
    public void Files_without_a_clock_have_a_scale_and_no_offset()
    {
        var run = new AlignedDataset([.. Serum.Measure(8, 1), .. Serum.Measure(2, 2, new("b", 100, 1.004) { HasClock = false })]);

        Assert.InRange(run.ScatterInWidths(), 0, AtTheNoise);
        Assert.Equal(double.NaN, run.Alignments[^1].OffsetNs);
        Assert.Equal(1 / 1.004, run.Alignments[^1].Scale, 1e-3);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(2.3)]
    public void Uncalibrated_files_get_their_masses_from_calibrated_ones(double flightTube)
    {
        var run = new AlignedDataset(
            [
                .. Serum.Measure(10, 1, new("b", -3000, flightTube) { IsCalibrated = false }),
                .. Serum.Measure(3, 2, new() { JitterNs = 0 })]);

        Assert.True(run.Model.IsMassAxis);
        Assert.InRange(run.ScatterInWidths(), 0, AtTheNoise);
        Assert.All(run.Ions(), ion => Assert.Equal(1, ion.Value.Average(peak => peak.MzOrNs) / Serum.Masses[ion.Key], 1e-4));
    }

    [Fact]
    public void Uncalibrated_files_from_two_flight_tubes_share_one_time_axis()
    {
        var run = new AlignedDataset(
            [.. Serum.Measure(8, 1, new() { IsCalibrated = false }), .. Serum.Measure(8, 2, new("b", 500, 1.6) { IsCalibrated = false })]);

        Assert.False(run.Model.IsMassAxis);
        Assert.InRange(run.ScatterInWidths(), 0, AtTheNoise);
    }

    [Fact]
    public void An_uncalibrated_stranger_gets_no_mass()
    {
        var run = new AlignedDataset([.. Serum.Measure(8, 1), .. Specimen.Random(2).Measure(1, 2, new() { IsCalibrated = false })]);

        Assert.Equal(SpectrumFaults.Unaligned, run.Alignments[^1].Faults);
        Assert.Contains("no calibration", run.Alignments[^1].Note, StringComparison.Ordinal);
        Assert.All(run.Peaks[^1], peak => Assert.Equal(double.NaN, peak.MzOrNs));
        Assert.All(run.Features.Assign(run.Peaks[^1]), feature => Assert.Equal(-1, feature));
    }

    [Fact]
    public void Centroided_lists_align_without_widths_or_sigmas()
    {
        var run = new AlignedDataset(
            [.. Serum.Measure(8, 1, new() { IsCentroided = true }), .. Serum.Measure(8, 2, new("b", 150, 1.003) { IsCentroided = true })]);

        Assert.InRange(run.ScatterInWidths(), 0, AtTheNoise);
        Assert.All(run.Peaks.SelectMany(peaks => peaks), peak => Assert.True(peak.Sigma > 0));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Isotope_clusters_are_not_locked_one_dalton_off(bool isCentroided)
    {
        var peptides = Specimen.Random(3, ions: 25, low: 900, high: 3000);
        double[] envelope = [1, 0.95, 0.5, 0.25];
        var digest = new Specimen(
            [.. peptides.Masses.SelectMany(mz => envelope.Select((_, k) => mz + (1.00335 * k)))],
            [.. peptides.Heights.SelectMany(height => envelope.Select(share => 2 * height * share))])
        { FwhmAt = mz => mz / 15000 };
        var reflector = new Instrument { JitterNs = 1, IsCentroided = isCentroided };

        var run = new AlignedDataset([.. digest.Measure(10, 1, reflector), .. digest.Measure(10, 2, reflector with { Scale = 1.0003 })]);

        Assert.All(run.Ions().Values, peaks => Assert.InRange(peaks.Max(peak => peak.MzOrNs) - peaks.Min(peak => peak.MzOrNs), 0, 0.1));
        Assert.All(run.Ions().Values, peaks => Assert.Single(run.Features.MzOrNs, place => Math.Abs(place - peaks[0].MzOrNs) < 0.05));
    }

    [Theory]
    [InlineData(1, 1.5)]
    [InlineData(4, 1.5)]
    [InlineData(4, 4)]
    [InlineData(25, 1.5)]
    public void Spectra_with_every_peak_doubled_do_not_tear_the_others_apart(int doubled, double delayInWidths)
    {
        var sparse = Specimen.Random(6, ions: 13, low: 4000, high: 9000);
        double delay = delayInWidths * 80 / 1400;
        IEnumerable<PeakList> split = sparse.Measure(doubled, 2).Select(list => list with
        {
            Peaks =
            [
                .. list.Peaks
                    .SelectMany(p => new[] { p, p with { Mz = Math.Pow(Math.Sqrt(p.Mz) + delay, 2), Height = 0.8f * p.Height } })
                    .OrderBy(p => p.Mz),
            ],
        });

        var run = new AlignedDataset([.. sparse.Measure(20, 1, new() { JitterNs = 20 }), .. split]);

        Assert.InRange(run.ScatterInWidths(..20), 0, AtTheNoise);
    }

    [Fact]
    public void Widths_may_vary_fifty_fold_in_time()
    {
        Specimen broad = Specimen.Random(4, ions: 40, low: 1000, high: 100_000) with { FwhmAt = mz => Math.Pow(mz / 1000, 1.35) };

        var run = new AlignedDataset([.. broad.Measure(8, 1), .. broad.Measure(8, 2, new("b", 200, 0.993))]);

        Assert.InRange(run.ScatterInWidths(), 0, AtTheNoise);
        Assert.All(run.Ions().Values, peaks => Assert.Single(peaks.Select(peak => run.Features.Assign([peak])[0]).Distinct()));
    }

    [Fact]
    public void Laboratories_may_record_different_ranges()
    {
        var wide = Specimen.Random(5, ions: 120, low: 500, high: 20_000);
        wide = wide with { Heights = [.. wide.Heights.Select((height, i) => wide.Masses[i] < 2000 ? 30 * height : height)] };
        IEnumerable<PeakList> cut =
            wide.Measure(6, 2, new("b", 120, 1.004)).Select(list => list with { Peaks = [.. list.Peaks.Where(peak => peak.Mz > 2000)] });

        var run = new AlignedDataset([.. wide.Measure(6, 1), .. cut]);

        Assert.Single(run.Alignments.Select(alignment => alignment.Group).Distinct());
        Assert.InRange(run.ScatterInWidths(), 0, AtTheNoise);
    }
}
