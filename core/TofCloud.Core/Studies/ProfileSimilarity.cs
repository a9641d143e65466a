namespace TofCloud.Core.Studies;

internal static class ProfileSimilarity
{
    private const int FewestFeatures = 3;

    /// <summary>
    /// Pearson's correlation of the square roots of two rows of a matrix, over the features that both have.
    /// The noise of an ion count grows with its root, so on this scale a few tall peaks cannot decide alone.
    /// </summary>
    /// <returns>NaN when they share too few features, or one of them is flat.</returns>
    public static double Of(ReadOnlySpan<float> first, ReadOnlySpan<float> second)
    {
        (double count, double sumX, double sumY, double sumXX, double sumYY, double sumXY) = (0, 0, 0, 0, 0, 0);
        for (int feature = 0; feature < first.Length; feature++)
        {
            (double x, double y) = (Math.Sqrt(Math.Max(first[feature], 0)), Math.Sqrt(Math.Max(second[feature], 0)));
            if (double.IsFinite(x + y))
            {
                (count, sumX, sumY) = (count + 1, sumX + x, sumY + y);
                (sumXX, sumYY, sumXY) = (sumXX + (x * x), sumYY + (y * y), sumXY + (x * y));
            }
        }

        double spread = ((count * sumXX) - (sumX * sumX)) * ((count * sumYY) - (sumY * sumY));
        double covariation = (count * sumXY) - (sumX * sumY);
        return count >= FewestFeatures && spread > 0 ? Math.Clamp(covariation / Math.Sqrt(spread), -1, 1) : double.NaN;
    }
}
