namespace TofCloud.Core.Numerics;

/// <summary>A straight line through a stream of points, by least squares. A point with a NaN is passed over.</summary>
internal struct RunningSlope
{
    private Moments xs;
    private Moments ys;
    private double sumOfProducts;

    /// <summary>NaN with fewer than three points, or when they share one x.</summary>
    public readonly double Slope => xs.Count > 2 && xs.SumOfSquares > 0 ? sumOfProducts / xs.SumOfSquares : double.NaN;

    public void Add(double x, double y)
    {
        if (double.IsFinite(x) && double.IsFinite(y))
        {
            double step = xs.Count > 0 ? x - xs.Mean : 0;
            xs.Add(x);
            ys.Add(y);
            sumOfProducts += step * (y - ys.Mean);
        }
    }
}
