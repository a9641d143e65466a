using TofCloud.Core.Numerics;

namespace TofCloud.Formats.Points;

internal static class PointOrder
{
    /// <summary>The length of the span when no value is positive.</summary>
    public static int IndexOfFirstPositive(this ReadOnlySpan<double> values)
    {
        int i = 0;
        while (i < values.Length && !(values[i] > 0))
        {
            i++;
        }

        return i;
    }

    /// <returns>Whether anything had to move.</returns>
    public static bool Sort(Span<double> places, Span<double> intensities)
    {
        for (int i = Math.Max(Rising.LengthOf(places), 1); i < places.Length; i++)
        {
            if (places[i] < places[i - 1])
            {
                places.Sort(intensities);
                return true;
            }
        }

        return false;
    }

    /// <summary>Merges sorted points of equal m/z into their sum or their mean.</summary>
    /// <returns>The number of points that remain.</returns>
    public static int MergeRepeats(Span<double> mz, Span<double> intensity, bool addsUp)
    {
        int kept = Math.Max(Rising.LengthOf(mz) - 1, 0);
        for (int start = kept, end; start < mz.Length; start = end, kept++)
        {
            double sum = 0;
            for (end = start; end < mz.Length && mz[end] == mz[start]; end++)
            {
                sum += intensity[end];
            }

            mz[kept] = mz[start];
            intensity[kept] = addsUp ? sum : sum / (end - start);
        }

        return kept;
    }
}
