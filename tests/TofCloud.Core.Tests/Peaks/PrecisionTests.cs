using TofCloud.Core.Intensities;
using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Core.Tests.Peaks.Support;
using Xunit.Abstractions;

namespace TofCloud.Core.Tests.Peaks;

public class PrecisionTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("White", 4)]
    [InlineData("White", 12)]
    [InlineData("White", 40)]
    [InlineData("Correlated", 4)]
    [InlineData("Correlated", 12)]
    [InlineData("Differenced", 4)]
    [InlineData("Differenced", 12)]
    [InlineData("Differenced", 40)]
    public void An_isolated_peak_is_placed_near_the_bound(string colour, int width)
    {
        (double overBound, double covered) = Trial.Precision(
            Trial.Instrument(width, Math.Max(8000, 700 * width), Enum.Parse<NoiseColour>(colour)), height: 300, spectra: 15);

        output.WriteLine($"{overBound:F2} times the bound, {covered:P1} within two sigmas");
        Assert.InRange(overBound, 0.9, 1.2);
        Assert.InRange(covered, 0.90, 0.99);
    }

    [Theory]
    [InlineData(0, false, 12)]
    [InlineData(1, true, 4)]
    [InlineData(1, true, 12)]
    public void The_bound_of_differenced_noise_is_reached_without_rounding_and_for_skewed_peaks(
        double fallingTail, bool hasIntegerCounts, int width)
    {
        SimulatedInstrument instrument = Trial.Instrument(width, 8400, NoiseColour.Differenced)
            with
        { Shape = new(0, fallingTail), HasIntegerCounts = hasIntegerCounts };

        (double overBound, double covered) = Trial.Precision(instrument, height: 300, spectra: 15);

        output.WriteLine($"{overBound:F2} times the bound, {covered:P1} within two sigmas");
        Assert.InRange(overBound, 0.9, 1.2);
        Assert.InRange(covered, 0.90, 0.99);
    }

    [Theory]
    [InlineData("Differenced", 0, 0)]
    [InlineData("Differenced", 1, 0)]
    [InlineData("Differenced", 0, 1)]
    [InlineData("White", 1, 0)]
    [InlineData("White", 0, 1)]
    public void Two_sigmas_cover_the_errors(string colour, double variancePerCount, double fallingTail)
    {
        SimulatedInstrument instrument = Trial.Instrument(12, 8400) with
        {
            Baseline = 200,
            Noise = new(Trial.NoiseSigma, Enum.Parse<NoiseColour>(colour), variancePerCount),
            Shape = new(0, fallingTail),
        };

        (double overBound, double covered) = Trial.Precision(instrument, height: 1000, spectra: 15);

        output.WriteLine($"{overBound:F2} times the bound, {covered:P1} within two sigmas");
        Assert.InRange(covered, 0.90, 0.99);
    }

    [Theory]
    [InlineData(0, 0, 0.5)]
    [InlineData(1, 1, 0.5)]
    [InlineData(0, 1, 0.546)]
    [InlineData(1, 0, 0.454)]
    [InlineData(0.3, 0.5, 0.65)]
    public void Shape_width_height_and_area_are_learned_over_a_growing_width(double risingTail, double fallingTail, double fallingShare)
    {
        var shape = new SimulatedShape(risingTail, fallingTail, fallingShare);
        SimulatedInstrument instrument = Trial.Instrument(6, 60_000) with { Shape = shape, FocusEndNs = 28_000 };
        var random = new SeededRandom(1);
        var peaks = Trial.Spread(instrument, 40, () => 2000, random);

        ProcessedSpectrum result = instrument.Render(peaks, random).Process();

        Assert.All(peaks, truth =>
        {
            double width = instrument.FwhmNsAt(truth.TimeNs);
            Peak peak = result.Near(truth.TimeNs, 0.04 * width) ?? default;
            Assert.Equal(1, peak.Height / truth.Height, 0.05);
            Assert.Equal(1, peak.FwhmNs() / width, 0.05);
            Assert.Equal(1, peak.Area / (truth.Height * width * shape.UnitArea), 0.08);
            Assert.Equal(1, result.Trace.FwhmAt(peak.Mz) / peak.Fwhm, 0.15);
            Assert.All(new[] { -1.5, -0.5, 0.5, 1.5 },
                distance => Assert.Equal(shape.At(distance), result.Trace.ShapeAt(peak.Mz, distance), 0.05));
        });
    }

    [Fact]
    public void Shape_and_width_can_be_pinned()
    {
        Spectrum spectrum = Trial.Instrument().Render([(25_000, 1000), (30_000, 1000), (35_000, 1000)], new SeededRandom(2));
        double mz = Trial.Law.MzAt(30_000);

        Trace byPower = spectrum.Process(new SignalSettings { ResolvingPower = 1000, LineShape = LineShapeName.Lorentzian }).Trace;
        Trace byTime = spectrum.Process(new SignalSettings { FwhmNs = 10 }).Trace;

        Assert.Equal(1000, mz / byPower.FwhmAt(mz), 10.0);
        Assert.Equal(0.2, byPower.ShapeAt(mz, 1), 1e-6);
        Assert.Equal(1500, mz / byTime.FwhmAt(mz), 15.0);
    }

    [Fact]
    public void A_stored_trace_measures_peaks_that_were_not_reported()
    {
        SimulatedInstrument instrument = Trial.Instrument() with { Noise = new(2) };
        Spectrum spectrum = instrument.Render([(25_000, 3000), (30_000, 3000), (30_030, 100), (35_000, 3000)], new SeededRandom(3));
        ProcessedSpectrum result = spectrum.Process(new SignalSettings { MinimumSnr = 500 });
        using var stream = new MemoryStream();
        result.Trace.WriteTo(new BinaryWriter(stream));
        stream.Position = 0;
        float[] areas = new float[4];

        ResidualAreas.Measure(
            Trace.ReadFrom(new BinaryReader(stream)), result.Peaks, [100, Trial.Law.MzAt(30_030), Trial.Law.MzAt(33_000), 1e6], areas);

        Assert.Equal(3, result.Peaks.Length);
        Assert.Equal(1, areas[1] / (100 * 12 * 1.0645), 0.15);
        Assert.InRange(areas[2], 0, 50);
        Assert.True(float.IsNaN(areas[0]) && float.IsNaN(areas[3]));
        Assert.Equal(1, result.TotalIntensity / (9100 * 12 * 1.0645), 0.03);
    }
}
