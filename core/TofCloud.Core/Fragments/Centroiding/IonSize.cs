namespace TofCloud.Core.Fragments.Centroiding;

/// <summary>The intensity that one ion leaves, which turns intensities into counts and so gives their errors.</summary>
/// <param name="IsMeasured">False when the spectrum shows no single ions, so that the size is only a guess.</param>
internal readonly record struct IonSize(double Intensity, bool IsMeasured)
{
    /// <summary>The paper discards centroids of one or two counts as insignificant.</summary>
    public const int SignificantCounts = 3;

    /// <summary>A digitiser shares the pulse of one ion between two samples.</summary>
    private const int PointsOfOneIon = 2;

    private const int FewestEqualCounts = 5;
    private const int FewestPulses = 20;

    /// <summary>A peak picker reports nothing weaker than about this many ions.</summary>
    private const double CountsAtThreshold = 5;

    /// <summary>No detector spans more, whatever the tails of a computed profile suggest.</summary>
    private const double DynamicRange = 1e7;

    /// <summary>Pulses vary in size, so a sum counts as the nearest whole number of ions.</summary>
    public double LeastIntensityOf(int counts) => Math.Max(0, counts - 0.5) * Intensity;

    /// <summary>Measures the stray ions of a raw spectrum: the runs of points too short to be anything else.</summary>
    public static IonSize OfStrays(ReadOnlySpan<Centroid> points, ReadOnlySpan<PointGroup> runs)
    {
        (double smallest, int timesSmallest) = Smallest(points);
        using var strays = new PooledList<double>(runs.Length);
        int straysOfSmallest = 0, longerRuns = 0;
        foreach (PointGroup run in runs)
        {
            longerRuns += run.Length > 1 ? 1 : 0;
            if (run.Length <= PointsOfOneIon)
            {
                strays.Add(run.Intensity);
                straysOfSmallest += run.Intensity == smallest ? 1 : 0;
            }
        }

        // A counter gives every ion the same value. A digitiser gives pulses of many sizes, and a list
        // of centroids that was taken for raw points has no runs at all.
        bool isCounter = timesSmallest >= FewestEqualCounts && 4 * straysOfSmallest >= Math.Max(1, strays.Count);
        if (!isCounter && strays.Count >= FewestPulses && 10 * longerRuns >= runs.Length)
        {
            return new IonSize(Quantiles.SampledMedian(strays.Items), true);
        }

        return isCounter || smallest == 1 ? new IonSize(smallest, true) : Guess(points);
    }

    /// <summary>For peaks that were picked already. Small whole numbers are counts; otherwise the weakest peak marks a threshold.</summary>
    public static IonSize Guess(ReadOnlySpan<Centroid> peaks)
    {
        double smallest = Smallest(peaks).Value, largest = 0;
        bool areWhole = true;
        foreach (Centroid peak in peaks)
        {
            largest = Math.Max(largest, peak.Intensity);
            areWhole &= double.IsInteger(peak.Intensity);
        }

        double size = peaks.IsEmpty || (areWhole && smallest <= CountsAtThreshold) ? 1 : smallest / CountsAtThreshold;
        return new IonSize(Math.Max(size, largest / DynamicRange), false);
    }

    private static (double Value, int Times) Smallest(ReadOnlySpan<Centroid> points)
    {
        (double value, int times) = (double.PositiveInfinity, 0);
        foreach (Centroid point in points)
        {
            if (point.Intensity <= value)
            {
                times = point.Intensity == value ? times + 1 : 1;
                value = point.Intensity;
            }
        }

        return (value, times);
    }
}
