namespace TofCloud.Core.Alignment.Recognising;

/// <summary>
/// A quick guess at how well two signatures match under an unknown calibration error. Each pair of peaks within reach votes for the
/// shift that would join them, and the votes of the same ions pile up (a Hough transform).
/// </summary>
internal static class ShiftVote
{
    /// <summary>A bin is about one peak width of a linear instrument, and two neighbouring bins count together.</summary>
    private const double BinsPerShift = 1600;

    /// <summary>The error is tried as one of scale alone, as an offset alone, and as half of each.</summary>
    private const int Mixes = 3;

    /// <summary>The largest pile of votes.</summary>
    /// <param name="maxShift">As a share of the flight time, at most 0.5.</param>
    public static int Of(Signature source, Signature target, double maxShift)
    {
        int half = (int)(maxShift * BinsPerShift) + 1, bins = (2 * half) + 2, most = 0;
        Span<byte> votes = stackalloc byte[Mixes * bins];
        double[] to = target.Flights;
        double middle = Math.Abs(to[to.Length / 2]);
        int first = 0;
        foreach (double from in source.Flights)
        {
            double reach = maxShift * Math.Max(Math.Abs(from), middle);
            while (first < to.Length && to[first] < from - reach)
            {
                first++;
            }

            for (int mix = 0; mix < Mixes; mix++)
            {
                double binsPerUnit = BinsPerShift / double.Lerp(Math.Abs(from), middle, mix / (Mixes - 1.0));
                for (int j = first; j < to.Length && to[j] <= from + reach; j++)
                {
                    double bin = (to[j] - from) * binsPerUnit;
                    if (Math.Abs(bin) < half)
                    {
                        int at = (mix * bins) + (int)(bin + half);
                        most = Math.Max(most, Math.Max(++votes[at], ++votes[at + 1]));
                    }
                }
            }
        }

        return most;
    }
}
