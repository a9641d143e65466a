using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Baselines;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Noise;
using TofCloud.Core.Peaks.Shapes;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Peaks;

/// <summary>Each vector kernel against plain arithmetic.</summary>
public sealed class KernelTests : IDisposable
{
    private static readonly Gen<float[]> Values = Gen.Int[-1000, 1000].Select(value => value / 1000f).Array[16, 300];

    private readonly ScratchBuffers scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Correlation_is_the_sum_of_products() => Check(Gen.Select(Values, Values, Gen.Int[0, 7]), sample =>
    {
        (float[] values, float[] kernel, int reach) = sample;
        Series result = Correlation.Apply(scratch.Copy(values), kernel.AsSpan(0, (2 * reach) + 1), scratch);
        for (int i = 0; i < values.Length; i++)
        {
            Assert.Equal(
                Enumerable.Range(-reach, (2 * reach) + 1).Sum(k => kernel[k + reach] * values.ElementAtOrDefault(i + k)), result[i], 1e-4);
        }
    });

    [Fact]
    public void Correlation_at_a_place_is_the_cubic_through_the_whole_output() =>
        Check(Gen.Select(Values, Values, Gen.Int[0, 7], Gen.Double[1, 13.9]), sample =>
        {
            (float[] values, float[] kernel, int reach, double point) = sample;
            Series input = scratch.Copy(values);
            float[] taps = kernel[..((2 * reach) + 1)];
            Assert.Equal(Correlation.Apply(input, taps, scratch).CubicAt(point), Correlation.At(input, taps, point), 1e-4);
        });

    [Fact]
    public void Maxima_are_those_above_the_threshold() => Check(Values, values =>
    {
        List<int> maxima = [];
        Correlation.FindMaxima(scratch.Copy(values), NoiseProfile.PerVector([0.1f], values.Length, scratch), 4, maxima);
        Assert.Equal(Enumerable.Range(0, values.Length).Where(i => values[i] > 0.4f
            && values[i] > values.ElementAtOrDefault(i - 1) && values[i] >= values.ElementAtOrDefault(i + 1)), maxima);
    });

    [Fact]
    public void Halving_gives_the_mean_of_each_pair() => Check(Values, values =>
        Assert.Equal(values.Chunk(2).Where(pair => pair.Length == 2).Select(pair => (pair[0] + pair[1]) / 2),
            Pyramid.Halve(scratch.Copy(values), scratch).Values.ToArray()));

    [Fact]
    public void Resampling_conserves_the_total_and_inverts_its_places() =>
        Check(Gen.Select(Values, Gen.Float[1, 30], Gen.Float[0, 0.2f]), sample =>
    {
        (float[] values, float width, float growth) = sample;
        var bins = new BinGrid(at => width + (growth * (float)at), values.Length, BinGrid.PointsPerWidth);
        Series means = bins.Resample(scratch.Copy(values), scratch);
        Assert.Equal(values.Sum(), Enumerable.Range(0, bins.Points).Sum(point => means[point] * bins.BinAt(point)), 1e-3);
        Assert.Equal(7.3, bins.SampleAt(bins.PointAt(7.3)), 1e-9);
    });

    [Fact]
    public void Resampling_takes_differences_of_the_cubic_through_the_running_sum() => Check(Gen.Select(Values, Gen.Float[1, 30]), sample =>
    {
        (float[] values, float width) = sample;
        var bins = new BinGrid(at => width + (0.05f * (float)at), values.Length, BinGrid.PointsPerWidth);
        double Sum(int end) => values.Take(end).Sum(value => (double)value);
        double SumTo(double edge) =>
            MathNet.Numerics.Interpolate.Polynomial([-1, 0, 1, 2], [.. Enumerable.Range((int)edge - 1, 4).Select(Sum)])
                .Interpolate(edge % 1);

        Series means = bins.Resample(scratch.Copy(values), scratch);

        Assert.All(Enumerable.Range(0, bins.Points), point =>
        {
            double centre = bins.SampleAt(point) + 0.5, bin = bins.BinAt(point);
            Assert.Equal((SumTo(centre + (bin / 2)) - SumTo(Math.Max(0, centre - (bin / 2)))) / bin, means[point], 1e-4);
        });
    });

    [Fact]
    public void A_record_runs_from_its_lowest_sample_to_its_highest() => Check(Values, values =>
    {
        var record = Core.Peaks.Grids.Record.From(
            GaplessGrid.Recover(new Spectrum(default, Array.ConvertAll(values, value => (double)value), new TimeAxis(0, 1))), scratch);
        float lowest = values.Min(), range = values.Max() - lowest;
        Assert.All(Enumerable.Range(0, values.Length), i => Assert.Equal((values[i] - lowest) / range, record.Samples[i], 1e-6));
    });

    [Fact]
    public void A_drawn_line_has_its_shape_and_is_measured_at_its_height() =>
        Check(Gen.Select(Gen.Float[40, 60], Gen.Float[2, 7], Gen.Float[0, 1]), sample =>
    {
        (var line, var shape) = (new Line(sample.Item1, 3, sample.Item2), new LineShape(0.1f, 0, sample.Item3));
        Series trace = scratch.Copy([.. Enumerable.Repeat(1f, 100)]);

        LineDrawing.Add(trace, line, shape, 2);

        Assert.All(
            Enumerable.Range(line.Origin - 6, 13), i => Assert.Equal(1 + (6 * shape.At((i - line.Point) / line.Width)), trace[i], 1e-4));
        Assert.Equal(6, LineDrawing.HeightAt(trace, line, shape, 2), 1e-3);
    });

