namespace TofCloud.Core.Ionization;

/// <summary>
/// The spectra that gave one feature one state: their probabilities, and the log areas of the ion (x) and its
/// parent (y). The sums are whole numbers, so the order of merging cannot change a bit.
/// </summary>
internal readonly record struct IonVotes(long Count, long Probability, long X, long Y, long Xx, long Yy, long Xy)
{
    private const double Steps = 1024;

    /// <summary>Fewer spectra than this say nothing about correlation.</summary>
    private const int MinForCorrelation = 5;

    // Fisher's z of the correlation. Ions of one molecule go together; unrelated ones barely do, once the
    // spectra are normalised. Both vary this much from pair to pair, so correlation alone never decides.
    private const double RelatedZ = 0.8, UnrelatedZ = 0, SpreadZ = 0.6, MaxLogOdds = 2;

    public double MeanProbability => Probability / Steps / Count;

    /// <summary>Pearson's r of the log areas; NaN when there are too few, or they do not vary.</summary>
    public double Correlation
    {
        get
        {
            double varianceX = (double)(((Int128)Count * Xx) - ((Int128)X * X));
            double varianceY = (double)(((Int128)Count * Yy) - ((Int128)Y * Y));
            return Count >= MinForCorrelation && varianceX > 0 && varianceY > 0
                ? Math.Clamp((double)(((Int128)Count * Xy) - ((Int128)X * Y)) / Math.Sqrt(varianceX * varianceY), -1, 1)
                : double.NaN;
        }
    }

    public static IonVotes operator +(IonVotes a, IonVotes b) =>
        new(a.Count + b.Count, a.Probability + b.Probability, a.X + b.X, a.Y + b.Y, a.Xx + b.Xx, a.Yy + b.Yy, a.Xy + b.Xy);

    public static IonVotes One(double probability, double logArea, double parentLogArea)
    {
        (long x, long y) = ((long)Math.Round(Steps * logArea), (long)Math.Round(Steps * parentLogArea));
        return new IonVotes(1, (long)Math.Round(Steps * probability), x, y, x * x, y * y, x * y);
    }

    /// <summary>The mean probability over all spectra that show the feature, with its odds moved by the correlation.</summary>
    public double Confidence(int spectraWithFeature)
    {
        double support = MeanProbability * Count / spectraWithFeature;
        if (double.IsNaN(Correlation))
        {
            return support;
        }

        double variance = (SpreadZ * SpreadZ) + (1.0 / (Count - 3));
        double logOdds = (RelatedZ - UnrelatedZ) * (Math.Atanh(Correlation) - ((RelatedZ + UnrelatedZ) / 2)) / variance;
        double raised = support * Math.Exp(Math.Clamp(logOdds, -MaxLogOdds, MaxLogOdds));
        return raised / (raised + 1 - support);
    }
}
