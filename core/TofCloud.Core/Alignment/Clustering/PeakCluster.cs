namespace TofCloud.Core.Alignment.Clustering;

/// <summary>Peaks of many spectra that lie together, with their mean place, width and sigma.</summary>
/// <param name="Clear">How many are too strong to be noise.</param>
/// <param name="Crowded">How many have a close neighbour above them in their own spectrum.</param>
/// <param name="Gaps">The sum of the distances to those neighbours.</param>
/// <param name="Strength">The sum of the peaks' strengths.</param>
/// <param name="Squares">The sum of the peaks' squared distances from the mean place.</param>
internal readonly record struct PeakCluster(
    double Flight, double Width, double Sigma, long Count, long Clear, long Crowded, double Gaps, double Strength, double Squares)
{
    /// <summary>The standard deviation of the peaks' places.</summary>
    public double Scatter => Math.Sqrt(Squares / Math.Max(Count - 1, 1));

    /// <summary>Those of some clusters, in rising order, that lie within a distance of a place.</summary>
    public static ReadOnlySpan<PeakCluster> Near(ReadOnlySpan<PeakCluster> rising, double flight, double distance) =>
        rising[CountBelow(rising, flight - distance)..CountBelow(rising, Math.BitIncrement(flight + distance))];

    public static int CountBelow(ReadOnlySpan<PeakCluster> rising, double flight)
    {
        int low = 0;
        for (int high = rising.Length; low < high;)
        {
            int middle = (low + high) / 2;
            (low, high) = rising[middle].Flight < flight ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    public PeakCluster With(in PeakCluster other)
    {
        double share = (double)other.Count / (Count + other.Count), distance = other.Flight - Flight;
        return new PeakCluster(
            Flight + (share * distance),
            Width + (share * (other.Width - Width)),
            Sigma + (share * (other.Sigma - Sigma)),
            Count + other.Count,
            Clear + other.Clear,
            Crowded + other.Crowded,
            Gaps + other.Gaps,
            Strength + other.Strength,
            Squares + other.Squares + (distance * distance * Count * share));
    }
}
