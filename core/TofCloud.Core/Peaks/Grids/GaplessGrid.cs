using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Peaks.Grids;

/// <summary>
/// The samples of a spectrum on a grid without gaps, and the place of each. Peak width is learned against the sample
/// number, so any grid whose step changes slowly will do: even in flight time, in sqrt(m/z) or in m/z.
/// </summary>
internal sealed class GaplessGrid
{
    // Rounding can double a step, so only a longer one is a gap.
    private const double GapSteps = 2.5;
    private const int StepsPerEstimate = 256;
    private const int MostAddedSamples = 4_000_000;
    private const int RoundingReach = 4;

    private readonly ReadOnlyMemory<double> mz;
    private readonly int[]? sampleOfPoint;

    private GaplessGrid(
        ReadOnlyMemory<double> mz, ReadOnlyMemory<double> intensity, TimeAxis? timeAxis, Stretch[] gaps, int[]? sampleOfPoint)
    {
        this.mz = mz;
        this.sampleOfPoint = sampleOfPoint;
        Intensity = intensity;
        TimeAxis = timeAxis;
        Gaps = gaps;
    }

    public ReadOnlyMemory<double> Intensity { get; }

    public TimeAxis? TimeAxis { get; }

    /// <summary>The stretches that were not recorded, and are bridged by straight lines.</summary>
    public Stretch[] Gaps { get; }

    public bool HasMz => !mz.IsEmpty;

    /// <param name="spectrum">With at least two points.</param>
    public static GaplessGrid Recover(Spectrum spectrum) =>
        spectrum.TimeAxis is not null || !HasJump(spectrum.Mz.Span)
            ? new GaplessGrid(spectrum.Mz, spectrum.Intensity, spectrum.TimeAxis, [], null)
            : FillGaps(spectrum.Mz.Span, spectrum.Intensity.Span);

    /// <summary>The sample that holds a point of the spectrum.</summary>
    public int SampleOf(int point) => sampleOfPoint?[point] ?? point;

    /// <summary>The m/z of a fractional sample, or its flight time when there is no calibration.</summary>
    public double MzOrNsAt(double sample)
    {
        double straight = HasMz ? RootAt(mz.Span, sample, isRounded: TimeAxis is null) : TimeAxis!.Value.NsAt(sample);
        return HasMz ? straight * straight : straight;
    }

