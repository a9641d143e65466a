using TofCloud.Core.Numerics;

namespace TofCloud.Core.Averaging;

/// <summary>How many samples later than the group's a trace's peaks arrive, along the record.</summary>
internal readonly record struct Lag(double AtZero, double PerSample)
{
    public double At(double sample) => AtZero + (PerSample * sample);
}

/// <summary>A trace as seen from the common grid. Its samples are interpolated only once, whatever its calibration and lag.</summary>
/// <param name="ownSamples">The trace's fractional sample at each point of the grid; null when they are the same.</param>
internal sealed class GriddedTrace(ReadOnlyMemory<double> intensity, double[]? ownSamples)
{
    /// <summary>
    /// The intensities at <paramref name="count"/> points of the grid, with the lag taken out. NaN where nothing was recorded.
    /// </summary>
    public double[] Read(int first, int count, Lag lag)
    {
        ReadOnlySpan<double> samples = intensity.Span;
        var values = new double[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = Interpolate(samples, OwnSampleAt(first + i + lag.At(first + i)));
        }

        return values;
    }

    /// <summary>
    /// A cubic (Keys, IEEE Trans ASSP 29:1153, 1981), since a straight line would blunt the very peaks that are to be sharpened.
    /// </summary>
    private static double Interpolate(ReadOnlySpan<double> samples, double at)
    {
        if (!(at >= 0 && at <= samples.Length - 1))
        {
            return double.NaN;
        }

        int i = (int)at, last = samples.Length - 1;
        double t = at - i;
        double a = samples[Math.Max(i - 1, 0)], b = samples[i], c = samples[Math.Min(i + 1, last)], d = samples[Math.Min(i + 2, last)];

        // A clipped top stays flat, and counts stay positive.
        double value = b == c ? b : b + (0.5 * t * (c - a + (t * ((2 * a) - (5 * b) + (4 * c) - d + (t * ((3 * (b - c)) + d - a))))));
        return value < 0 && b >= 0 && c >= 0 ? 0 : value;
    }

    private double OwnSampleAt(double sample)
    {
        if (ownSamples is null)
        {
            return sample;
        }

        int below = (int)Math.Clamp(sample, 0, ownSamples.Length - 2);
        return Arithmetic.Lerp(ownSamples[below], ownSamples[below + 1], sample - below);
    }
}