    [Fact]
    public void Pieces_hold_the_charge_that_block_after_block_leaves() => Check(Gen.Select(Values, Gen.Double[1e-4, 0.05]), sample =>
    {
        (float[] means, double rate) = sample;
        Series Constant(float value) => scratch.Copy([.. means.Select(_ => value)]);
        var bins = new BinGrid(_ => BinGrid.PointsPerWidth, means.Length * BaselineBlocks.PointsPerBlock, BinGrid.PointsPerWidth);
        var pieces = new BaselinePieces(new BaselineBlocks(scratch.Copy(means), Constant(0), Constant(1), Constant(1), bins), scratch);
        float[] pooled = new float[FloorRegression.Length];
        double held = 0, halfKept = Math.Exp(-0.5 * rate * BaselineBlocks.PointsPerBlock);
        double AtCentre(float mean)
        {
            double centre = mean + ((held - mean) * halfKept);
            held = mean + ((centre - mean) * halfKept);
            return centre;
        }

        pieces.Integrate(rate, pooled);

        Assert.All(means.Select(AtCentre).Chunk((means.Length + pooled.Length - 1) / pooled.Length)
            .Zip(pooled).ToArray(), pair => Assert.Equal(pair.First.Average(), pair.Second, 1e-4));
    });

    [Fact]
    public void Resampling_a_parabola_is_exact()
    {
        var bins = new BinGrid(_ => 9.3f, 100, BinGrid.PointsPerWidth);
        Series means = bins.Resample(scratch.Copy([.. Enumerable.Range(0, 100).Select(i => (i * i) + (1 / 12f))]), scratch);
        for (int point = 1; point < bins.Points - 1; point++)
        {
            Assert.Equal(Math.Pow(bins.SampleAt(point), 2) + (Math.Pow(bins.BinAt(point), 2) / 12), means[point], 5e-3);
        }
    }

    [Fact]
    public void The_line_shape_and_its_slope_match_the_formula() =>
        Check(Gen.Select(Gen.Float[-0.6f, 0.6f], Gen.Float[0, 1], Gen.Float[0, 1], Gen.Float[-20, 20]), sample =>
    {
        var shape = new LineShape(sample.Item1, sample.Item2, sample.Item3);
        double distance = sample.Item4;
        ShapeValues values = shape.At(Vector256.Create(sample.Item4));
        Assert.Equal(shape.At(distance), values.Value[3], 1e-5);
        Assert.Equal((shape.At(distance - 1e-6) - shape.At(distance + 1e-6)) / 2e-6, values.Fall[3], 1e-3);
    });

    [Fact]
    public void The_sweep_solves_least_squares() => Check(Gen.Select(Gen.Int[1, SweepEquations.MaxColumns - 1], Gen.Int), sample =>
    {
        (int unknowns, int seed) = sample;
        var random = new SeededRandom(seed);
        using var room = new ScratchBuffers();
        var equations = new SweepEquations(room);
        Matrix<double> data = Matrix<double>.Build.Dense(64, unknowns + 1, (_, _) => (float)random.Normal());
        for (int k = 0; k <= unknowns; k++)
        {
            data.Column(k).Select(value => (float)value).ToArray()
                .CopyTo(MemoryMarshal.Cast<Vector256<float>, float>(equations.Column(k, 8)));
        }

        equations.Accumulate(unknowns, 8);
        Assert.True(equations.Sweep(unknowns));
        Matrix<double> design = data.RemoveColumn(unknowns), covariance = design.TransposeThisAndMultiply(design).Inverse();
        Vector<double> solution = design.QR().Solve(data.Column(unknowns));
        Assert.All(Enumerable.Range(0, unknowns), k => Assert.Equal(solution[k], equations.Solution(k), 1e-4));
        Assert.Equal(covariance[0, 0], equations[0, 0], 1e-5);
    });

    [Fact]
    public void The_banded_smoother_matches_a_dense_solve() =>
        Check(Gen.Int[-1000, 1000].Select(value => value / 1000.0).Array[3, 30], values =>
    {
        int n = values.Length;
        Matrix<double> Difference(int rows) => Matrix<double>.Build.Dense(rows, rows + 1, (i, k) => k == i + 1 ? 1 : k == i ? -1 : 0);
        Matrix<double> first = Difference(n - 1), second = Difference(n - 2) * first;
        double[] weights = [.. values.Select(value => 0.1 + (value * value))], solved = [.. values];
        Matrix<double> dense = Matrix<double>.Build.DenseOfDiagonalArray(
            weights) + (2 * first.TransposeThisAndMultiply(first)) + (30 * second.TransposeThisAndMultiply(second));

        new PenalisedSmoother(2, 30).Solve(weights, [], solved, new double[2 * n]);

        Assert.All(dense.Solve(Vector<double>.Build.Dense(values)).Zip(solved), pair => Assert.Equal(pair.First, pair.Second, 1e-9));
    });

    [Fact]
    public void The_noise_profile_follows_a_falling_level_and_ignores_peaks()
    {
        var random = new SeededRandom(1);
        static double Level(double point) => Math.Exp(-point / 4000);
        Series output =
            scratch.Copy([.. Enumerable.Range(0, 8000).Select(i => (float)((Level(i) * random.Normal()) + (i % 60 < 3 ? 50 : 0)))]);

        float[] levels = NoiseProfile.Measure(output, 1e-6f);
        Series perVector = NoiseProfile.PerVector(levels, output.Length, scratch);

        Assert.Equal(1, Enumerable.Range(0, 80).Average(i => NoiseProfile.At(levels, 100 * i) / Level(100 * i)), 0.04);
        Assert.All(Enumerable.Range(0, perVector.Length),
            v => Assert.Equal(NoiseProfile.At(levels, (v + 0.5f) * Series.Lanes), perVector[v], 1e-5));
    }

    private static void Check<T>(Gen<T> inputs, Action<T> assert) => inputs.ForAll(assert, count: 40);
}
