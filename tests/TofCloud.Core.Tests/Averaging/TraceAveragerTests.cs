using TofCloud.Core.Averaging;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using Xunit.Abstractions;

namespace TofCloud.Core.Tests.Averaging;

public class TraceAveragerTests(ITestOutputHelper output)
{
    private const double StepNs = 4, FwhmNs = 32;

    private static readonly SimulatedInstrument Instrument =
        new(new TimeAxis(16_000, StepNs), 8000, new FlightLaw(430), FwhmNs) { Baseline = 2000 };
    private static readonly (double TimeNs, double Height)[] Peaks =
        [.. Enumerable.Range(0, 12).Select(i => (19_000 + (2300.0 * i) + (37.0 * i * i % 500), 300.0 * (1 + (i % 4))))];

    /// <summary>Up to a peak width either way, with a mean of zero.</summary>
    private static readonly double[] ShiftsNs = [-30, -19.5, -11, -3.3, 5.1, 9.7, 21, 28];

    [Fact]
    public void Shifting_gives_the_average_the_width_of_one_trace()
    {
        Spectrum[] traces = Render((trace, _) => ShiftsNs[trace]);

        CombinedSpectrum combined = TraceAverager.Combine(traces, new());

        double plain =
            WidthOf(TraceAverager.Combine(traces, new() { Shift = ShiftModel.None }).Average), shifted = WidthOf(combined.Average);
        double worstNs = combined.Shifts.Zip(ShiftsNs, (found, truth) => Math.Abs(found.Ns - truth)).Max();
        output.WriteLine($"Width over one trace's: plain {plain:F3}, shifted {shifted:F3}. Worst shift error {worstNs:F2} ns.");
        Assert.InRange(plain, 1.7, 2.4);
        Assert.InRange(shifted, 0.97, 1.04);
        Assert.InRange(worstNs, 0, 0.1 * StepNs);

        // The plain average has a flat top, so its half-height width exceeds its area over height.
        Assert.InRange(combined.Sharpening, 0.9 * shifted / plain, shifted / plain);
    }

    [Fact]
    public void A_shift_that_grows_with_flight_time_needs_the_linear_model()
    {
        Spectrum[] traces = Render((trace, timeNs) => ShiftsNs[trace] * (timeNs - 15_000) / 15_000);

        CombinedSpectrum linear = TraceAverager.Combine(traces, new());

        double constant = WidthOf(TraceAverager.Combine(traces, new() { Shift = ShiftModel.Constant }).Average);
        double plain = WidthOf(TraceAverager.Combine(traces, new() { Shift = ShiftModel.None }).Average);
        output.WriteLine($"Width over one trace's: plain {plain:F3}, constant {constant:F3}, linear {WidthOf(linear.Average):F3}.");
        Assert.InRange(WidthOf(linear.Average), 0.97, 1.04);
        Assert.InRange(constant, 1.1, 3);
        Assert.All(linear.Shifts.Zip(ShiftsNs), pair => Assert.Equal(1e6 * pair.Second / 15_000, pair.First.StretchPpm, 60.0));
    }

    [Fact]
    public void One_pivot_sharpens_the_whole_record_as_published()
    {
        double mz = Instrument.Calibration.Value.MzAt(Peaks[7].TimeNs);

        CombinedSpectrum combined = TraceAverager.Combine(
            Render((trace, _) => ShiftsNs[trace]), new() { Shift = ShiftModel.Constant, PivotRange = new MassRange(mz - 50, mz + 50) });

        Assert.All(combined.Shifts, shift => Assert.Equal(1, shift.Pivots));
        Assert.InRange(WidthOf(combined.Average), 0.97, 1.04);
    }

    [Fact]
    public void A_blank_and_a_stranger_are_not_shifted_and_do_not_move_the_others()
    {
        Spectrum stranger = Instrument.Render(Peaks.Select(peak => (peak.TimeNs + 900, 5 * peak.Height)), new SeededRandom(21));

        CombinedSpectrum combined =
            TraceAverager.Combine([Instrument.Render([], new SeededRandom(20)), stranger, .. Render((trace, _) => ShiftsNs[trace])], new());

        Assert.All(combined.Shifts[..2], Assert.Null);
        Assert.All(combined.Shifts[2..].Zip(ShiftsNs), pair => Assert.Equal(pair.Second, pair.First.Ns, 0.1 * StepNs));
    }

