using MathNet.Numerics.LinearAlgebra;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Intensities;

/// <summary>
/// Finds each laboratory's shift and spread of log intensities beside the effects of covariates, with parametric empirical
/// Bayes estimates (Johnson, Li and Rabinovic, Biostatistics 8, 118, 2007).
/// </summary>
internal static class ComBat
{
    private const int MostIterations = 200;
    private const double Convergence = 1e-6;

    // Sums of squares below this are rounding.
    private const double Negligible = 1e-9;

    /// <summary>Whether each covariate varies within laboratories, in a way that no other explains.</summary>
    public static bool CanSeparate(IEnumerable<LabSums> labs) => labs.Where(lab => lab.Spectra > 0).ToArray() is [_, ..] filled
        && ResidualWeights([.. filled.Select(lab => lab.Design)]) is not null;

    /// <summary>A feature stays as it is in a laboratory where it does not vary, and in all where fewer than two measured it.</summary>
    public static LabEffects Fit(IReadOnlyDictionary<string, LabSums> labs, Covariate[] covariates, int features)
    {
        int terms = covariates.Sum(covariate => covariate.Means.Length);
        Pooled?[] pooled = [.. Enumerable.Range(0, features).Select(feature => Pool([.. labs.Values], feature))];
        double[][] effects = [.. pooled.Select(feature => feature is null ? new double[terms] : (-feature.Residual).ToArray()[..terms])];
        return new LabEffects(covariates, effects, labs.ToDictionary(lab => lab.Key, lab => FitLab(lab.Value, pooled)));
    }

    private static bool Varies(LabSums lab, int feature) => lab.CountOf(feature) > 1 && lab.SquaresOf(feature) > Negligible;

    /// <summary>The least-squares fit of one feature, with a mean for each laboratory.</summary>
    private static Pooled? Pool(LabSums[] all, int feature)
    {
        LabSums[] labs = Array.FindAll(all, lab => Varies(lab, feature));
        Matrix<double>[] spreads = Array.ConvertAll(labs, lab => lab.SpreadOf(feature));
        if (labs.Length < 2 || ResidualWeights(spreads) is not { } residual)
        {
            return null;
        }

        double count = labs.Sum(lab => lab.CountOf(feature)), squares = spreads.Sum(spread => residual * spread * residual);
        double mean = labs.Sum(lab => lab.CountOf(feature) * (residual * lab.MeansOf(feature))) / count;
        return squares > Negligible ? new Pooled(residual, mean, Math.Sqrt(squares / count)) : null;
    }

    /// <summary>The weights of the terms and the logarithm that take the covariates' effects away. Null when confounded.</summary>
    private static Vector<double>? ResidualWeights(Matrix<double>[] spreads)
    {
        Matrix<double> within = spreads.Aggregate((sum, next) => sum + next);
        int terms = within.RowCount - 1;
        if (terms == 0)
        {
            return CreateVector.Dense(1, 1.0);
        }

        Matrix<double> design = within.SubMatrix(0, terms, 0, terms);
        Vector<double> sizes = design.Diagonal().PointwiseSqrt();
        Matrix<double> correlations = design.PointwiseDivide(sizes.OuterProduct(sizes));
        bool isSeparable = design.Diagonal().Minimum() > Negligible
            && correlations.Evd(Symmetricity.Symmetric).EigenValues.All(value => value.Real > Negligible);
        return isSeparable ? CreateVector.Dense([.. -design.Solve(within.Column(terms, 0, terms)), 1]) : null;
    }

    private static LabAdjustment FitLab(LabSums lab, Pooled?[] pooled)
    {
        List<(int Feature, Pooled Fit, double Shift, double Spread)> observed = [];
        Moments shifts = default, spreads = default;
        for (int feature = 0; feature < pooled.Length; feature++)
        {
            if (pooled[feature] is { } fit && Varies(lab, feature))
            {
                double shift = ((fit.Residual * lab.MeansOf(feature)) - fit.Mean) / fit.Deviation;
                double variance = fit.Residual * lab.SpreadOf(feature) * fit.Residual / (lab.CountOf(feature) - 1);
                observed.Add((feature, fit, shift, variance / (fit.Deviation * fit.Deviation)));
                shifts.Add(shift);
                spreads.Add(observed[^1].Spread);
            }
        }

        var adjustment = new LabAdjustment(new double[pooled.Length], [.. pooled.Select(_ => 1.0)]);
        foreach ((int feature, Pooled fit, double observedShift, double observedSpread) in observed)
        {
            (double shift, double spread) = Shrink(lab.CountOf(feature), observedShift, observedSpread, shifts, spreads);
            double slope = adjustment.Slopes[feature] = spread > Negligible ? 1 / Math.Sqrt(spread) : 1;
            adjustment.Shifts[feature] = fit.Mean - (slope * (fit.Mean + (shift * fit.Deviation)));
        }

        return adjustment;
    }

    /// <summary>The paper's equation 3.1, with a normal prior for the shift and an inverse gamma prior for the spread.</summary>
    private static (double Shift, double Spread) Shrink(
        int count, double observedShift, double observedSpread, Moments shifts, Moments spreads)
    {
        if (!(shifts.Variance > 0 && spreads.Variance > 0))
        {
            return (observedShift, observedSpread);
        }

        double shape = 2 + (spreads.Mean * spreads.Mean / spreads.Variance);
        double scale = spreads.Mean * (shape - 1);
        double weight = count * shifts.Variance;
        double shift = observedShift, spread = observedSpread;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            shift = ((weight * observedShift) + (spread * shifts.Mean)) / (weight + spread);
            double squares = ((count - 1) * observedSpread) + (count * Math.Pow(observedShift - shift, 2));
            double previous = spread;
            spread = (scale + (squares / 2)) / ((count / 2.0) + shape - 1);
            if (Math.Abs(spread - previous) < Convergence * previous)
            {
                break;
            }
        }

        return (shift, spread);
    }

    private sealed record Pooled(Vector<double> Residual, double Mean, double Deviation);
}
