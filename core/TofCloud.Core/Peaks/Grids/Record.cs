using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Peaks.Grids;

/// <summary>The raw samples, scaled to run from 0 to 1 so that single precision serves for any unit and any offset.</summary>
internal sealed class Record
{
    /// <summary>The highest sample is at least this, and any other that is lower is less.</summary>
    public const float Highest = 1 - 2e-7f;

    // Below this share of the range, what looks like noise is the rounding of the arithmetic.
    private const float ArithmeticNoise = 2e-6f;

    // In a nearly empty record a peak needs about eight counts, whatever the spread of the zeros around it.
    private const float NoisePerCount = 0.5f;

    private Record(Series samples, double offset, double range)
    {
        Samples = samples;
        Offset = offset;
        Range = range;
        Count = Quantum.Of(samples);
    }

    /// <summary>With its ends held in the margins.</summary>
    public Series Samples { get; }

    /// <summary>The intensity that became 0.</summary>
    public double Offset { get; }

    /// <summary>The difference in intensity that became 1.</summary>
    public double Range { get; }

    /// <summary>The smallest unit of signal: one count of the converter, or one ion where they arrive singly.</summary>
    public float Count { get; }

    /// <summary>Stretches that say nothing of the ions: gaps and ringing. No peak is reported in them.</summary>
    public List<Stretch> Masked { get; } = [];

    /// <summary>Stretches at the converter's limit. They are left out of fits, but a peak may have its apex there.</summary>
    public List<Stretch> Clipped { get; } = [];

    public Stretch[] Unusable => [.. Masked, .. Clipped];

    /// <summary>Null when all samples are equal.</summary>
    public static Record? From(GaplessGrid grid, ScratchBuffers scratch)
    {
        ReadOnlySpan<double> intensity = grid.Intensity.Span;
        (double lowest, double highest) = Extremes(intensity);
        double range = highest - lowest;
        if (!double.IsNormal(range))
        {
            return null;
        }

        Series samples = scratch.Rent(intensity.Length);
        Scale(intensity, lowest, 1 / range, samples);
        var record = new Record(samples, lowest, range);
        record.Masked.AddRange(grid.Gaps);
        return record;
    }

    /// <summary>The least noise to assume in a mean of this many samples.</summary>
    public float NoiseFloor(double samplesPerPoint) =>
        Math.Max(ArithmeticNoise, NoisePerCount * Count / (float)Math.Max(samplesPerPoint, Math.Sqrt(samplesPerPoint)));

    /// <summary>Masks a stretch, and bridges it with a straight line so that it disturbs no filter.</summary>
    public void Mask(Stretch stretch)
    {
        const int LevelSamples = 9;
        float before = Robust.MedianOf(Samples.Slice(stretch.Start - LevelSamples, LevelSamples));
        float after = Robust.MedianOf(Samples.Slice(stretch.End, LevelSamples));
        for (int i = 0; i < stretch.Length; i++)
        {
            Samples[stretch.Start + i] = Arithmetic.Lerp(before, after, (i + 0.5f) / stretch.Length);
        }

        Masked.Add(stretch);
    }

    private static (double Lowest, double Highest) Extremes(ReadOnlySpan<double> intensity)
    {
        ReadOnlySpan<Vector256<double>> vectors = MemoryMarshal.Cast<double, Vector256<double>>(intensity);
        Vector256<double> lows = Vector256.Create(intensity[0]), highs = lows;
        foreach (Vector256<double> values in vectors)
        {
            lows = Vector256.MinNative(lows, values);
            highs = Vector256.MaxNative(highs, values);
        }

        double lowest = intensity[0], highest = lowest;
        for (int lane = 0; lane < Vector256<double>.Count; lane++)
        {
            double last = intensity[Math.Max(0, intensity.Length - 1 - lane)];
            lowest = Math.Min(lowest, Math.Min(lows[lane], last));
            highest = Math.Max(highest, Math.Max(highs[lane], last));
        }

        return (lowest, highest);
    }

    private static void Scale(ReadOnlySpan<double> intensity, double lowest, double factor, Series samples)
    {
        ReadOnlySpan<Vector256<double>> source = MemoryMarshal.Cast<double, Vector256<double>>(intensity);
        Span<Vector256<float>> target = samples.VectorsAt(0, source.Length / 2);

        // Adding and removing a small number flushes the far tails of a noise-free peak to zero; subnormal floats are slow.
        Vector256<float> flush = Vector256.Create(1e-5f);
        var offset = Vector256.Create(lowest);
        for (int v = 0; v < target.Length; v++)
        {
            target[v] = Vector256.Narrow((source[2 * v] - offset) * factor, (source[(2 * v) + 1] - offset) * factor) + flush - flush;
        }

        for (int i = target.Length * Series.Lanes; i < intensity.Length; i++)
        {
            samples[i] = (float)((intensity[i] - lowest) * factor);
        }

        samples.HoldEnds();
    }
}
