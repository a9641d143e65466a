using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Peaks.Baselines;

/// <summary>
/// A stiff curve through the parts of a resampled trace that hold no peak. It runs through the middle of the noise, not
/// along its floor, and since its stiffness counts in peak widths it passes under broad and overlapping peaks at any mass.
/// </summary>
internal static class SmoothBaseline
{
    private const double StiffnessBlocks = 5;
    private const int Rounds = 4;

    // A block this many standard deviations above the curve has half its weight.
    private const float PeakSigmas = 2;
    private const float HoldWeight = 0.05f;
    private const float LeastWeight = 1e-6f;

    /// <summary>The baseline in each block. Also sets how far each block is free of peaks.</summary>
    public static Span<double> Fit(BaselineBlocks blocks, ScratchBuffers scratch)
    {
        var smoother = new PenalisedSmoother(LeastWeight, Math.Pow(StiffnessBlocks, 4));
        Span<Vector256<float>> means = blocks.Means.Vectors;
        Span<Vector256<float>> noise = blocks.Noise.Vectors;
        Span<Vector256<float>> shares = blocks.Shares.Vectors;
        Span<Vector256<float>> floor = Open(blocks.Means, scratch).Vectors;
        Span<double> curve = scratch.Borrow<double>(means.Length * Series.Lanes);
        Span<double> weights = scratch.Borrow<double>(curve.Length);
        Span<double> work = scratch.Borrow<double>(2 * curve.Length);
        Span<Vector256<double>> curveHalves = MemoryMarshal.Cast<double, Vector256<double>>(curve);
        Span<Vector256<double>> weightHalves = MemoryMarshal.Cast<double, Vector256<double>>(weights);
        for (int round = 0; round < Rounds; round++)
        {
            // The opening runs along the floor of the noise, so the first round is more lenient.
            float sigmas = round == 0 ? 2 * PeakSigmas : PeakSigmas;
            for (int v = 0; v < means.Length; v++)
            {
                Vector256<float> last = round == 0 ? floor[v] : Vector256.Narrow(curveHalves[2 * v], curveHalves[(2 * v) + 1]);
                Vector256<float> above = means[v] - Vector256.MaxNative(last, floor[v]);
                Vector256<float> excess = Vector256.MaxNative(above, Vector256<float>.Zero) / (noise[v] * sigmas);
                excess *= excess;
                Vector256<float> isUsable = Vector256.IsFinite(noise[v]);
                Vector256<float> weight = isUsable & (Vector256<float>.One / (Vector256<float>.One + (excess * excess)));

                // The opening holds the curve up where it would bridge a long hump, such as that of the matrix.
                Vector256<float> isBelow = Vector256.LessThanOrEqual(last, floor[v]);
                Vector256<float> hold = Vector256.ConditionalSelect(isBelow, Vector256.Create(HoldWeight), Vector256.Create(LeastWeight));
                (curveHalves[2 * v], curveHalves[(2 * v) + 1]) = Vector256.Widen((weight * means[v]) + (hold * floor[v]));
                (weightHalves[2 * v], weightHalves[(2 * v) + 1]) = Vector256.Widen(weight + hold);
                shares[v] = weight + Vector256.Create(LeastWeight);
            }

            smoother.Solve(weights, [], curve[..blocks.Count], work);
        }

        return curve[..blocks.Count];
    }

    // The opening: clipping from ever nearer neighbours, as in SNIP, which removes peaks and leaves slopes.
    private static Series Open(Series means, ScratchBuffers scratch)
    {
        Series opened = scratch.Copy(means.Values);
        Span<float> curve = opened.Values;
        foreach (int reach in (ReadOnlySpan<int>)[12, 7, 4, 2])
        {
            for (int i = reach; i < curve.Length - reach; i++)
            {
                curve[i] = float.MinNative(curve[i], 0.5f * (curve[i - reach] + curve[i + reach]));
            }
        }

        return opened;
    }
}
