using System.Runtime.CompilerServices;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Fragments.Centroiding;

/// <summary>From the points of an MS/MS spectrum to peaks. Points that are peaks already pass unchanged.</summary>
internal static class Centroider
{
    /// <summary>Tukey's biweight is 95 % efficient at 4.685 sigma, which is two widths.</summary>
    private const double BiweightWidths = 2;

    /// <summary>Steps of one sample grid agree this well, even when m/z was stored in single precision.</summary>
    private const double EvenStepShare = 0.05;

    public static CentroidList Centroid(Spectrum spectrum, FragmentWidth width, int chargeLimit, FragmentSettings settings)
    {
        ReadOnlySpan<double> mz = spectrum.Mz.Span, intensity = spectrum.Intensity.Span[..mz.Length];
        IonSize? given = settings.IntensityPerCount is { } size
            ? new IonSize(size, spectrum.Info.Representation == Representation.Profile)
            : null;
        using var points = new PooledList<Centroid>(mz.Length);
        if (spectrum.Info.Representation == Representation.Centroid)
        {
            for (int i = 0; i < mz.Length; i++)
            {
                if (intensity[i] > 0)
                {
                    points.Add(new Centroid(mz[i], intensity[i]));
                }
            }

            return new CentroidList(points.Items.ToArray(), given ?? IonSize.Guess(points.Items));
        }

        var merger = new RecursiveMerger(width, chargeLimit);
        bool isPublished = settings.Centroiding == CentroidingMethod.Published;
        using var runs = new PooledList<PointGroup>(mz.Length);
        FindRuns(mz, isPublished ? intensity : NoiseFloor.Remove(mz, intensity), merger, points, runs);
        IonSize ion = given ?? IonSize.OfStrays(points.Items, runs.Items);
        Centroid[] peaks = isPublished ? AsPublished(points.Items, merger) : Resolve(points.Items, runs.Items, width, merger, ion);
        return new CentroidList(peaks, ion);
    }

    /// <summary>The first pass: drops what is not positive, and chains points that are close or are neighbouring samples.</summary>
    private static void FindRuns(
        ReadOnlySpan<double> mz,
        ReadOnlySpan<double> intensity,
        in RecursiveMerger merger,
        PooledList<Centroid> points,
        PooledList<PointGroup> runs)
    {
        // Zeros and counts alternate at random, so the positive points are picked without a branch to mispredict.
        using var picked = new PooledList<int>(mz.Length) { Count = mz.Length };
        Span<int> samples = picked.Items;
        int count = 0;
        for (int i = 0; i < intensity.Length; i++)
        {
            samples[count] = i;
            count += intensity[i] > 0 ? 1 : 0;
        }

        points.Count = count;
        Span<Centroid> kept = points.Items;
        for (int i = 0; i < kept.Length; i++)
        {
            kept[i] = new Centroid(mz[samples[i]], intensity[samples[i]]);
        }

        for (int first = 0, end = 1; end <= count; end++)
        {
            if (end == count || IsBreak(mz, samples[end - 1], samples[end], merger))
            {
                runs.Add(PointGroup.Of(kept, first, end));
                first = end;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsBreak(ReadOnlySpan<double> mz, int previous, int next, in RecursiveMerger merger)
    {
        double gap = mz[next] - mz[previous];
        return gap >= merger.ReachDa(0, mz[previous]) && !(previous == next - 1 && gap < merger.CapDa && IsGridStep(mz, next));
    }

    private static bool IsGridStep(ReadOnlySpan<double> mz, int i)
    {
        double gap = mz[i] - mz[i - 1];
        return (i >= 2 && Math.Abs(mz[i - 1] - mz[i - 2] - gap) < EvenStepShare * gap)
            || (i + 1 < mz.Length && Math.Abs(mz[i + 1] - mz[i] - gap) < EvenStepShare * gap);
    }

    private static Centroid[] AsPublished(ReadOnlySpan<Centroid> points, in RecursiveMerger merger)
    {
        using var groups = new PooledList<PointGroup>(points.Length);
        for (int i = 0; i < points.Length; i++)
        {
            groups.Add(PointGroup.Of(points, i, i + 1));
        }

        merger.MergeByDistance(groups);
        return Array.ConvertAll(groups.Items.ToArray(), group => new Centroid(group.Mz, group.Intensity));
    }

    private static Centroid[] Resolve(
        ReadOnlySpan<Centroid> points, ReadOnlySpan<PointGroup> runs, FragmentWidth width, in RecursiveMerger merger, IonSize ion)
    {
        using var groups = new PooledList<PointGroup>(points.Length);
        foreach (ref readonly PointGroup run in runs)
        {
            ValleySplitter.Split(points, run, width.FwhmAt(run.Mz), groups);
        }

        merger.MergeTails(groups, ion);
        var peaks = new Centroid[groups.Count];
        Span<PointGroup> merged = groups.Items;
        for (int i = 0; i < peaks.Length; i++)
        {
            PointGroup group = merged[i];
            double mz = group.Length > 2 ? RobustCentre(points[group.First..group.End], group.Mz, width.FwhmAt(group.Mz)) : group.Mz;
            peaks[i] = new Centroid(mz, group.Intensity);
        }

        return peaks;
    }

    /// <summary>A centre of gravity that a stray ion or a long tail does not pull aside.</summary>
    private static double RobustCentre(ReadOnlySpan<Centroid> points, double centre, double fwhm)
    {
        // On a coarse grid the weights must span several samples, or the centre would snap to one.
        double meanStep = (points[^1].Mz - points[0].Mz) / (points.Length - 1);
        double perReach = 1 / (BiweightWidths * double.MaxNative(fwhm, 2 * meanStep));
        for (int iteration = 0; iteration < 2; iteration++)
        {
            double moment = 0, sum = 0;
            foreach (Centroid point in points)
            {
                double offset = point.Mz - centre;
                double root = double.MaxNative(0, 1 - (offset * perReach * offset * perReach));
                double weight = root * root * point.Intensity;
                moment += weight * offset;
                sum += weight;
            }

            centre += sum > 0 ? moment / sum : 0;
        }

        return centre;
    }
}
