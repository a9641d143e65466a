namespace TofCloud.Core.Averaging;

/// <summary>The lag of one trace at one pivot, and the correlation coefficient there.</summary>
internal sealed record PivotMatch(Pivot Pivot, double Lag, double Correlation);

/// <summary>The cross-correlation of one trace with the others at one pivot, at every whole lag within its reach.</summary>
/// <param name="coefficientAt">The normalised coefficient for an index of <paramref name="covariance"/>.</param>
internal sealed class Correlogram(Pivot pivot, double[] covariance, Func<int, double> coefficientAt)
{
    private readonly double highest = covariance.Max();

    public Pivot Pivot => pivot;

    /// <summary>From 0 to 1, so that every pivot has one vote however tall it is.</summary>
    public double VoteFor(double lag)
    {
        int index = (int)Math.Round(lag) + pivot.Reach;
        return highest > 0 && index >= 0 && index < covariance.Length ? covariance[index] / highest : 0;
    }

    /// <summary>The maximum within half a width of a lag, to a fraction of a sample. Null when there is none.</summary>
    public PivotMatch? MaximumNear(double lag)
    {
        double reach = Math.Max(1.5, pivot.Fwhm / 2);
        int low = Math.Max(1, (int)Math.Ceiling(lag - reach) + pivot.Reach);
        int high = Math.Min(covariance.Length - 2, (int)Math.Floor(lag + reach) + pivot.Reach);
        if (low > high)
        {
            return null;
        }

        int top = Enumerable.Range(low, high - low + 1).MaxBy(index => covariance[index]);
        double rise = covariance[top] - covariance[top - 1], fall = covariance[top] - covariance[top + 1];
        return rise > 0 && fall >= 0
            ? new PivotMatch(pivot, top - pivot.Reach + (0.5 * (rise - fall) / (rise + fall)), coefficientAt(top))
            : null;
    }
}
