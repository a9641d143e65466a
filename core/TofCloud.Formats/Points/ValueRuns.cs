using System.Numerics.Tensors;

namespace TofCloud.Formats.Points;

/// <summary>What a run of numbers looks like, for files that do not say what their numbers are.</summary>
internal static class ValueRuns
{
    // Real calibrations depart from the root law by parts per million.
    private const double MostUnexplained = 1e-5;

    /// <summary>Near 1 for a trace, whose peaks and baseline span many samples, and near 0 for unrelated values.</summary>
    public static double NeighbourCorrelation(ReadOnlySpan<double> values) =>
        values.Length < 3 ? 0 : Correlation(values[..^1], values[1..]);

    /// <summary>Whether <paramref name="times"/> are a straight line in the root of <paramref name="mz"/>, and not the reverse.</summary>
    public static bool AreFlightTimes(ReadOnlySpan<double> times, ReadOnlySpan<double> mz)
    {
        if (mz.Length < 4 || !(TensorPrimitives.Min(mz) > 0))
        {
            return false;
        }

        double unexplained = 1 - Correlation(times, PointSpacing.RootsOf(mz));
        return unexplained < MostUnexplained && unexplained < 0.5 * (1 - Correlation(times, mz));
    }

    public static bool AreWhole(ReadOnlySpan<double> values) => TensorPrimitives.IsIntegerAll(values);

    /// <summary>The share of the steps from one value to the next that pass a test.</summary>
    public static double ShareOfSteps(ReadOnlySpan<double> values, Func<double, bool> test)
    {
        int passed = 0;
        for (int i = 1; i < values.Length; i++)
        {
            passed += test(values[i] - values[i - 1]) ? 1 : 0;
        }

        return (double)passed / Math.Max(values.Length - 1, 1);
    }

    /// <summary>
    /// The share of samples at which two traces bend the same way: a half for independent noise, and all for shared noise.
    /// </summary>
    public static double ShareBendingAlike(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        (int alike, int bends) = (0, 0);
        for (int i = 2; i < Math.Min(first.Length, second.Length); i++)
        {
            double product = (first[i] - (2 * first[i - 1]) + first[i - 2]) * (second[i] - (2 * second[i - 1]) + second[i - 2]);
            alike += product > 0 ? 1 : 0;
            bends += product != 0 ? 1 : 0;
        }

        return (double)alike / Math.Max(bends, 1);
    }

    /// <summary>The median size of a trace's bends, which is its noise: peaks and baseline are smooth.</summary>
    public static double Roughness(ReadOnlySpan<double> values)
    {
        double[] bends = new double[Math.Max(values.Length - 2, 1)];
        for (int i = 2; i < values.Length; i++)
        {
            bends[i - 2] = Math.Abs(values[i] - (2 * values[i - 1]) + values[i - 2]);
        }

        return Core.Numerics.Robust.Median<double>(bends);
    }

    /// <summary>Pearson's; zero when either does not vary.</summary>
    public static double Correlation(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        (double firstMean, double secondMean) = (TensorPrimitives.Average(first), TensorPrimitives.Average(second));
        double both = 0, firstOnly = 0, secondOnly = 0;
        for (int i = 0; i < first.Length; i++)
        {
            (double a, double b) = (first[i] - firstMean, second[i] - secondMean);
            (both, firstOnly, secondOnly) = (both + (a * b), firstOnly + (a * a), secondOnly + (b * b));
        }

        return firstOnly > 0 && secondOnly > 0 ? both / Math.Sqrt(firstOnly * secondOnly) : 0;
    }
}
