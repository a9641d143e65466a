using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Peaks.Grids;

/// <summary>
/// The smallest unit of signal in a record. Where most samples are zero, their spread says nothing of the noise, and this takes its
/// place.
/// </summary>
internal static class Quantum
{
    private const float CommonShare = 0.2f;

    // Lone ions show as many pulses of a few samples between zeros, all far smaller and shorter than the real peaks.
    private const int LongestPulse = 4;
    private const int ShortestPeak = 12;
    private const int FewestPulses = 30;
    private const float LargePulseRank = 0.9f;
    private const float PulseShare = 0.6f;
    private const float SmallestPeakInPulses = 20;

    /// <param name="samples">From 0 to 1, with its ends held.</param>
    public static float Of(Series samples)
    {
        Span<Vector256<float>> values = samples.Vectors;
        Span<Vector256<float>> next = samples.VectorsAt(1, values.Length);
        Vector256<float> step = Vector256<float>.One, level = Vector256<float>.One, zeros = default;
        for (int v = 0; v < values.Length; v++)
        {
            Vector256<float> difference = Vector256.Abs(next[v] - values[v]);
            Vector256<float> isZero = Vector256.Equals(values[v], Vector256<float>.Zero) & Vector256<float>.One;
            step = Vector256.MinNative(step, difference + (Vector256.Equals(difference, Vector256<float>.Zero) & Vector256<float>.One));
            level = Vector256.MinNative(level, values[v] + isZero);
            zeros += isZero;
        }

        // The smallest value above zero is one count, or the threshold below which an exporter wrote zeros.
        return Vector256.Sum(zeros) > CommonShare * samples.Length
            ? Math.Max(Arithmetic.Lowest(level), LargePulse(samples.Values))
            : Arithmetic.Lowest(step);
    }

    private static float LargePulse(ReadOnlySpan<float> samples)
    {
        List<float> pulses = [];
        float area = 0, largest = 0;
        int length = 0, longer = 0, widest = 0;
        foreach (float sample in samples)
        {
            if (sample > 0)
            {
                area += sample;
                length++;
            }
            else if (length > 0)
            {
                if (length <= LongestPulse)
                {
                    pulses.Add(area);
                }
                else
                {
                    longer++;
                }

                (largest, widest) = area > largest ? (area, length) : (largest, widest);
                (area, length) = (0, 0);
            }
        }

        return pulses.Count >= Math.Max(FewestPulses, longer) && widest >= ShortestPeak
            ? Math.Min(PulseShare * Robust.Quantile([.. pulses], LargePulseRank), largest / SmallestPeakInPulses)
            : 0;
    }
}
