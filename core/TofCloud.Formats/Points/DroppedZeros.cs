using TofCloud.Core.Numerics;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Points;

/// <summary>Puts back the zero samples that exporters such as CompassXport and msconvert leave out of a trace.</summary>
internal static class DroppedZeros
{
    private const int FewestPoints = 8;

    // By chance, zeros repeat a gap this often in fewer than one in 10^12 places.
    private const int ShortestCoarseStretch = 24;

    // The step follows the slow drift of a real calibration over about this many samples.
    private const double StepMemory = 200;

    // Next to a true zero the trace is within a few of its usual sample-to-sample changes of zero.
    private const double HighestEdgeInChanges = 5;

    // With less than this of its samples left, a trace has lost all that lay below some floor, and not only its zeros.
    private const double ThresholdedShare = 0.15;
    private const int MarginSamples = 64;

    /// <returns>Null when nothing is missing, or when what is missing was not zero.</returns>
    public static (double[] Mz, double[] Intensity)? Restore(ReadOnlySpan<double> mz, ReadOnlySpan<double> intensity, List<string> notes)
    {
        if (mz.Length < FewestPoints || !HasJumps(mz))
        {
            return null;
        }

        // Instruments sample evenly in the root of m/z; software that resamples does so in m/z.
        double[] roots = PointSpacing.RootsOf(mz);
        (double rootStep, double rootShare) = PointSpacing.StepOf(roots);
        (double mzStep, double mzShare) = PointSpacing.StepOf(mz);
        bool isInRoots = rootShare >= mzShare;
        ReadOnlySpan<double> places = isInRoots ? roots : mz;
        if (CountSteps(places, isInRoots ? rootStep : mzStep) is not { } steps)
        {
            notes.Add("The m/z axis has gaps and follows no even sample grid, so no samples were restored.");
            return null;
        }

        int gaps = steps.Count(count => count > 1);
        if (gaps == 0 || HasCoarserStretch(steps))
        {
            return null;
        }

        if (!EdgesAreNearZero(intensity, steps))
        {
            notes.Add(Invariant($"Samples are missing in {gaps} places where the trace is far from zero. The gaps were left open."));
            return null;
        }

        double[] filled = Fill(places, steps, intensity, out double[] restored);
        if (isInRoots)
        {
            System.Numerics.Tensors.TensorPrimitives.Multiply(filled, filled, filled);
            for (int i = 0, at = 0; i < mz.Length; at += i < steps.Length ? steps[i] : 0, i++)
            {
                filled[at] = mz[i];
            }
        }

        if (!Rising.Throughout(filled))
        {
            return null;
        }

        if (mz.Length < ThresholdedShare * filled.Length && !intensity.Contains(0))
        {
            (filled, restored) = WithMargins(filled, restored);
        }

        notes.Add(Invariant($"{filled.Length - mz.Length} zero samples that the exporter had dropped were restored."));
        return (filled, restored);
    }

    /// <summary>Such a trace starts on the flank of its first peak, which could not be fitted without the zeros before it.</summary>
    private static (double[] Mz, double[] Intensity) WithMargins(double[] mz, double[] intensity)
    {
        (double first, double last) = (mz[1] - mz[0], mz[^1] - mz[^2]);
        double[] before = [.. Enumerable.Range(-MarginSamples, MarginSamples).Select(i => mz[0] + (i * first)).Where(value => value > 0)];
        IEnumerable<double> after = Enumerable.Range(1, MarginSamples).Select(i => mz[^1] + (i * last));
        return ([.. before, .. mz, .. after], [.. new double[before.Length], .. intensity, .. new double[MarginSamples]]);
    }

    /// <summary>How many samples apart each point is from the next; null when the points lie on no grid.</summary>
    public static int[]? CountSteps(ReadOnlySpan<double> places, double step)
    {
        int[] steps = new int[places.Length - 1];
        double total = 1;
        int offGrid = 0;
        for (int i = 0; i < steps.Length; i++)
        {
            double spacing = places[i + 1] - places[i];
            double count = Math.Max(Math.Round(spacing / step), 1);
            total += count;
            if (!(total <= ReadLimits.Points))
            {
                return null;
            }

            steps[i] = (int)count;
            if (Math.Abs((spacing / step) - count) > 0.3)
            {
                // A long gap is uncertain by whole samples, which harms nothing: they are all zeros.
                offGrid += count < 10 ? 1 : 0;
            }
            else if (count < 10)
            {
                step += (spacing - (count * step)) / StepMemory;
            }
        }

        return offGrid <= 0.05 * steps.Length ? steps : null;
    }

    public static double[] Fill(ReadOnlySpan<double> places, int[] steps, ReadOnlySpan<double> intensity, out double[] restored)
    {
        double[] filled = new double[steps.Sum() + 1];
        restored = new double[filled.Length];
        int at = 0;
        for (int i = 0; i < steps.Length; at += steps[i++])
        {
            restored[at] = intensity[i];
            for (int k = 0; k < steps[i]; k++)
            {
                filled[at + k] = places[i] + ((places[i + 1] - places[i]) * k / steps[i]);
            }
        }

        (filled[at], restored[at]) = (places[^1], intensity[^1]);
        return filled;
    }

    public static bool EdgesAreNearZero(ReadOnlySpan<double> intensity, int[] steps)
    {
        double change = 0;
        for (int i = 0; i < steps.Length; i++)
        {
            change += Math.Abs(intensity[i + 1] - intensity[i]) / steps.Length;
        }

        int balance = 0;
        for (int i = 0; i < steps.Length; i++)
        {
            if (steps[i] > 1)
            {
                balance += Math.Min(Math.Abs(intensity[i]), Math.Abs(intensity[i + 1])) <= HighestEdgeInChanges * change ? 1 : -1;
            }
        }

        return balance >= 0;
    }

    /// <summary>Whether the same gap recurs for long, which means a lower sampling rate there and not a pattern of zeros.</summary>
    private static bool HasCoarserStretch(int[] steps)
    {
        for (int i = 1, run = 1; i < steps.Length; i++)
        {
            run = steps[i] > 1 && steps[i] == steps[i - 1] ? run + 1 : 1;
            if (run == ShortestCoarseStretch)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether the spacing ever doubles at once, by more than rounding explains.</summary>
    private static bool HasJumps(ReadOnlySpan<double> mz)
    {
        double rounding = PointSpacing.DecimalRoundingOf(mz);
        for (int i = 2; i < mz.Length; i++)
        {
            double before = mz[i - 1] - mz[i - 2];
            double after = mz[i] - mz[i - 1];
            bool isJump = after > 1.8 * before && after - before > PointSpacing.SpacingError(mz[i], rounding);
            if (isJump && (i + 1 == mz.Length || !IsStillWidening(mz, i)))
            {
                return true;
            }
        }

        return false;
    }

    // Just past time zero a Ciphergen axis widens as 1, 3, 5, 7, which is no gap.
    private static bool IsStillWidening(ReadOnlySpan<double> mz, int i)
    {
        int end = Math.Min(i + FewestPoints, mz.Length - 1);
        while (i < end && mz[i + 1] - mz[i] > mz[i] - mz[i - 1])
        {
            i++;
        }

        return i == end;
    }
}
