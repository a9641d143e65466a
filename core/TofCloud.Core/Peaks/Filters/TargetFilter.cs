using System.Collections.Concurrent;
using MathNet.Numerics.LinearAlgebra;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Filters;

/// <summary>
/// The target filters of Malyarenko et al. 2006, equation 4: the least-squares filter that turns the line shape into a narrower
/// copy of itself. Each kernel is scaled so that it keeps the height of a peak.
/// </summary>
internal sealed class TargetFilter
{
    /// <summary>The full width of the paper's line shape at tau = 5, for which its constants are given.</summary>
    public const float PointsPerWidth = 9.163f;

    private const int Reach = 90;
    private const int WaveletReach = 2 * Reach;

    // The wavelets end where an 8-bit converter would no longer see them.
    private const double SmallestValue = 1 / 512.0;
    private const double OptimalTargetWidth = 0.8;
    private const double WidestOptimalOutput = 0.9;

    // Shapes are rounded to this, so that few filters are made and a result does not depend on which came first.
    private const float ShapeStep = 0.1f;

    private static readonly ConcurrentDictionary<LineShape, TargetFilter> Cache = new();

    private readonly LineShape shape;
    private readonly double[] input;
    private readonly double[] autocorrelation;
    private readonly Lazy<float[]> optimal;
    private readonly Lazy<float[][]> nonlinear;

    public TargetFilter(LineShape shape)
    {
        this.shape = shape;
        input = Wavelet(1);
        autocorrelation = [.. Enumerable.Range(0, input.Length).Select(lag => Overlap(input, input, lag))];
        Matched = KeepHeight(input[(WaveletReach - Reach)..(WaveletReach + Reach + 1)]);
        optimal = new(ChooseOptimal);
        nonlinear = new(() => [Design(0.2, 1e-2), Design(0.2, 1e-3), Design(0.5, 1e-4)]);
    }

    /// <summary>The limit of large nu: the greatest gain in white noise, for a wider peak.</summary>
    public float[] Matched { get; }

    public float[] OptimalLinear => optimal.Value;

    public static TargetFilter For(LineShape shape)
    {
        static float Round(float value) => MathF.Round(value / ShapeStep) * ShapeStep;
        var rounded = new LineShape(Round(shape.Skew), Round(shape.RisingTail), Round(shape.FallingTail));
        return Cache.GetOrAdd(rounded, static key => new TargetFilter(key));
    }

    /// <summary>The full width at half height of the highest peak of a trace, in points.</summary>
    public static double WidthOf(ReadOnlySpan<float> peak)
    {
        int top = System.Numerics.Tensors.TensorPrimitives.IndexOfMax(peak), left = top, right = top;
        float half = peak[top] / 2;
        while (left > 0 && peak[left] > half)
        {
            left--;
        }

        while (right < peak.Length - 1 && peak[right] > half)
        {
            right++;
        }

        float beforeRise = (half - peak[left]) / (peak[left + 1] - peak[left]);
        float afterFall = (half - peak[right]) / (peak[right - 1] - peak[right]);
        return right - left - beforeRise - afterFall;
    }

    /// <param name="targetWidth">As a share of the input's width.</param>
    /// <param name="nu">The weight of smoothing against shaping.</param>
    public float[] Design(double targetWidth, double nu)
    {
        const int Length = (2 * Reach) + 1;
        double[] target = Wavelet(targetWidth);
        double lambda = (2 * autocorrelation.Sum()) - autocorrelation[0];
        double Damped(int i, int k) => autocorrelation[Math.Abs(i - k)] + (i == k ? nu * lambda : 0);
        Matrix<double> normal = Matrix<double>.Build.Dense(Length, Length, Damped);
        return KeepHeight([.. normal.Cholesky().Solve(Vector<double>.Build.Dense(Length, i => Overlap(target, input, i - Reach)))]);
    }

    /// <summary>The geometric mean of three filters, each clipped at zero. Their lobes lie in different places, and cancel.</summary>
    public Series Nonlinear(Series trace, ScratchBuffers scratch)
    {
        Series[] outputs = Array.ConvertAll(nonlinear.Value, kernel => Correlation.Apply(trace, kernel, scratch));
        for (int i = 0; i < trace.Length; i++)
        {
            outputs[0][i] = (float)Math.Cbrt((double)Math.Max(outputs[0][i], 0) * Math.Max(outputs[1][i], 0) * Math.Max(outputs[2][i], 0));
        }

        return outputs[0];
    }

    private static double Overlap(double[] first, double[] second, int lag)
    {
        double sum = 0;
        for (int i = Math.Max(0, -lag); i < Math.Min(first.Length, second.Length - lag); i++)
        {
            sum += first[i] * second[i + lag];
        }

        return sum;
    }

    // The paper's merit is gain times narrowing. It rises with nu until the filter no longer narrows at all, so the
    // optimum is sought among the filters that narrow by the paper's tenth.
    private float[] ChooseOptimal()
    {
        (float[] Kernel, double Merit) best = ([], double.NegativeInfinity);
        foreach (double nu in (ReadOnlySpan<double>)[1e-4, 3e-4, 1e-3, 3e-3, 1e-2])
        {
            float[] kernel = Design(OptimalTargetWidth, nu);
            double width = WidthOf(Answer(Array.ConvertAll(kernel, c => (double)c))) / PointsPerWidth;
            double merit = 1 / (width * Math.Sqrt(kernel.Sum(c => c * c)));
            best = best.Kernel.Length == 0 || (width <= WidestOptimalOutput && merit > best.Merit) ? (kernel, merit) : best;
        }

        return best.Kernel;
    }

    private double[] Wavelet(double width) =>
        [.. Enumerable.Range(-WaveletReach, (2 * WaveletReach) + 1)
            .Select(i => shape.At(i / (width * PointsPerWidth)))
            .Select(value => value < SmallestValue ? 0 : value)];

    private float[] Answer(double[] kernel) =>
        [.. Enumerable.Range(0, input.Length).Select(at => (float)Overlap(kernel, input, at - Reach))];

    private float[] KeepHeight(double[] kernel)
    {
        float height = Answer(kernel).Max();
        return Array.ConvertAll(kernel, coefficient => (float)(coefficient / height));
    }
}
