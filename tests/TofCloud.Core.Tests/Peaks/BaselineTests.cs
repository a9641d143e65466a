using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Core.Tests.Peaks.Support;

namespace TofCloud.Core.Tests.Peaks;

public class BaselineTests
{
    private static readonly SimulatedInstrument Flat = Trial.Instrument() with { Baseline = 0, Offset = 0, HasIntegerCounts = false };

    [Theory]
    [InlineData("Auto", null, null)]
    [InlineData("ChargeAccumulation", null, null)]
    [InlineData("ChargeAccumulation", 0.0007, 0.9989)]
    public void Accumulated_charge_is_removed(string method, double? share, double? decay)
    {
        var random = new SeededRandom(1);
        double[] ions = Flat.Render(Trial.Spread(Flat, 40, () => random.Uniform(1000, 30_000), random), random).Intensity.ToArray();
        double[] truth = new double[ions.Length];
        double charge = 300;
        for (int i = 0; i < ions.Length; i++)
        {
            // The published recursion, solved for the charge when y - c - b is the ion signal.
            charge = (0.9989 * charge) + (0.0007 * ions[i] / (1 - 0.0007));
            truth[i] = 500 + charge;
        }

        (ProcessedSpectrum result, double error) =
            Fit(Flat.Render([], random).WithIntensity((_, i) => ions[i] + truth[i]), truth, method, share, decay);

        Assert.Equal(BaselineMethod.ChargeAccumulation, result.Learned.Baseline);
        Assert.InRange(error, 0, 0.5 * Trial.NoiseSigma);
    }

    [Theory]
    [InlineData("Exponential", "Exponential")]
    [InlineData("Exponential", "Auto")]
    [InlineData("Gaussian", "Gaussian")]
    [InlineData("Gaussian", "Auto")]
    public void A_model_with_a_pedestal_passes_under_a_hump_of_overlapping_peaks(string model, string method)
    {
        double[] truth = [.. Enumerable.Range(0, Flat.Points)
            .Select(i => 400 + (5000 * Math.Exp(model == "Gaussian" ? -Math.Pow((i - 2000) / 5000.0, 2) : -i / 3000.0)))];
        var random = new SeededRandom(2);
        var hump = Enumerable.Range(0, 300).Select(i => (31_000.0 + (4 * i), 30 * Math.Sin(Math.PI * i / 300)));
        Spectrum spectrum = Flat.Render([.. Trial.Spread(Flat, 30, () => 1000, random), .. hump], random)
            .WithIntensity((value, i) => value + truth[i]);

        (ProcessedSpectrum result, double error) = Fit(spectrum, truth, method);

        Assert.Equal(Enum.Parse<BaselineMethod>(model), result.Learned.Baseline);
        Assert.InRange(error, 0, 0.3 * Trial.NoiseSigma);
    }

    [Fact]
    public void A_wavy_baseline_is_followed()
    {
        double[] truth = [.. Enumerable.Range(0, Flat.Points).Select(i => 2000 + (500 * Math.Sin(i / 1100.0)))];
        var random = new SeededRandom(3);
        Spectrum spectrum = Flat.Render(Trial.Spread(Flat, 60, () => 1000, random), random).WithIntensity((value, i) => value + truth[i]);

        (ProcessedSpectrum result, double error) = Fit(spectrum, truth, "Auto");

        Assert.Equal(BaselineMethod.Smooth, result.Learned.Baseline);
        Assert.InRange(error, 0, 0.5 * Trial.NoiseSigma);
    }

    [Fact]
    public void Snip_is_applied_to_the_raw_samples()
    {
        Spectrum spectrum = Trial.Instrument().Render([(30_000, 500)], new SeededRandom(4));

        Assert.InRange(Fit(spectrum, Snip.Baseline(spectrum.Intensity.Span, 100), "Snip").Error, 0, 0.2 * Trial.NoiseSigma);
    }

    [Fact]
    public void No_baseline_is_zero() =>
        Assert.InRange(Fit(Flat.Render([(30_000, 500)], new SeededRandom(4)), new double[Flat.Points], "None").Error, 0, 1e-3);

    private static (ProcessedSpectrum Result, double Error) Fit(
        Spectrum spectrum, double[] truth, string method, double? share = null, double? decay = null)
    {
        var settings = new BaselineSettings { Method = Enum.Parse<BaselineMethod>(method), ChargeShare = share, ChargeDecay = decay };
        (ProcessedSpectrum result, float[] baseline) = SpectrumProcessor.Explain(spectrum, new SignalSettings { Baseline = settings });
        return (result, Math.Sqrt(baseline.Zip(truth, (found, real) => Math.Pow(found - real, 2)).Average()));
    }
}
