using TofCloud.Core.Numerics;

namespace TofCloud.Core.Fragments.Centroiding;

/// <summary>
/// Takes the baseline and most of the noise from an unbroken trace, such as a MALDI-TOF/TOF record. What is left
/// looks like a Q-TOF scan: peaks, and short noise spikes that play the part of stray ions.
/// </summary>
internal static class NoiseFloor
{
    /// <summary>Several isotope clusters long, so that no cluster is taken for the baseline.</summary>
    private const double BlockDa = 30;

    private const int FewestBlockPoints = 256;
    private const double ThresholdSigmas = 2;

    /// <summary>The share of a normal distribution that lies more than one sigma below its median.</summary>
    private const double OneSigmaTail = 0.1587;

    /// <summary>Noise that was clipped at zero fills half the samples; stray ions fill far fewer.</summary>
    private const double LeastFilledShare = 0.4;

    /// <returns>The intensities above the floor, or the same span when the spectrum has none.</returns>
    public static ReadOnlySpan<double> Remove(ReadOnlySpan<double> mz, ReadOnlySpan<double> intensity)
    {
        if (mz.Length < FewestBlockPoints || mz[^1] - mz[0] < BlockDa || !IsUnbroken(mz)
            || intensity.Length - intensity.Count(0.0) < LeastFilledShare * intensity.Length)
        {
            return intensity;
        }

        int blocks = (int)Math.Min((mz[^1] - mz[0]) / BlockDa, mz.Length / FewestBlockPoints);
        double blockLength = (double)mz.Length / blocks;
        var floors = new (double Level, double Noise)[blocks];
        for (int block = 0; block < blocks; block++)
        {
            floors[block] = Measure(intensity[(int)(block * blockLength)..(int)((block + 1) * blockLength)]);
        }

        var above = new double[intensity.Length];
        for (int i = 0; i < above.Length; i++)
        {
            double place = Math.Clamp((i / blockLength) - 0.5, 0, blocks - 1);
            int left = (int)place, right = Math.Min(left + 1, blocks - 1);
            double excess = intensity[i] - Arithmetic.Lerp(floors[left].Level, floors[right].Level, place - left);
            above[i] = excess > ThresholdSigmas * Arithmetic.Lerp(floors[left].Noise, floors[right].Noise, place - left) ? excess : 0;
        }

        return above;
    }

    /// <summary>Where an exporter has dropped the empty samples, jumps cover most of the axis.</summary>
    private static bool IsUnbroken(ReadOnlySpan<double> mz)
    {
        double allowedJumpsDa = (mz[^1] - mz[0]) / 10;
        for (int i = 2; i < mz.Length && allowedJumpsDa > 0; i++)
        {
            double gap = mz[i] - mz[i - 1];
            allowedJumpsDa -= gap > 3 * (mz[i - 1] - mz[i - 2]) ? gap : 0;
        }

        return allowedJumpsDa > 0;
    }

    private static (double Level, double Noise) Measure(ReadOnlySpan<double> block)
    {
        Span<double> sample = Quantiles.SortedSample(block, stackalloc double[4 * Quantiles.SampleSize]);
        int tail = (int)(OneSigmaTail * sample.Length);
        double median = sample[sample.Length / 2];

        // The lower side is free of peaks, unless it was clipped away.
        return (median, sample[tail] != 0 ? median - sample[tail] : sample[^(tail + 1)] - median);
    }
}
