namespace TofCloud.Core.Alignment.Clustering;

/// <summary>Peaks of many spectra that lie together, with their mean place, width and sigma.</summary>
/// <param name="Clear">How many are too strong to be noise.</param>
/// <param name="Crowded">How many have a close neighbour above them in their own spectrum.</param>
/// <param name="Gaps">The sum of the distances to those neighbours.</param>
internal readonly record struct PeakCluster(double Flight, double Width, double Sigma, long Count, long Clear, long Crowded, double Gaps)
{
    public PeakCluster With(in PeakCluster other)
    {
        double share = (double)other.Count / (Count + other.Count);
        return new PeakCluster(
            Flight + (share * (other.Flight - Flight)),
            Width + (share * (other.Width - Width)),
            Sigma + (share * (other.Sigma - Sigma)),
            Count + other.Count,
            Clear + other.Clear,
            Crowded + other.Crowded,
            Gaps + other.Gaps);
    }
}
