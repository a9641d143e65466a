using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Grids;

namespace TofCloud.Core.Peaks.Shapes;

/// <summary>Trigger jitter between two start times (Tracy et al. 2008, appendix). The default is none.</summary>
/// <param name="DelaySamples">How much later the second group of shots was recorded.</param>
/// <param name="Share">That group's share of the shots.</param>
internal readonly record struct Split(float DelaySamples, float Share)
{
    // A line is proposed only where each of its two parts has at least the inverse of this share of its height.
    private const float LargestImbalance = 2.5f;

    // Further off, the second part would fall outside the margins of a series.
    private const float LongestDelayPoints = 24;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Echo At(BinGrid bins, double point) =>
        Share > 0 ? new Echo(Math.Min(DelaySamples / (float)bins.BinAt(point), LongestDelayPoints), Share) : default;

    /// <summary>
    /// Adds up a filter's answers to the two parts of each line at the place of the first, keeping the level of the noise.
    /// </summary>
    public void Fold(Series output, BinGrid bins)
    {
        if (Share == 0)
        {
            return;
        }

        float norm = float.Hypot(1 - Share, Share);
        Span<Vector256<float>> values = output.Vectors;
        for (int v = 0; v < values.Length; v++)
        {
            float delay = At(bins, v * Series.Lanes).DelayPoints;
            int start = (v * Series.Lanes) + (int)delay;
            Vector256<float> below = output.VectorsAt(start, 1)[0];
            Vector256<float> late = below + ((output.VectorsAt(start + 1, 1)[0] - below) * (delay - (int)delay));
            Vector256<float> weaker = Vector256.MinNative(values[v] / (1 - Share), late / Share);
            values[v] = Vector256.MinNative(((values[v] * (1 - Share)) + (late * Share)) / norm, weaker * (LargestImbalance * norm));
        }

        output.FillMargins(0, 0);
    }
}

/// <summary>The delayed copy of a line in a resampled trace. The default is none.</summary>
internal readonly record struct Echo(float DelayPoints, float Share);