    /// <summary>Turns each fractional sample into the root of its m/z, or into its flight time.</summary>
    public void Straighten(Span<double> samples)
    {
        ReadOnlySpan<double> values = mz.Span;
        bool isRounded = TimeAxis is null;
        foreach (ref double sample in samples)
        {
            sample = values.IsEmpty ? TimeAxis!.Value.NsAt(sample) : RootAt(values, sample, isRounded);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double RootAt(ReadOnlySpan<double> values, double sample, bool isRounded)
    {
        // Text files round m/z. A mean over the neighbours in sqrt(m/z), which is straight in time, undoes most of that.
        int below = double.ConvertToIntegerNative<int>(double.MinNative(sample > 0 ? sample : 0, values.Length - 2));
        int reach = isRounded ? Math.Min(RoundingReach, Math.Min(below, values.Length - 2 - below)) : 0;
        double first = Math.Sqrt(values[below - reach]), sum = first;
        for (int i = below - reach + 1; i <= below + reach; i++)
        {
            sum += Math.Sqrt(values[i]);
        }

        sum += (sample - below) * (Math.Sqrt(values[below + reach + 1]) - first);
        return !(sum > 0) ? 0 : reach == 0 ? sum : sum / ((2 * reach) + 1);
    }

    private static bool HasJump(ReadOnlySpan<double> mz)
    {
        int i = 0;
        Vector256<double> jumps = default;
        ref double first = ref MemoryMarshal.GetReference(mz);
        for (; i + 2 + Vector256<double>.Count <= mz.Length; i += Vector256<double>.Count)
        {
            Vector256<double> middle = Vector256.LoadUnsafe(ref first, (nuint)i + 1);
            Vector256<double> before = middle - Vector256.LoadUnsafe(ref first, (nuint)i);
            Vector256<double> after = Vector256.LoadUnsafe(ref first, (nuint)i + 2) - middle;
            jumps |= Vector256.GreaterThan(after, before * GapSteps) | Vector256.GreaterThan(before, after * GapSteps);
        }

        bool hasJump = jumps.ExtractMostSignificantBits() != 0;
        for (; i + 2 < mz.Length; i++)
        {
            double ratio = (mz[i + 2] - mz[i + 1]) / (mz[i + 1] - mz[i]);
            hasJump |= ratio is > GapSteps or < 1 / GapSteps;
        }

        return hasJump;
    }

    private static GaplessGrid FillGaps(ReadOnlySpan<double> mz, ReadOnlySpan<double> intensity)
    {
        int[] samples = NumberSamples(mz);
        double[] filledMz = new double[samples[^1] + 1], filled = new double[samples[^1] + 1];
        bool areZeros = GapsAreDroppedZeros(samples, intensity);
        List<Stretch> gaps = [];
        for (int i = 0; i < mz.Length; i++)
        {
            (filledMz[samples[i]], filled[samples[i]]) = (mz[i], intensity[i]);
            int steps = i + 1 < mz.Length ? samples[i + 1] - samples[i] : 1;
            for (int k = 1; k < steps; k++)
            {
                double root = Arithmetic.Lerp(Math.Sqrt(mz[i]), Math.Sqrt(mz[i + 1]), (double)k / steps);
                filledMz[samples[i] + k] = root * root;
                filled[samples[i] + k] = areZeros ? 0 : Arithmetic.Lerp(intensity[i], intensity[i + 1], (double)k / steps);
            }

            if (!areZeros && steps > 2 * RoundingReach)
            {
                gaps.Add(new Stretch(samples[i] + 1, samples[i + 1]));
            }
        }

        return new GaplessGrid(filledMz, filled, null, [.. gaps], samples);
    }

    private static int[] NumberSamples(ReadOnlySpan<double> mz)
    {
        float[] steps = new float[mz.Length - 1];
        for (int i = 0; i < steps.Length; i++)
        {
            steps[i] = (float)((mz[i + 1] - mz[i]) / Math.Sqrt(mz[i + 1] + mz[i]));
        }

        double added = 0;
        float[] sorted = new float[2 * StepsPerEstimate];
        for (int start = 0, count; start < steps.Length; start += count)
        {
            count = steps.Length - start < 2 * StepsPerEstimate ? steps.Length - start : StepsPerEstimate;
            Span<float> part = steps.AsSpan(start, count);
            part.CopyTo(sorted);
            float usual = Robust.Quantile(sorted.AsSpan(0, count), 0.4f);
            foreach (ref float step in part)
            {
                step = step > GapSteps * usual ? Math.Min(MathF.Round(step / usual) - 1, MostAddedSamples) : 0;
                added += step;
            }
        }

        // An absurdly sparse record has its gaps shortened alike, to bound the memory.
        double share = Math.Min(1, MostAddedSamples / Math.Max(added, 1));
        int[] samples = new int[mz.Length];
        for (int i = 0; i < steps.Length; i++)
        {
            samples[i + 1] = samples[i] + 1 + (int)(steps[i] * share);
        }

        return samples;
    }

    // Where an exporter dropped empty samples, the points beside the gaps are the feet of peaks: zero, or lower than the rest.
    private static bool GapsAreDroppedZeros(int[] samples, ReadOnlySpan<double> intensity)
    {
        const int FewestGaps = 4;
        double edges = 0, all = 0;
        int gaps = 0;
        for (int i = 0; i + 1 < samples.Length; i++)
        {
            all += Math.Abs(intensity[i]);
            if (samples[i + 1] - samples[i] > 1)
            {
                edges += 0.5 * (Math.Abs(intensity[i]) + Math.Abs(intensity[i + 1]));
                gaps++;
            }
        }

        return edges == 0 || (gaps >= FewestGaps && edges / gaps < 0.75 * all / intensity.Length);
    }
}
