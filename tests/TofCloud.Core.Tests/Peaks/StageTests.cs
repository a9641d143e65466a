using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Filters;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Core.Tests.Peaks.Support;

namespace TofCloud.Core.Tests.Peaks;

public class StageTests
{
    private static readonly SimulatedInstrument Instrument =
        Trial.Instrument() with { Shape = SimulatedShape.HalfLorentzian, FocusEndNs = 30_000 };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Conditioning_removes_the_baseline_and_resampling_keeps_the_total(bool hasMz)
    {
        SpectrumStages stages = SpectrumStages.Of(Render(hasMz ? Instrument : Instrument with { Calibration = null }));
        double[] conditioned = stages[SpectrumStage.Conditioned].Intensity.ToArray();

        Assert.InRange(conditioned.Order().ElementAt(conditioned.Length / 4), -10, 10);
        Assert.Equal(1, stages[SpectrumStage.Resampled].Intensity.ToArray().Sum() / conditioned.Sum(), hasMz ? 1e-5 : 1e-2);
    }

    [Theory]
    [InlineData(DetectionFilter.Concavity, 0.55, 0.7)]
    [InlineData(DetectionFilter.OptimalLinear, 0.8, 0.93)]
    public void Deconvolution_narrows_the_peaks(DetectionFilter filter, double least, double most)
    {
        SpectrumStages stages = SpectrumStages.Of(Render(Instrument), new SignalSettings { Filter = filter });
        double WidthAt(SpectrumStage stage) => TargetFilter.WidthOf([.. stages[stage].Intensity.ToArray().Select(value => (float)value)]);

        Assert.InRange(WidthAt(SpectrumStage.Deconvolved) / WidthAt(SpectrumStage.Resampled), least, most);
    }

    [Fact]
    public void A_list_of_peaks_and_a_flat_record_have_no_stages()
    {
        Spectrum raw = Render(Instrument);

        Assert.Null(SpectrumStages.Of(new Spectrum(raw.Mz, raw.Intensity, info: new() { Representation = Representation.Centroid })));
        Assert.Null(SpectrumStages.Of(raw.WithIntensity((_, _) => 5)));
    }

    [Theory]
    [InlineData("White", "white")]
    [InlineData("Correlated", "smoothed")]
    [InlineData("Differenced", "differenced")]
    public void What_was_learned_is_what_was_simulated(string colour, string word)
    {
        SimulatedInstrument instrument = Trial.Instrument(colour: Enum.Parse<NoiseColour>(colour));

        Learned learned = Render(instrument with { Shape = SimulatedShape.Gaussian }).Process().Learned;

        // The other two models hold the exponential as a special case.
        Assert.Contains(learned.Baseline, new[] { BaselineMethod.Exponential, BaselineMethod.Gaussian, BaselineMethod.ChargeAccumulation });
        Assert.Equal((LineShapeName.Gaussian, word), (learned.Shape, learned.Noise.Colour));
        Assert.Equal(1, learned.ResolvingPower / (30_000 / 24.0), 0.05);
        Assert.Equal(1, learned.Noise.Level / Trial.NoiseSigma, 0.2);
    }

    [Theory]
    [InlineData(DetectionFilter.MovingAverage)]
    [InlineData(DetectionFilter.Matched)]
    [InlineData(DetectionFilter.OptimalLinear)]
    [InlineData(DetectionFilter.Nonlinear)]
    public void No_published_filter_invents_peaks(DetectionFilter filter) => Assert.All(Enum.GetValues<NoiseColour>(), colour =>
    {
        SimulatedInstrument instrument = Instrument with { Points = 60_000, FocusEndNs = 70_000, Noise = new(10, colour, 0.2) };
        var random = new SeededRandom(2);
        var truth = Trial.Spread(instrument, 120, () => 150 * Math.Pow(30, random.Uniform()), random);

        ProcessedSpectrum result = instrument.Render(truth, random).Process(new SignalSettings { Filter = filter });

        int found = truth.Count(peak => result.Near(peak.TimeNs, 6) is not null);
        Assert.InRange(found, 108, 120);
        Assert.InRange(result.Peaks.Length - found, 0, 0.05 * result.Peaks.Length);
    });

    private static Spectrum Render(SimulatedInstrument instrument)
    {
        var random = new SeededRandom(1);
        return instrument.Render(Trial.Spread(instrument, 21, () => 3000, random), random);
    }
}
