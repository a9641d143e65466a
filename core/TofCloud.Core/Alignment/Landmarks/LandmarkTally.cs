using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment.Landmarks;

/// <summary>Collects the residuals of a group's spectra, from which each landmark gets a better place and its observed stability.</summary>
internal sealed class LandmarkTally(LandmarkGroup group)
{
    /// <summary>What is typical of the group counts as this many sightings of each landmark.</summary>
    public const double PriorSightings = 4;

    /// <summary>Copies of one spectrum agree perfectly, which must not give a landmark infinite weight.</summary>
    private const double MinInstability = 1e-3;

    /// <summary>No landmark counts as more stable than this many typical ones, or the fit would simply pass through it.</summary>
    private const double MaxAdvantage = 10;

    /// <summary>
    /// The held-out log likelihood that the group must gain per spectrum for a further degree, beyond a convincing gain in all.
    /// </summary>
    private const double CurvatureGainPerSpectrum = 0.25;

    private readonly ResidualSums[] sums = new ResidualSums[group.Flights.Length];
    private readonly double[] losses = new double[Polynomial.MaxDegree];
    private readonly List<double> dispersions = [];

    public void Add(SpectrumFitter fitter)
    {
        RobustFit fit = fitter.Fit;
        dispersions.Add(fit.Dispersion);
        for (int i = 0; i < losses.Length; i++)
        {
            losses[i] += fitter.Losses[i];
        }

        foreach (ref readonly LandmarkMatch match in fitter.Matches.Items)
        {
            double residual = fit.Residual(match), precision = match.Precision / fit.Dispersion;

            // Without the leverage, a landmark with much weight would look stable because the fit follows it, and gain more.
            double score = residual * residual * precision / (1 - fit.Leverage(match, residual));
            double weight = RobustFit.Weight(score);
            ref ResidualSums sum = ref sums[match.Landmark];
            sum.Count++;
            sum.Weights += weight;
            sum.Scores += weight * score;
            sum.Precision += weight * precision;
            sum.Pull += weight * precision * residual;
        }
    }

    public LandmarkGroup ToGroup()
    {
        if (dispersions.Count < 2)
        {
            return group;
        }

        // Scores were taken relative to each spectrum's dispersion; the median spectrum is to have 1.
        double dispersion = Robust.Median(dispersions.ToArray());
        var (places, observed) = (new double[sums.Length], new double[sums.Length]);
        for (int j = 0; j < sums.Length; j++)
        {
            ResidualSums sum = sums[j];
            double move = sum.Count > 0 ? -sum.Pull / sum.Precision : 0;
            places[j] = group.Flights[j] + Math.Clamp(move, -Room(j, j - 1), Room(j, j + 1));
            double scores = Math.Max(0, sum.Scores + (move * sum.Pull));
            observed[j] = group.Instabilities[j] * dispersion * (sum.Count > 1 ? scores / sum.Weights * sum.Count / (sum.Count - 1) : 1);
        }

        double typical = Math.Max(MinInstability, Robust.Midmean([.. observed]));
        for (int j = 0; j < sums.Length; j++)
        {
            // The blend is taken of logarithms, as instabilities span orders of magnitude.
            double sightings = Math.Max(0, sums[j].Count - 1), trust = sightings / (sightings + PriorSightings);
            observed[j] = typical * Math.Pow(Math.Max(observed[j], Math.Max(MinInstability, typical / MaxAdvantage)) / typical, trust);
        }

        return group with { Flights = places, Instabilities = observed, TypicalInstability = typical, Degree = BestDegree() };
    }

    /// <summary>How far a landmark may move towards a neighbour and stay in order.</summary>
    private double Room(int landmark, int neighbour) =>
        neighbour >= 0 && neighbour < sums.Length
            ? Math.Abs(group.Flights[neighbour] - group.Flights[landmark]) / 3
            : group.Widths[landmark];

    private int BestDegree()
    {
        int best = 1;
        for (int degree = 2; degree <= losses.Length; degree++)
        {
            double toBeat = losses[best - 1] - SpectrumFitter.ConvincingGain - (CurvatureGainPerSpectrum * dispersions.Count);
            best = losses[degree - 1] < toBeat ? degree : best;
        }

        return best;
    }

    private struct ResidualSums
    {
        public int Count;
        public double Weights, Scores, Precision, Pull;
    }
}
