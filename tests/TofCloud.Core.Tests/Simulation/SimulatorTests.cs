using MathNet.Numerics.Statistics;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Simulation;

public class SimulatorTests
{
    private static readonly Lazy<SimulatedSpectrum[]> Study = new(() =>
        [.. Enumerable.Range(0, 6 * 48).Select(new SixLabStudy(48).Generate)]);

    private static readonly SimulatedInstrument Plain =
        new(new TimeAxis(10_000, 2), 200, new FlightLaw(400), FwhmNs: 20) { HasIntegerCounts = false };

    [Fact]
    public void A_spectrum_depends_on_seed_and_index_alone()
    {
        double[] IntensityOf(int seed, int index) => new SixLabStudy(48, seed).Generate(index).Spectrum.Intensity.ToArray();

        Assert.Equal(Study.Value[100].Spectrum.Intensity.ToArray(), IntensityOf(1, 100));
        Assert.NotEqual(IntensityOf(1, 100), IntensityOf(2, 100));
        Assert.NotEqual(IntensityOf(1, 100), IntensityOf(1, 101));
        Assert.All(IntensityOf(1, 100), count => Assert.True(count >= 0 && double.IsInteger(count)));
    }

    [Theory]
    [InlineData("lab1", -0.01)]
    [InlineData("lab2", 34.46)]
    [InlineData("lab3", -42.20)]
    [InlineData("lab4", 5.85)]
    [InlineData("lab5", 50.15)]
    [InlineData("lab6", -15.47)]
    public void Displacements_are_those_of_table_1(string lab, double counts)
    {
        double mean = Study.Value.Where(spectrum => spectrum.Lab == lab)
            .Average(spectrum => (spectrum.Peaks[5].TimeNs / SixLabStudy.CountNs) - 9621);

        Assert.InRange(mean, counts - 1.5, counts + 1.5);
    }

    [Fact]
    public void Laboratories_have_the_papers_peculiarities()
    {
        Assert.Equal(Enumerable.Repeat("lab2", 27), Study.Value.Where(spectrum => spectrum.IsSplit).Select(spectrum => spectrum.Lab));
        Assert.Equal(Enumerable.Repeat("lab6", 4), Study.Value.Where(spectrum => spectrum.Scale > 1.005).Select(spectrum => spectrum.Lab));
        Assert.All(Study.Value, spectrum => Assert.Equal(spectrum.Lab == "lab4" ? 2 : 4, spectrum.Spectrum.TimeAxis.Value.StepNs));
    }

    [Fact]
    public void Bounds_follow_the_CVs_of_table_2()
    {
        foreach ((int peak, (_, double paperCvPpm)) in SixLabStudy.PaperPeaks.Index())
        {
            double bound = Study.Value.Where(spectrum => spectrum.Lab == "lab1").Select(spectrum => spectrum.Peaks[peak].BoundPpm).Median();
            Assert.InRange(bound / paperCvPpm / SixLabStudy.BoundShareOfPaperCv, 0.9, 1.1);
        }
    }

    [Theory]
    [InlineData("White", 0)]
    [InlineData("Correlated", 0.7)]
    [InlineData("Differenced", -0.5)]
    public void Noise_has_its_size_and_colour(string colour, double neighbourCorrelation)
    {
        SimulatedInstrument instrument =
            Plain with { Points = 20_000, Noise = new SimulatedNoise(3, Enum.Parse<NoiseColour>(colour), VariancePerCount: 0.08) };
        double[] counts = instrument.Render([], new SeededRandom(1)).Intensity.ToArray();

        Assert.Equal(5, counts.StandardDeviation(), tolerance: 0.15);
        Assert.Equal(neighbourCorrelation, MathNet.Numerics.Statistics.Correlation.Pearson(counts[1..], counts[..^1]), tolerance: 0.03);
    }

    [Theory]
    [InlineData("White")]
    [InlineData("Correlated")]
    [InlineData("Differenced")]
    public void The_best_estimator_reaches_the_bound(string colour)
    {
        const double TimeNs = 10_200, Height = 500, Step = 1e-3;
        SimulatedInstrument instrument = Plain with { Noise = new SimulatedNoise(10, Enum.Parse<NoiseColour>(colour)) };
        double[] expected = instrument.Expected([(TimeNs, Height)]);
        double[] slope = [.. instrument.Expected([(TimeNs + Step, Height)]).Zip(expected, (moved, still) => (moved - still) / Step)];
        instrument.Noise.Whiten(slope);

        // Generalised least squares, with the whitened residual's offset left free.
        double mean = colour == "Differenced" ? slope.Average() : 0;
        double ErrorNs(int seed)
        {
            double[] residual = [.. instrument.Render([(TimeNs, Height)], new SeededRandom(seed)).Intensity.ToArray()
                .Zip(expected, (seen, wanted) => seen - wanted)];
            instrument.Noise.Whiten(residual);
            return slope.Zip(residual, (s, r) => (s - mean) * r).Sum() / slope.Sum(s => (s - mean) * s);
        }

        Assert.InRange(Enumerable.Range(0, 1500).Select(ErrorNs).StandardDeviation() / instrument.BoundNs(TimeNs, Height), 0.93, 1.12);
    }

    [Fact]
    public void Shapes_have_their_stated_width_and_area()
    {
        foreach (SimulatedShape shape in new[]
        { SimulatedShape.Gaussian, SimulatedShape.HalfLorentzian, new SimulatedShape(0.3, 0.6, LateWidthShare: 0.7) })
        {
            Assert.Equal(0.5, shape.At(shape.LateWidthShare), precision: 9);
            Assert.Equal(0.5, shape.At(shape.LateWidthShare - 1), precision: 9);
            Assert.Equal(shape.UnitArea, Enumerable.Range(-20_000, 40_000).Sum(i => shape.At(i * 0.02)) * 0.02, tolerance: 0.002);
        }
    }
}
