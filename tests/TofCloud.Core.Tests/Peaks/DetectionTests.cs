using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Signal;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Core.Tests.Peaks.Support;
using Xunit.Abstractions;

namespace TofCloud.Core.Tests.Peaks;

public class DetectionTests(ITestOutputHelper output)
{
    public static TheoryData<string> Colours => [.. Enum.GetNames<NoiseColour>()];

    [Theory]
    [MemberData(nameof(Colours))]
    public void Peaks_from_a_ratio_of_six_up_are_found_at_any_sampling(string colour)
    {
        var results = (
            from width in new[] { 4, 12, 60 }
            from shape in new[] { SimulatedShape.Gaussian, SimulatedShape.HalfLorentzian }
            select Trial.Detection(width, Enum.Parse<NoiseColour>(colour), shape, highestSnr: 100, spectra: 5)).ToArray();

        output.WriteLine($"Worst of six cases: {results.Min(r => r.Found):P1} found, {results.Max(r => r.False):P1} false");
        Assert.All(results, result => Assert.True(result is { Found: >= 0.98, False: <= 0.02 }, result.ToString()));
    }

    [Theory]
    [MemberData(nameof(Colours))]
    public void A_blank_on_a_falling_baseline_gives_less_than_one_peak(string colour)
    {
        double peaks = Trial.PeaksInBlank(Trial.Instrument(colour: Enum.Parse<NoiseColour>(colour)), spectra: 40);

        output.WriteLine($"{peaks:F2} peaks");
        Assert.InRange(peaks, 0, 1);
    }

    [Fact]
    public void Noise_is_not_taken_for_peaks_where_they_are_narrower_than_the_resampled_ones()
    {
        // The width grows from 1.6 to about 5 samples, so that only the start of the record is interpolated.
        SimulatedInstrument instrument = Trial.Instrument(1.6, 20_000) with { FocusEndNs = 23_000 };
        var random = new SeededRandom(7);
        var peaks = Trial.Spread(instrument, 60, () => 1000, random);

        ProcessedSpectrum result = instrument.Render(peaks, random).Process();

        Assert.All(peaks, peak => Assert.NotNull(result.Near(peak.TimeNs, 0.3)));
        Assert.InRange(result.Peaks.Length, 60, 63);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    public void Equal_peaks_one_width_apart_are_resolved(double risingTail, double fallingTail)
    {
        SimulatedInstrument instrument = Trial.Instrument() with { Shape = new(risingTail, fallingTail) };
        var random = new SeededRandom(1);
        var singles = Trial.Spread(instrument, 30, () => 500, random);
        var peaks = singles.Concat(singles.Where((_, i) => i % 3 == 0).Select(peak => (TimeNs: peak.TimeNs + 12, peak.Height))).ToArray();

        ProcessedSpectrum result = instrument.Render(peaks, random).Process();

        Assert.All(peaks, peak => Assert.InRange(result.Near(peak.TimeNs, 1.5)?.Height ?? 0, 400, 600));
        Assert.InRange(result.Peaks.Length, 40, 42);
    }

    [Fact]
    public void A_lone_pair_one_width_apart_is_resolved()
    {
        ProcessedSpectrum result = Trial.Instrument().Render([(30_000, 500), (30_012, 500)], new SeededRandom(1)).Process();

        Assert.NotNull(result.Near(30_000, 1));
        Assert.NotNull(result.Near(30_012, 1));
    }

    [Fact]
    public void A_shoulder_is_a_peak_and_a_tail_is_not()
    {
        SimulatedInstrument instrument = Trial.Instrument() with { Shape = SimulatedShape.HalfLorentzian };
        var random = new SeededRandom(2);
        var tall = Trial.Spread(instrument, 20, () => 20_000, random);

        ProcessedSpectrum result = instrument.Render([.. tall, (tall[9].TimeNs + 20, 3000)], random).Process();

        Assert.InRange(result.Near(tall[9].TimeNs + 20, 1)?.Height ?? 0, 2500, 3500);
        Assert.Equal(21, result.Peaks.Count(peak => peak.Height > 40));
    }

    [Fact]
    public void Crowded_peaks_are_not_taken_for_noise()
    {
        var random = new SeededRandom(3);
        (double TimeNs, double Height)[] polymer =
            [.. Enumerable.Range(0, 200).Select(i => (22_000.0 + (36 * i), random.Uniform(200, 400)))];

        ProcessedSpectrum result = Trial.Instrument().Render(polymer, random).Process();

        Assert.All(polymer, peak => Assert.NotNull(result.Near(peak.TimeNs, 2)));
        Assert.InRange(result.Peaks.Length, 200, 204);
    }

    [Theory]
    [InlineData("Concavity", "SlidingWindow")]
    [InlineData("MovingAverage", "Joint")]
    [InlineData("Matched", "Joint")]
    [InlineData("OptimalLinear", "Joint")]
    [InlineData("Nonlinear", "Joint")]
    public void Each_published_method_finds_the_peaks_and_no_lobes(string filter, string fit)
    {
        SimulatedInstrument instrument = Trial.Instrument() with { Shape = SimulatedShape.HalfLorentzian };
        var random = new SeededRandom(4);
        var peaks = Trial.Spread(instrument, 30, () => 100 * Math.Pow(30, random.Uniform()), random);

        ProcessedSpectrum result = instrument.Render(peaks, random)
            .Process(new SignalSettings { Filter = Enum.Parse<DetectionFilter>(filter), Fit = Enum.Parse<FitMethod>(fit) });

        Assert.All(peaks, peak => Assert.Equal(1, (result.Near(peak.TimeNs, 2)?.Height ?? 0) / peak.Height, 0.25));
        Assert.InRange(result.Peaks.Length, 30, 33);
    }

    [Fact]
    public void Threshold_range_and_noise_can_be_pinned()
    {
        Spectrum spectrum = Trial.Instrument().Render([(25_000, 100), (30_000, 1000), (35_000, 1000), (38_000, 1000)], new SeededRandom(5));
        float learnedSnr = spectrum.Process().Near(30_000, 1)!.Value.Snr;
        float SnrWith(NoiseSettings noise) => spectrum.Process(new SignalSettings { Noise = noise }).Near(30_000, 1)!.Value.Snr;
        var range = new MassRange(Trial.Law.MzAt(29_000), Trial.Law.MzAt(31_000));

        Assert.Equal(3, spectrum.Process(new SignalSettings { MinimumSnr = 50 }).Peaks.Length);
        Assert.Equal(30_000, Assert.Single(spectrum.Process(new SignalSettings { MassRange = range }).Peaks).TimeNs, 0.5);
        Assert.Equal(0.5, SnrWith(new() { Level = 2 * Trial.NoiseSigma }) / learnedSnr, 0.07);
        Assert.True(SnrWith(new() { Level = Trial.NoiseSigma, Correlation = 0.8 }) < 0.6 * learnedSnr);
    }

    [Fact]
    public void The_public_entry_point_gives_the_peaks_of_a_default_run()
    {
        Spectrum spectrum = Trial.Instrument().Render([(30_000, 1000)], new SeededRandom(6));

        FoundPeaks found = PeakFinder.Find(spectrum);

        Assert.Equal(spectrum.Process().Peaks, found.Peaks);
        Assert.Equal(SpectrumFaults.None, found.Faults);
        Assert.Contains("Fewer than three peaks", Assert.Single(found.Notes), StringComparison.Ordinal);
    }
}