    [Fact]
    public void Traces_on_different_clocks_meet_on_the_mass_axis()
    {
        SimulatedInstrument faster = Instrument with
        {
            Clock = new TimeAxis(17_001, 2),
            Points = 15_000,
            Baseline = Instrument.BaselineAt(17_001) - Instrument.Offset,
        };

        CombinedSpectrum combined = TraceAverager.Combine(
            [
                Instrument.Render(Peaks, new SeededRandom(1)),
                faster.Render(Peaks.Select(peak => (peak.TimeNs + 20, peak.Height)), new SeededRandom(2))],
            new());

        Assert.Equal(20, combined.Shifts[1].Ns - combined.Shifts[0].Ns, 0.5);
        Assert.InRange(combined.Average.TimeAxis.Value.FirstNs, 16_985, 17_001);
        Assert.InRange(WidthOf(combined.Average), 0.95, 1.05);
    }

    [Fact]
    public void Traces_without_a_calibration_are_combined_in_flight_time()
    {
        CombinedSpectrum combined = TraceAverager.Combine(
            [.. Render((trace, _) => ShiftsNs[trace]).Select(trace => new Spectrum(default, trace.Intensity, trace.TimeAxis))], new());

        Assert.True(combined.Average.Mz.IsEmpty);
        Assert.InRange(WidthOf(combined.Average), 0.97, 1.04);
    }

    [Fact]
    public void A_lone_trace_comes_out_as_it_went_in()
    {
        Spectrum trace = Instrument.Render(Peaks, new SeededRandom(1));

        Assert.Equal(trace.Intensity.ToArray(), TraceAverager.Combine([trace], new()).Average.Intensity.ToArray());
    }

    [RealDataTheory]
    [InlineData("bacteria/species1", 0.98)]
    [InlineData("bacteria/species4", 0.96)]
    [InlineData("serum", 0.97)]
    [InlineData("seldi-qc", 1)] // Its shifts are under a tenth of a peak width, so there is little to gain.
    [InlineData("klebsiella", 0.85)]
    public void Real_replicates_get_narrower_peaks(string set, double widest)
    {
        CombinedSpectrum combined = TraceAverager.Combine(Fragments.RealFragmentTests.Read(set), new());

        TraceShift[] shifts = [.. combined.Shifts.OfType<TraceShift>()];
        double rmsPpm = Math.Sqrt(shifts.Average(shift => shift.MzPpm * shift.MzPpm));
        output.WriteLine($"{set}: {shifts.Length} of {combined.Shifts.Length} shifted, by {rmsPpm:F0} ppm rms");
        output.WriteLine($"Width {combined.Sharpening:F3}");
        Assert.InRange(combined.Sharpening, 0.5, widest);
        Assert.InRange(shifts.Length, 0.8 * combined.Shifts.Length, combined.Shifts.Length);
    }

    private static Spectrum[] Render(Func<int, double, double> shiftNs) =>
        [
            .. Enumerable.Range(0, ShiftsNs.Length)
                .Select(trace =>
                    Instrument.Render(
                        Peaks.Select(peak => (peak.TimeNs + shiftNs(trace, peak.TimeNs), peak.Height)), new SeededRandom(trace + 1))),
        ];

    /// <summary>The peaks' mean area over height, relative to that of a single trace's Gaussian.</summary>
    private static double WidthOf(Spectrum spectrum)
    {
        TimeAxis clock = spectrum.TimeAxis.Value;
        return Peaks.Average(peak =>
        {
            double[] near =
            [
                .. Enumerable.Range(0, spectrum.Length)
                    .Where(i => Math.Abs(clock.NsAt(i) - peak.TimeNs) < 4 * FwhmNs)
                    .Select(i => spectrum.Intensity.Span[i] - Instrument.BaselineAt(clock.NsAt(i))),
            ];
            return near.Sum() * clock.StepNs / near.Max() / (1.0645 * FwhmNs);
        });
    }
}
