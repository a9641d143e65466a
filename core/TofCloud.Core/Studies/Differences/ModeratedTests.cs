using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Studies.Differences;

/// <summary>One contrast in one feature. NaN where the feature cannot answer it.</summary>
/// <param name="Low">With <paramref name="High"/>, the 95 % confidence limits of the fold.</param>
internal readonly record struct Difference(
    int Feature,
    int Contrast,
    double Log2Fold,
    double Low,
    double High,
    double P,
    double Q,
    int LabsAgreeing,
    int LabsCompared,
    int Samples);

/// <summary>
/// t tests in which each feature's variance is drawn towards that of all (Smyth, Stat. Appl. Genet. Mol. Biol. 3, 3, 2004).
/// </summary>
internal static class ModeratedTests
{
    /// <summary>The false discovery rate at which a feature is said to differ.</summary>
    public const double Level = 0.05;

    // A variance of zero has no logarithm. Those below this share of the median are raised to it, as limma raises them.
    private const double LeastShareOfMedian = 1e-5;

    /// <returns>Contrast by contrast, in the order of the features.</returns>
    public static Difference[] Of(IReadOnlyList<FeatureFit> fits, int contrasts)
    {
        FeatureFit[] informative = [.. fits.Where(fit => fit.Freedom > 0)];
        (double priorFreedom, double priorVariance) = PriorOf(informative);
        double allFreedom = informative.Sum(fit => (double)fit.Freedom);
        Dictionary<double, double> quantiles = [];

        Difference Test(int feature, int contrast)
        {
            (FeatureFit fit, Effect effect) = (fits[feature], fits[feature].Effects[contrast]);
            double ownShare = fit.Freedom / (fit.Freedom + priorFreedom), freedom = Math.Min(fit.Freedom + priorFreedom, allFreedom);
            double variance = ownShare > 0 ? double.Lerp(priorVariance, fit.ResidualVariance, ownShare) : priorVariance;
            if (!quantiles.TryGetValue(freedom, out double quantile))
            {
                quantiles[freedom] = quantile = freedom > 0 ? StudentT.InvCDF(0, 1, freedom, 0.975) : double.NaN;
            }

            double fold = effect.Log2Fold, error = Math.Sqrt(variance * effect.UnitVariance), reach = quantile * error;
            double p = Significance.OfT(fold / error, freedom);
            return new(feature, contrast, fold, fold - reach, fold + reach, p, p, effect.LabsAgreeing, effect.LabsCompared, fit.Samples);
        }

        IEnumerable<Difference> TestAll(int contrast)
        {
            Difference[] tests = [.. Enumerable.Range(0, fits.Count).Select(feature => Test(feature, contrast))];
            return tests.Zip(Significance.FalseDiscoveryRates(Array.ConvertAll(tests, test => test.P)), (test, q) => test with { Q = q });
        }

        return [.. Enumerable.Range(0, contrasts).SelectMany(TestAll)];
    }

    /// <summary>The scaled inverse chi-square distribution that matches the mean and variance of the log variances (section 6.2).</summary>
    private static (double Freedom, double Variance) PriorOf(FeatureFit[] fits)
    {
        double median = Robust.MedianOfFinite(fits.Select(fit => fit.ResidualVariance));
        Moments variances = default, logs = default, expectedSpread = default;
        foreach (FeatureFit fit in fits)
        {
            double variance = Math.Max(fit.ResidualVariance, LeastShareOfMedian * (median > 0 ? median : 1)), half = fit.Freedom / 2.0;
            variances.Add(variance);
            logs.Add(Math.Log(variance) - SpecialFunctions.DiGamma(half) + Math.Log(half));
            expectedSpread.Add(Trigamma(half));
        }

        double excess = logs.Variance - expectedSpread.Mean;
        if (!(excess > 0))
        {
            return (fits.Length < 2 ? 0 : double.PositiveInfinity, variances.Mean);
        }

        // The function falls steadily, and lies between 1/x and 1/x + 1/x².
        double near = 1 / excess;
        double halfFreedom = Brent.FindRoot(x => (Trigamma(x) / excess) - 1, near / 2, 2 + (2 * near), 1e-9 * (1 + near), 200);
        return (2 * halfFreedom, Math.Exp(logs.Mean + SpecialFunctions.DiGamma(halfFreedom) - Math.Log(halfFreedom)));
    }

    // The recurrence, then the asymptotic series (Abramowitz and Stegun, 6.4.6 and 6.4.12).
    private static double Trigamma(double x)
    {
        double sum = 0;
        for (; x < 15; x++)
        {
            sum += 1 / (x * x);
        }

        double u = 1 / (x * x);
        return sum + (u / 2) + ((1 + (u * ((1.0 / 6) - (u * ((1.0 / 30) - (u / 42)))))) / x);
    }
}
