using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Peaks.Baselines;

/// <summary>Linear least squares for a baseline: a value above the model may hold broad peaks, but nothing excuses one below it.</summary>
internal static class FloorRegression
{
    /// <summary>The length of every array. Unused places have zero precision.</summary>
    public const int Length = 64;

    private const int Vectors = Length / Series.Lanes;
    private const int Rounds = 3;
    private const float HighSigmas = 3;

    /// <returns>
    /// The sum of squared standard deviations, in which a high value counts for at most nine; infinite if there is no solution.
    /// </returns>
    public static double Solve(SweepEquations equations, float[] target, float[] precisions, ReadOnlySpan<float[]> columns, float[] fitted)
    {
        Span<Vector256<float>> weights = stackalloc Vector256<float>[Vectors], residuals = stackalloc Vector256<float>[Vectors];
        Span<Vector256<float>> precision = AsVectors(precisions);
        precision.CopyTo(weights);
        AsVectors(target).CopyTo(residuals);
        fitted.AsSpan(0, columns.Length).Clear();
        Vector256<float> misfit = default;
        for (int round = 0; round < Rounds; round++)
        {
            for (int k = 0; k <= columns.Length; k++)
            {
                Span<Vector256<float>> source = k < columns.Length ? AsVectors(columns[k]) : residuals;
                Span<Vector256<float>> column = equations.Column(k, Vectors);
                for (int v = 0; v < Vectors; v++)
                {
                    column[v] = source[v] * weights[v];
                }
            }

            equations.Accumulate(columns.Length, Vectors);
            if (!equations.Sweep(columns.Length))
            {
                return double.PositiveInfinity;
            }

            for (int k = 0; k < columns.Length; k++)
            {
                float step = equations.Solution(k);
                fitted[k] += step;
                Span<Vector256<float>> column = AsVectors(columns[k]);
                for (int v = 0; v < Vectors; v++)
                {
                    residuals[v] -= column[v] * step;
                }
            }

            misfit = default;
            for (int v = 0; v < Vectors; v++)
            {
                Vector256<float> sigmas = residuals[v] * precision[v];
                Vector256<float> excess = Vector256.MaxNative(sigmas, Vector256<float>.Zero) * (1 / HighSigmas);
                Vector256<float> share = Vector256<float>.One / (Vector256<float>.One + (excess * excess));
                weights[v] = precision[v] * share;
                misfit += sigmas * sigmas * share;
            }
        }

        return Vector256.Sum(misfit);
    }

    private static Span<Vector256<float>> AsVectors(float[] values) => MemoryMarshal.Cast<float, Vector256<float>>(values.AsSpan());
}
