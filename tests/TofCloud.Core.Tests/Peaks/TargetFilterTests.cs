using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Filters;
using TofCloud.Core.Peaks.Noise;
using TofCloud.Core.Peaks.Shapes;
using TofCloud.Core.Simulation;
using Xunit.Abstractions;

namespace TofCloud.Core.Tests.Peaks;

/// <summary>The figures of Malyarenko et al. 2004 and 2006, on the paper's line shape with tau = 5.</summary>
public sealed class TargetFilterTests(ITestOutputHelper output) : IDisposable
{
    private const int Apex = 500;
    private const double Differenced = -0.5;

    private static readonly TargetFilter Filter = new(LineShape.HalfAndHalf);

    private readonly ScratchBuffers scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_optimal_linear_filter_narrows_by_a_tenth_with_a_fourfold_gain()
    {
        double width = WidthAfter(Filter.OptimalLinear), gain = Gain(Filter.OptimalLinear, Differenced);

        output.WriteLine($"width {width:F2}, gain {gain:F1} in differenced and {Gain(Filter.OptimalLinear, 0):F1} in white noise");
        Assert.InRange(width, 0.8, 0.9);
        Assert.InRange(gain, 4, 6);
    }

    [Fact]
    public void The_matched_filter_widens_and_has_the_greatest_gain_in_white_noise()
    {
        output.WriteLine($"width {WidthAfter(Filter.Matched):F2}, gain {Gain(Filter.Matched, 0):F1} in white noise");
        Assert.InRange(WidthAfter(Filter.Matched), 1.4, 1.7);
        Assert.Equal(2.7, Gain(Filter.Matched, 0), 0.05);
        Assert.Equal(Gain(Filter.Matched, 0), Gain(Filter.Design(0.8, 1000), 0), 0.4);
    }

    [Fact]
    public void The_nonlinear_filter_narrows_to_two_thirds_with_small_artefacts()
    {
        Series filtered = Filter.Nonlinear(Peaks(Apex), scratch);
        double width = TargetFilter.WidthOf(filtered.Values) / TargetFilter.PointsPerWidth;
        double artefact = Maxima(filtered, 0).Where(at => Math.Abs(at - Apex) > 2).Max(at => filtered[at]) / filtered[Apex];

        output.WriteLine($"width {width:F3}, artefacts {artefact:P1}");
        Assert.InRange(width, 0.5, 0.65);
        Assert.InRange(artefact, 0, 0.05);
    }

    [Fact]
    public void The_nonlinear_filter_parts_equal_peaks_one_width_apart()
    {
        Series filtered = Filter.Nonlinear(Peaks(Apex, Apex + TargetFilter.PointsPerWidth), scratch);

        Assert.Collection(Maxima(filtered, 0.2f), first => Assert.InRange(first, Apex - 1, Apex + 1),
            second => Assert.InRange(second, Apex + 8, Apex + 10));
        Assert.InRange(filtered[Apex + 5] / filtered[Apex], 0, 0.6);
    }

    [Fact]
    public void The_rescaled_moving_average_keeps_white_noise_level_while_a_broad_peak_grows()
    {
        var random = new SeededRandom(1);
        static float Window(double sample) => (float)(3 + (sample / 1000));
        Series noise =
            MovingAverage.Rescaled(scratch.Copy([.. Enumerable.Range(0, 48_000).Select(_ => (float)random.Normal())]), Window, scratch);
        Series level = MovingAverage.Rescaled(scratch.Copy([.. Enumerable.Repeat(1f, 48_000)]), Window, scratch);

        Assert.All(noise.Values.ToArray().Chunk(12_000), part => Assert.Equal(1, Math.Sqrt(part.Average(value => value * value)), 0.1));
        Assert.Equal(7, level[46_000], 1e-4);
    }

    private static double Gain(float[] kernel, double correlation) => 1 / ColouredNoise.After(kernel, correlation, bin: 1);

    private static int[] Maxima(Series values, float least) =>
        [.. Enumerable.Range(1, values.Length - 2)
            .Where(i => values[i] > least && values[i] > values[i - 1] && values[i] >= values[i + 1])];

    private double WidthAfter(float[] kernel) =>
        TargetFilter.WidthOf(Correlation.Apply(Peaks(Apex), kernel, scratch).Values) / TargetFilter.PointsPerWidth;

    private Series Peaks(params double[] places) =>
        scratch.Copy([.. Enumerable.Range(0, 2 * Apex).Select(i =>
            (float)places.Sum(place => Math.Pow((i - place) / 5, 2) is var square && i < place ? Math.Exp(-square) : 1 / (1 + square)))]);
}
