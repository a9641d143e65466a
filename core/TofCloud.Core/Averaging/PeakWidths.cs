using TofCloud.Core.Numerics;

namespace TofCloud.Core.Averaging;

/// <summary>Widths read straight from a trace, which assume no line shape.</summary>
internal static class PeakWidths
{
    /// <summary>The median over the pivots of their width in one trace over that in another. NaN when none can be measured.</summary>
    public static double MedianRatio(double[] trace, double[] other, Pivot[] pivots) =>
        Robust.MedianOfFinite(pivots.Select(pivot => FwhmAt(trace, pivot) / FwhmAt(other, pivot)));

    /// <summary>In samples, at half the height above the lowest point nearby.</summary>
    public static double FwhmAt(ReadOnlySpan<double> trace, Pivot pivot)
    {
        int low = Math.Max(0, pivot.Sample - pivot.Length), high = Math.Min(trace.Length - 1, pivot.Sample + pivot.Length);
        int top = Math.Clamp(pivot.Sample, low, high);
        double foot = double.PositiveInfinity;
        for (int i = low; i <= high; i++)
        {
            top = Math.Abs(i - pivot.Sample) <= pivot.Fwhm && trace[i] > trace[top] ? i : top;
            foot = trace[i] < foot ? trace[i] : foot;
        }

        double half = (trace[top] + foot) / 2;
        return Crossing(trace, top, high, half) - Crossing(trace, top, low, half);
    }

    private static double Crossing(ReadOnlySpan<double> trace, int top, int end, double level)
    {
        int step = Math.Sign(end - top);
        for (int i = top; i != end; i += step)
        {
            if (trace[i + step] < level)
            {
                return i + (step * (trace[i] - level) / (trace[i] - trace[i + step]));
            }
        }

        return double.NaN;
    }
}
