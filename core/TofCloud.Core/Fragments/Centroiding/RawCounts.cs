namespace TofCloud.Core.Fragments.Centroiding;

/// <summary>
/// Tells the raw counts of an MS/MS spectrum from its centroids where no sample grid shows: among many stray ions,
/// few points have a neighbour. The ions of one peak still come in a bunch, which no peak picker would leave.
/// </summary>
internal static class RawCounts
{
    /// <summary>Half a peak width of equation 1, the reach of the first merging pass.</summary>
    private const double GapWidths = 0.5;

    private const int FewestPoints = 5;

    /// <summary>The side lobes around a tall Fourier-transform peak bunch too, but that peak outweighs them.</summary>
    private const double LargestPointShare = 0.5;

    /// <summary>Bunches must hold this share of the intensity, and one bunch alone must hold more.</summary>
    private const double LeastShare = 0.03, LeastShareOfOne = 0.2;

    public static bool AreBunched(ReadOnlySpan<double> mz, ReadOnlySpan<double> intensity)
    {
        double total = 0, bunched = 0, sum = 0, largest = 0;
        int bunches = 0, points = 0;
        for (int i = 0; i < mz.Length; i++)
        {
            (sum, largest, points) = (sum + Math.Abs(intensity[i]), Math.Max(largest, intensity[i]), points + 1);
            if (i + 1 == mz.Length || mz[i + 1] - mz[i] > GapWidths * FragmentWidth.Published.FwhmAt(mz[i]))
            {
                if (points >= FewestPoints && largest <= LargestPointShare * sum)
                {
                    bunches++;
                    bunched += sum;
                }

                total += sum;
                (sum, largest, points) = (0, 0, 0);
            }
        }

        return bunched > (bunches > 1 ? LeastShare : LeastShareOfOne) * total;
    }
}
