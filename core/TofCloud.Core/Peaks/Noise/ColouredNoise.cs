namespace TofCloud.Core.Peaks.Noise;

/// <summary>
/// Noise of a stated colour: a first-order autoregression for a positive correlation, a moving average for a negative one.
/// </summary>
internal static class ColouredNoise
{
    /// <summary>The standard deviation after a filter, when samples of unit variance were first averaged in bins of this length.</summary>
    public static float After(ReadOnlySpan<float> kernel, double correlation, double bin)
    {
        double variance = 0;
        for (int lag = 0; lag < kernel.Length; lag++)
        {
            double overlap = 0;
            for (int i = lag; i < kernel.Length; i++)
            {
                overlap += kernel[i] * kernel[i - lag];
            }

            double covariance = VarianceOfSum((lag + 1) * bin, correlation) - (2 * VarianceOfSum(lag * bin, correlation))
                + VarianceOfSum(Math.Abs(lag - 1) * bin, correlation);
            variance += (lag == 0 ? 0.5 : 1) * overlap * covariance;
        }

        return (float)(Math.Sqrt(Math.Max(variance, 1e-12)) / bin);
    }

    private static double VarianceOfSum(double samples, double correlation) =>
        samples < 1 ? samples * samples
        : correlation <= 0 ? samples + (2 * correlation * (samples - 1))
        : ((samples * (1 - (correlation * correlation))) - (2 * correlation * (1 - Math.Pow(correlation, samples))))
            / ((1 - correlation) * (1 - correlation));
}
