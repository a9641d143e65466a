using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Grids;

namespace TofCloud.Core.Peaks.Noise;

/// <summary>Measures the noise that ions bring with them, from how much rougher a trace is on its peaks than beside them.</summary>
internal static class ShotNoise
{
    private const float ClearSigmas = 6;
    private const float OutlierVariances = 9;

    // This share of a peak's height may leak into the grain, which then says little about the noise.
    private const float LeakShare = 0.004f;
    private const int Rounds = 4;

    // A gain is kept if it is this many times its own standard error. About every fourth point of the grain is independent.
    private const double ChanceSigmas = 4;
    private const double PointsPerIndependentValue = 4;

    /// <summary>The variance that a unit of signal adds to one sample.</summary>
    /// <param name="grain">The trace at frequencies above those of a peak; zero where it is unusable.</param>
    /// <param name="isCertain">Whether to keep a gain that could be chance.</param>
    public static float Gain(Series signal, Series grain, float[] grainLevels, BinGrid bins, bool isCertain, ScratchBuffers scratch)
    {
        Span<Vector256<float>> signals = signal.Vectors, grains = grain.Vectors;
        Span<Top> tops = scratch.Borrow<Top>(signals.Length);
        int count = 0;
        for (int v = 0; v < signals.Length; v++)
        {
            float level = grainLevels[Math.Min(v * Series.Lanes / NoiseProfile.BlockLength, grainLevels.Length - 1)];
            Vector256<float> isTop = Vector256.AndNot(
                Vector256.GreaterThan(signals[v], Vector256.Create(ClearSigmas * level)),
                Vector256.Equals(grains[v], Vector256<float>.Zero));
            if (isTop.ExtractMostSignificantBits() != 0)
            {
                float perVariance = 1 / (level * level);
                Span<Vector256<float>> around = signal.VectorsAt((v * Series.Lanes) - (Series.Lanes / 2), 2);
                float leak = LeakShare * Arithmetic.Lowest(-Vector256.MaxNative(around[0], around[1]));
                Vector256<float> height = isTop & (signals[v] * (perVariance / (float)bins.BinAt(v * Series.Lanes)));
                tops[count++] = new Top(height, grains[v] * grains[v] * perVariance, leak * leak * perVariance);
            }
        }

        // The variance of a variance is its square, so each round weighs the points by what the last one expects of them.
        float gain = 0, information = 0;
        for (int round = 0; round < Rounds; round++)
        {
            Vector256<float> excess = default, squares = default;
            foreach ((Vector256<float> height, Vector256<float> variance, float leak) in tops[..count])
            {
                Vector256<float> expected = Vector256.Create(1 + leak) + (height * gain);
                Vector256<float> weight = height / (expected * expected);
                Vector256<float> capped = round == 0 ? variance : Vector256.MinNative(variance, expected * OutlierVariances);
                excess += weight * (capped - Vector256.Create(1 + (0.25f * leak)));
                squares += weight * height;
            }

            information = Vector256.Sum(squares);
            gain = information > 0 ? Math.Max(0, Vector256.Sum(excess) / information) : 0;
        }

        return isCertain || gain * Math.Sqrt(information / PointsPerIndependentValue) > ChanceSigmas ? gain : 0;
    }

    // Eight points, in units of the variance beside the peak. Those that are not on a peak have no height.
    private readonly record struct Top(Vector256<float> Height, Vector256<float> Variance, float Leak);
}
