using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Core.Tests.Peaks.Support;

namespace TofCloud.Core.Tests.Peaks;

public class OverloadTests
{
    private const double FullScale = 8000;
    private const double OverloadNs = 24_000;
    private const int OverloadSample = 4000;

    private static readonly SimulatedInstrument Instrument = Trial.Instrument() with { Baseline = 500, Offset = 1500 };
    private static readonly (double TimeNs, double Height)[] Sound =
        [.. Enumerable.Range(0, 20).Select(i => (21_500.0 + (900 * i), 600.0))];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_clipped_peak_is_placed_by_its_flanks(bool isLimitStated)
    {
        Spectrum clipped = (Instrument with { FullScale = FullScale }).Render([.. Sound, (OverloadNs + 0.3, 30_000)], new SeededRandom(1));

        ProcessedSpectrum result = new Spectrum(clipped.Mz, clipped.Intensity, clipped.TimeAxis, isLimitStated ? clipped.Info : null)
            .Process();

        Peak peak = Assert.Single(result.Peaks, peak => Math.Abs(peak.TimeNs - OverloadNs) < 100);
        Assert.Equal(SpectrumFaults.Saturated, result.Faults);
        Assert.Equal(OverloadNs + 0.3, peak.TimeNs, 0.2);
        Assert.Equal(1, peak.Height / 30_000, 0.25);
    }

    [Fact]
    public void Clipping_outside_the_mass_range_is_not_flagged() =>
        Assert.Equal(SpectrumFaults.None, Overloaded(_ => 0).Process(new SignalSettings { MassRange = new MassRange(4000, 8000) }).Faults);

    [Fact]
    public void A_rounded_top_of_equal_counts_is_not_clipping() =>
        Assert.Equal(SpectrumFaults.None, (Trial.Instrument(80) with { Baseline = 0, Noise = new(0) })
            .Render([(30_000, 200)], new SeededRandom(1)).Process().Faults);

    [Theory]
    [InlineData(30_000, 300)]
    [InlineData(15_000, 17_000)]
    public void Peaks_that_a_detector_flattens_softly_are_flagged(double height, double otherHeight)
    {
        Spectrum sound = Instrument.Render([.. Sound, (OverloadNs, height), (30_100, otherHeight)], new SeededRandom(5));

        ProcessedSpectrum result = sound.WithIntensity((value, _) => FullScale * Math.Tanh(value / FullScale)).Process();

        Assert.Equal(SpectrumFaults.Saturated, result.Faults);
        Assert.Contains(result.Notes, note => note.Contains("flattened", StringComparison.Ordinal));
        Assert.Equal(SpectrumFaults.None, sound.Process().Faults);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(8)]
    [InlineData(10)]
    [InlineData(12)]
    public void Neither_equal_peaks_nor_a_blend_among_them_look_flattened(double apartNs)
    {
        SimulatedInstrument level = Instrument with { Baseline = 0 };
        (double, double)[] peaks = [.. Sound, (OverloadNs, 450), (OverloadNs + apartNs, apartNs > 0 ? 450 : 150)];

        Assert.All(Enumerable.Range(0, 10), seed =>
            Assert.Equal(SpectrumFaults.None, level.Render(peaks, new SeededRandom(seed)).Process().Faults));
    }

    [Fact]
    public void The_step_after_an_overload_is_subtracted()
    {
        ProcessedSpectrum result = Overloaded(since => since < 1500 ? 400 : 0).Process();

        Assert.Contains(result.Notes, note => note.Contains("step was subtracted", StringComparison.Ordinal));
        AssertOnlyTruePeaks(result, Sound);
    }

    [Theory]
    [InlineData(150, 1000, 8e-6)]
    [InlineData(40, 500, 3e-5)]
    [InlineData(12, 200, 0)]
    public void Chirped_ringing_is_subtracted_and_the_peaks_in_it_are_kept(double period, double lifetime, double sweep)
    {
        ProcessedSpectrum result = Overloaded(
            since => -1000 * Math.Exp(-since / lifetime) * Math.Sin((Math.Tau * since / period) + (sweep * since * since))).Process();

        Assert.Equal(SpectrumFaults.Saturated | SpectrumFaults.Ringing, result.Faults);
        Assert.Empty(result.Trace.Masked);
        AssertOnlyTruePeaks(result, Sound);
    }

    [Fact]
    public void Ringing_that_fits_no_model_is_masked()
    {
        Spectrum spectrum = Instrument.Render(Sound, new SeededRandom(2))
            .WithIntensity((value, i) =>
                value + (i is >= 4450 and < 4950 ? 700 * Math.Exp((4450 - i) / 100.0) * (Math.Sin(i * 0.8) + Math.Sin(i * 0.47)) : 0));

        ProcessedSpectrum result = spectrum.Process();

        (double from, double to) = Assert.Single(result.Trace.Masked);
        Assert.Equal(SpectrumFaults.Ringing, result.Faults);
        Assert.InRange(Trial.Law.NsAt(from), 24_300, 24_450);
        Assert.InRange(Trial.Law.NsAt(to), 24_750, 25_080);
        AssertOnlyTruePeaks(result, Sound);
    }

    [Fact]
    public void A_fading_polymer_after_an_overload_is_not_ringing()
    {
        (double, double)[] polymer = [.. Enumerable.Range(1, 20).Select(i => (OverloadNs + (30 * i), 3000 * Math.Pow(0.88, i)))];

        ProcessedSpectrum result = (Instrument with { FullScale = FullScale })
            .Render([.. Sound[4..], (OverloadNs, 30_000), .. polymer], new SeededRandom(3)).Process();

        Assert.Equal(SpectrumFaults.Saturated, result.Faults);
        AssertOnlyTruePeaks(result, [.. Sound[4..], .. polymer]);
    }

    private static Spectrum Overloaded(Func<double, double> aftermath) =>
        Instrument.Render([.. Sound, (OverloadNs, 30_000)], new SeededRandom(4))
        .WithIntensity((value, i) => Math.Min(FullScale, value + (i > OverloadSample ? aftermath(i - OverloadSample) : 0)));

    private static void AssertOnlyTruePeaks(ProcessedSpectrum result, (double TimeNs, double Height)[] truth)
    {
        Assert.All(truth, peak => Assert.Equal(1, (result.Near(peak.TimeNs, 1)?.Height ?? 0) / peak.Height, 0.15));
        Assert.Equal(truth.Length, result.Peaks.Count(peak => peak.Height > 50 && Math.Abs(peak.TimeNs - OverloadNs) > 6));
    }
}
