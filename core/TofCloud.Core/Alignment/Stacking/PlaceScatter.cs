using System.Numerics;

namespace TofCloud.Core.Alignment.Stacking;

/// <summary>
/// Weighted sums over sightings of a landmark, from which the covariance of its five places follows: four refits, then the first fit.
/// </summary>
internal sealed class PlaceScatter
{
    public const int Fits = 5;
    public const int Cells = Fits * Fits;

    private const int FirstFit = Fits - 1;
    private const int MostExchanges = 100;
    private const double SettledWeight = 1e-4;

    private readonly double[] sums = new double[Fits];
    private readonly double[] products = new double[Cells];
    private double weights;

    /// <summary>The weights of the refits in the mix of least variance, among those whose five weights are shares of 1.</summary>
    public static Vector4 Steadiest(ReadOnlySpan<double> covariance)
    {
        // Each step passes weight from the place that adds most to the variance to the one that adds least, as far as that helps.
        Span<double> shares = [0, 0, 0, 0, 1];
        Span<double> gradient = [.. covariance.Slice(FirstFit * Fits, Fits)];
        for (int step = 0; step < MostExchanges; step++)
        {
            int from = -1, to = 0;
            for (int k = 0; k < Fits; k++)
            {
                from = shares[k] > 0 && (from < 0 || gradient[k] > gradient[from]) ? k : from;
                to = gradient[k] < gradient[to] ? k : to;
            }

            ReadOnlySpan<double> giver = covariance.Slice(from * Fits, Fits), taker = covariance.Slice(to * Fits, Fits);
            double best = (gradient[from] - gradient[to]) / (giver[from] + taker[to] - (2 * giver[to]));
            if (!(best > SettledWeight))
            {
                break;
            }

            double passed = Math.Min(shares[from], best);
            shares[from] -= passed;
            shares[to] += passed;
            for (int k = 0; k < Fits; k++)
            {
                gradient[k] += passed * (taker[k] - giver[k]);
            }
        }

        return new Vector4((float)shares[0], (float)shares[1], (float)shares[2], (float)shares[3]);
    }

    /// <param name="error">The first fit's place.</param>
    /// <param name="refits">The others, from that one.</param>
    public void Add(double error, Vector4 refits, double weight)
    {
        ReadOnlySpan<double> places = [error + refits.X, error + refits.Y, error + refits.Z, error + refits.W, error];
        weights += weight;
        for (int row = 0; row < Fits; row++)
        {
            sums[row] += weight * places[row];
            for (int column = 0; column < Fits; column++)
            {
                products[(row * Fits) + column] += weight * places[row] * places[column];
            }
        }
    }

    /// <summary>
    /// The sums of products about the mean, over the sightings that are not in <paramref name="part"/>. There must be some.
    /// </summary>
    public void Without(PlaceScatter part, Span<double> scatter)
    {
        for (int row = 0; row < Fits; row++)
        {
            double mean = (sums[row] - part.sums[row]) / (weights - part.weights);
            for (int column = 0, cell = row * Fits; column < Fits; column++, cell++)
            {
                scatter[cell] = products[cell] - part.products[cell] - (mean * (sums[column] - part.sums[column]));
            }
        }
    }
}
