namespace TofCloud.Core.Ionization;

/// <summary>
/// The time zero that two related ions point to, as a function of the product of their places. A flight law
/// t = d + a√m + c·m makes that function a straight line, which is why early and late peaks give different delays.
/// </summary>
/// <param name="Level">The delay at <paramref name="Centre"/>, where it is known best.</param>
internal sealed record DelayCurve(double Level, double Centre = 0, double Slope = 0, double LevelVariance = 0, double SlopeVariance = 0)
{
    /// <summary>
    /// How far the delay may drift up to the latest pair, as a share of that pair's place. The paper's
    /// 0.56 µs for early and 1.12 µs for late peaks are 0.3 %.
    /// </summary>
    private const double DriftShare = 0.003;

    public static DelayCurve Zero { get; } = new(0);

    /// <summary>A pinned second delay, and the place after which it holds.</summary>
    public (double AfterFlight, double Level)? Late { get; init; }

    /// <summary>The variance of the slope before any pair is seen.</summary>
    public static double PriorSlopeVariance(double latestFlight) => DriftShare * DriftShare / (latestFlight * latestFlight);

    /// <summary>The weighted line through delays, with its slope shrunk towards zero. Null when they have no weight.</summary>
    public static DelayCurve? Fit(ReadOnlySpan<(double Product, double Delay, double Weight)> points, double priorSlopeVariance)
    {
        double total = 0, centre = 0, level = 0;
        foreach ((double product, double delay, double weight) in points)
        {
            total += weight;
            centre += weight * product;
            level += weight * delay;
        }

        if (!(total > 0))
        {
            return null;
        }

        (centre, level) = (centre / total, level / total);
        double spread = 1 / priorSlopeVariance, covariance = 0;
        foreach ((double product, double delay, double weight) in points)
        {
            spread += weight * (product - centre) * (product - centre);
            covariance += weight * (product - centre) * (delay - level);
        }

        return new DelayCurve(level, centre, covariance / spread, 1 / total, 1 / spread);
    }

    public double At(double product) =>
        Late is { } late && product > late.AfterFlight * late.AfterFlight ? late.Level : Level + (Slope * (product - Centre));

    public double VarianceAt(double product) => LevelVariance + (SlopeVariance * (product - Centre) * (product - Centre));

    /// <summary>Where an ion arrives whose true flight time is <paramref name="scale"/> times that of the ion at a place.</summary>
    public double Scale(double place, double scale) => (scale * place) + ((1 - scale) * At(scale * place * place));

    /// <summary>The delay under which the second place is the first one scaled.</summary>
    public static double Implied(double place, double scaledFlight, double scale) => (scaledFlight - (scale * place)) / (1 - scale);
}
