using System.Runtime.CompilerServices;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment.Landmarks;

/// <summary>
/// A polynomial through matched landmarks whose errors follow Student's t, as Tracy et al. (2008, section 3.5) observed. It is
/// fitted by reweighting (Lange, Little and Taylor, JASA 84 (1989) 881).
/// </summary>
/// <param name="Variance">That of the polynomial, were the dispersion 1.</param>
/// <param name="Dispersion">The squared scale of the residuals over the one expected: about 1 for an ordinary spectrum.</param>
internal readonly record struct RobustFit(int Degree, Polynomial Shift, FitVariance Variance, double Dispersion)
{
    /// <summary>The usual choice: 95 % efficient for normal errors, and little moved by wrong matches.</summary>
    public const double Freedom = 4;

    /// <summary>The variance per squared t scale at which two sigmas cover 96 % of normal errors and 93 % of t errors.</summary>
    public const double VariancePerDispersion = 1.5;

    /// <summary>A dispersion of 1 counts as this many landmarks, which steadies a fit through few.</summary>
    private const double PriorLandmarks = 3;

    /// <summary>A landmark that decides the fit alone says nothing when it is left out.</summary>
    private const double MaxLeverage = 0.95;

    public static double Weight(double squaredScore) => (Freedom + 1) / (Freedom + squaredScore);

    /// <summary>A starting point, with the dispersion that its median residual suggests.</summary>
    public static RobustFit Start(LandmarkMatches found, in Correction start)
    {
        const int MaxSampled = 32;
        ReadOnlySpan<LandmarkMatch> matches = found.Items;
        Polynomial shift = start.Over(found.Centre, found.HalfSpan).Shift;
        Span<double> scores = stackalloc double[Math.Min(matches.Length, MaxSampled)];
        for (int k = 0; k < scores.Length; k++)
        {
            ref readonly LandmarkMatch match = ref matches[k * matches.Length / scores.Length];
            double residual = match.Shift - shift.Inside(match.X);
            scores[k] = residual * residual * match.Precision;
        }

        return new RobustFit(1, shift, default, Math.Max(1, Robust.SigmaPerMad * Robust.SigmaPerMad * Robust.Median(scores)));
    }

    public RobustFit Improve(ReadOnlySpan<LandmarkMatch> matches, int degree, int rounds)
    {
        (Polynomial shift, FitVariance variance, double dispersion) = (Shift, Variance, Dispersion);
        for (int round = 0; round < rounds; round++)
        {
            var equations = default(CubicEquations);
            double squares = 0, weights = 0, perDispersion = 1 / dispersion;
            foreach (ref readonly LandmarkMatch match in matches)
            {
                double residual = match.Shift - shift.Inside(match.X), score = residual * residual * match.Precision;
                double weight = Weight(score * perDispersion);
                equations.Add(match.X, match.Shift, weight * match.Precision);
                squares += weight * score;
                weights += weight;
            }

            // Dividing by the weights, not their number, converges faster to the same place (Kent, Tyler and Vardi 1994).
            double freeShare = Math.Max(0, 1 - ((degree + 1.0) / matches.Length));
            dispersion = (squares + PriorLandmarks) / ((weights * freeShare) + PriorLandmarks);
            (shift, variance) = equations.Solve(degree);
        }

        return new RobustFit(degree, shift, variance, dispersion);
    }

    public double Residual(in LandmarkMatch match) => match.Shift - Shift.Inside(match.X);

    /// <summary>The part of its own error that a landmark passes on to the fit at its place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Leverage(in LandmarkMatch match, double residual) =>
        Math.Min(MaxLeverage, Weight(residual * residual * match.Precision / Dispersion) * match.Precision * Variance.At(match.X));

    /// <summary>A landmark's residual under a fit to the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double HeldOutResidual(in LandmarkMatch match)
    {
        double residual = Residual(match);
        return residual / (1 - Leverage(match, residual));
    }

    /// <summary>The negative log likelihood of each landmark under a fit to the others, at the dispersion that suits them best.</summary>
    public double HeldOutLoss(ReadOnlySpan<LandmarkMatch> matches)
    {
        // A running product saves a logarithm per landmark.
        double loss = 0, product = 1, perScale = 1 / (Freedom * Dispersion);
        foreach (ref readonly LandmarkMatch match in matches)
        {
            double heldOut = HeldOutResidual(match);
            product *= 1 + (heldOut * heldOut * match.Precision * perScale);
            if (product > 1e100)
            {
                (loss, product) = (loss + Math.Log(product), 1);
            }
        }

        return ((Freedom + 1) / 2 * (loss + Math.Log(product))) + (matches.Length * Math.Log(Dispersion) / 2);
    }
}
