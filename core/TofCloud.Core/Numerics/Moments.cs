namespace TofCloud.Core.Numerics;

/// <summary>
/// Count, mean and spread of a stream of values (Welford, Technometrics 4, 419, 1962), which can be merged
/// (Chan, Golub and LeVeque, Am. Stat. 37, 242, 1983). NaN is passed over.
/// </summary>
internal struct Moments
{
    private double mean;

    public int Count { get; private set; }

    /// <summary>The sum of squared distances from the mean.</summary>
    public double SumOfSquares { get; private set; }

    public readonly double Mean => Count > 0 ? mean : double.NaN;

    public readonly double Variance => Count > 1 ? SumOfSquares / (Count - 1) : double.NaN;

    public readonly double Deviation => Math.Sqrt(Variance);

    public void Add(double value)
    {
        if (double.IsFinite(value))
        {
            double step = value - mean;
            mean += step / ++Count;
            SumOfSquares += step * (value - mean);
        }
    }

    public void Merge(in Moments other)
    {
        if (other.Count > 0)
        {
            double step = other.mean - mean;
            double share = other.Count / (double)(Count + other.Count);
            SumOfSquares += other.SumOfSquares + (step * step * Count * share);
            mean += step * share;
            Count += other.Count;
        }
    }
}
