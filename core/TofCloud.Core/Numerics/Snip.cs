using System.Numerics.Tensors;
using System.Runtime.Intrinsics;

namespace TofCloud.Core.Numerics;

/// <summary>
/// The SNIP baseline (Ryan et al., Nucl Instrum Methods B 34:396, 1988), with the falling window of Morháč
/// (Nucl Instrum Methods A 600:478, 2009), which gives a smoother result than a growing one.
/// </summary>
internal static class Snip
{
    /// <param name="iterations">The widest half-window, in points. Each pass leaves as many points at both ends as they are.</param>
    public static double[] Baseline(ReadOnlySpan<double> values, int iterations)
    {
        double[] baseline = values.ToArray();
        var means = new double[values.Length];
        for (int reach = Math.Min(iterations, (values.Length - 1) / 2); reach > 0; reach--)
        {
            Span<double> inner = baseline.AsSpan(reach..^reach), mean = means.AsSpan(0, inner.Length);
            TensorPrimitives.AddMultiply(baseline.AsSpan(0, inner.Length), baseline.AsSpan(2 * reach), 0.5, mean);
            TensorPrimitives.Min(inner, mean, inner);
        }

        return baseline;
    }

    /// <summary>The baseline of a smooth series, which is overwritten. The window shrinks by a share, since few passes do.</summary>
    /// <param name="widestReach">In points; a vector less than the margin of a series, at most.</param>
    public static Series Baseline(Series values, int widestReach, ScratchBuffers scratch)
    {
        const float Shrinking = 1.4f;
        Series next = scratch.Rent(values.Length);
        for (float reach = widestReach; reach >= 2; reach /= Shrinking)
        {
            values.HoldEnds();
            Span<Vector256<float>> own = values.Vectors, clipped = next.Vectors;
            Span<Vector256<float>> before = values.VectorsAt(-(int)reach, own.Length), after = values.VectorsAt((int)reach, own.Length);
            for (int v = 0; v < own.Length; v++)
            {
                clipped[v] = Vector256.MinNative(own[v], (before[v] + after[v]) * 0.5f);
            }

            (values, next) = (next, values);
        }

        return values;
    }
}
