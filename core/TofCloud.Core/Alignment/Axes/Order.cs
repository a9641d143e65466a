using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment.Axes;

/// <summary>Order statistics. They rearrange the values that they are given, and give NaN for none.</summary>
internal static class Order
{
    /// <summary>The standard deviation of a normal distribution over its median absolute deviation.</summary>
    public const double SigmaPerMad = 1.4826;

    public static double Median(Span<double> values) => Quantile(values, 0.5);

    /// <summary>The value nearest to that rank.</summary>
    public static double Quantile(Span<double> values, double share) =>
        values.IsEmpty ? double.NaN : Selection.Nth(values, (int)((share * (values.Length - 1)) + 0.5));

    /// <summary>
    /// The mean of the middle half. It ignores a quarter of wild values, and does not jump between two clusters as a median does.
    /// </summary>
    public static double Midmean(Span<double> values)
    {
        values.Sort();
        int trimmed = (values.Length + 1) / 4;
        double sum = 0;
        foreach (double value in values[trimmed..^trimmed])
        {
            sum += value;
        }

        return sum / (values.Length - (2 * trimmed));
    }

    /// <summary>The indices of the values, the largest value first.</summary>
    public static int[] Falling(ReadOnlySpan<double> values)
    {
        // One integer per value sorts fastest, and breaks ties by index. Floats that are not negative order as their bits do.
        var keys = new long[values.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            keys[i] = ((long)-BitConverter.SingleToInt32Bits((float)Math.Max(values[i], 0)) << 32) | (uint)i;
        }

        Array.Sort(keys);
        var order = new int[keys.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            order[i] = (int)keys[i];
        }

        return order;
    }

    /// <summary>Moves on from <paramref name="start"/> to the entry of a rising list that is nearest to a place.</summary>
    public static int Nearest(ReadOnlySpan<double> rising, double place, int start)
    {
        while (start + 1 < rising.Length && rising[start + 1] - place <= place - rising[start])
        {
            start++;
        }

        return start;
    }
}
