using System.Numerics;

namespace TofCloud.Core.Numerics;

/// <summary>Medians and other order statistics. They give NaN for no values, and rearrange the span that they are given.</summary>
internal static class Robust
{
    /// <summary>The standard deviation of a normal distribution over its median absolute deviation.</summary>
    public const double SigmaPerMad = 1.4826;

    /// <summary>The value below which <paramref name="share"/> of a list lies, interpolated between the two nearest.</summary>
    public static T Quantile<T>(Span<T> values, T share)
        where T : IFloatingPointIeee754<T>
    {
        if (values.IsEmpty)
        {
            return T.NaN;
        }

        T rank = share * T.CreateTruncating(values.Length - 1);
        int below = int.CreateTruncating(rank);
        T low = Selection.Nth(values, below), beyond = rank - T.CreateTruncating(below);
        return beyond > T.Zero ? low + (beyond * (Selection.Least<T>(values[(below + 1)..]) - low)) : low;
    }

    public static T Median<T>(Span<T> values)
        where T : IFloatingPointIeee754<T> => Quantile(values, T.CreateTruncating(0.5));

    /// <summary>The value whose rank is nearest to a share of the list: a quantile that is one of the values.</summary>
    public static double NearestRank(Span<double> values, double share) =>
        values.IsEmpty ? double.NaN : Selection.Nth(values, (int)((share * (values.Length - 1)) + 0.5));

    /// <summary>The median of a list that must keep its order.</summary>
    public static float MedianOf(ReadOnlySpan<float> values)
    {
        Span<float> copy = values.Length <= 256 ? stackalloc float[values.Length] : new float[values.Length];
        values.CopyTo(copy);
        return Median(copy);
    }

    /// <summary>The median of those values that are finite.</summary>
    public static double MedianOfFinite(this IEnumerable<double> values) => Median<double>([.. values.Where(double.IsFinite)]);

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
}
