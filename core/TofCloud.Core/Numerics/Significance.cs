using MathNet.Numerics;

namespace TofCloud.Core.Numerics;

/// <summary>Tail probabilities, computed so that very small ones keep their digits.</summary>
internal static class Significance
{
    /// <summary>The two-sided p value of Student's t.</summary>
    public static double OfT(double t, double freedom) => OfF(t * t, 1, freedom);

    /// <summary>The upper tail of Fisher's F.</summary>
    public static double OfF(double ratio, double upperFreedom, double lowerFreedom) => ratio >= 0 && upperFreedom > 0 && lowerFreedom > 0
        ? SpecialFunctions.BetaRegularized(lowerFreedom / 2, upperFreedom / 2, lowerFreedom / (lowerFreedom + (upperFreedom * ratio)))
        : double.NaN;

    /// <summary>The two-sided p value of a correlation.</summary>
    public static double OfCorrelation(double r, double freedom) => OfF(freedom * r * r / Math.Max(1 - (r * r), 0), 1, freedom);

    /// <summary>The q value of each p value (Benjamini and Hochberg, J. R. Stat. Soc. B 57, 289, 1995). NaN is no test.</summary>
    public static double[] FalseDiscoveryRates(IReadOnlyList<double> p)
    {
        int[] rising = [.. Enumerable.Range(0, p.Count).Where(i => !double.IsNaN(p[i])).OrderBy(i => p[i])];
        double[] q = [.. p];
        double least = 1;
        for (int rank = rising.Length; rank > 0; rank--)
        {
            q[rising[rank - 1]] = least = Math.Min(least, p[rising[rank - 1]] * rising.Length / rank);
        }

        return q;
    }
}
