namespace TofCloud.Core.Averaging;

/// <summary>Operators save a spot again when the first try shows nothing. The failed try must not dilute the sample's average.</summary>
internal static class FailedAcquisition
{
    // Replicates differ by a factor of two or three in their count of peaks.
    private const int PoorerBy = 4;

    /// <param name="mostPeaks">The count in the richest spectrum of the same sample.</param>
    public static bool Is(int peaks, int mostPeaks) => mostPeaks >= PoorerBy && peaks * PoorerBy < mostPeaks;
}
