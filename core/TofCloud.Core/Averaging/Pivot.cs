namespace TofCloud.Core.Averaging;

/// <summary>A strong peak on which traces are correlated. All three values are in samples.</summary>
/// <param name="Reach">The largest lag that is searched.</param>
internal sealed record Pivot(int Sample, double Fwhm, int Reach)
{
    private const double HalfWindowWidths = 2;
    private const int ShortestHalfWindow = 4;

    public int First => Sample - HalfWindow;

    public int Length => (2 * HalfWindow) + 1;

    private int HalfWindow => Math.Max(ShortestHalfWindow, (int)(HalfWindowWidths * Fwhm));

    /// <summary>Slides a trace past <paramref name="template"/>, the window around this pivot in the others' average.</summary>
    public Correlogram Correlate(GriddedTrace trace, ReadOnlySpan<double> template)
    {
        // A template without level or slope is blind to the baseline under either trace.
        (double level, double slope, double templateSquares) = FitLine(template);
        var shape = new double[Length];
        for (int i = 0; i < Length; i++)
        {
            shape[i] = template[i] - level - (slope * (i - HalfWindow));
        }

        double[] samples = trace.Read(First - Reach, Length + (2 * Reach), default);
        var covariance = new double[(2 * Reach) + 1];
        for (int lag = 0; lag < covariance.Length; lag++)
        {
            double sum = 0;
            for (int i = 0; i < shape.Length; i++)
            {
                sum += shape[i] * samples[lag + i];
            }

            covariance[lag] = sum > 0 ? sum : 0;
        }

        return new Correlogram(
            this, covariance, lag => covariance[lag] / Math.Sqrt(templateSquares * FitLine(samples.AsSpan(lag, Length)).Squares));
    }

    /// <returns>The line through a window, about its middle, and the sum of squares that the line leaves.</returns>
    private static (double Level, double Slope, double Squares) FitLine(ReadOnlySpan<double> window)
    {
        double sum = 0, moment = 0, squares = 0, spread = 0;
        for (int i = 0; i < window.Length; i++)
        {
            double offset = i - (window.Length / 2), value = window[i] - window[0];
            sum += value;
            moment += offset * value;
            squares += value * value;
            spread += offset * offset;
        }

        return (window[0] + (sum / window.Length), moment / spread, squares - (sum * sum / window.Length) - (moment * moment / spread));
    }
}
