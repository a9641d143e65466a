namespace TofCloud.Core.Simulation;

internal enum NoiseColour
{
    White,

    /// <summary>First-order autoregressive, as on flex instruments.</summary>
    Correlated,

    /// <summary>The first difference of white noise, as on the PBS II.</summary>
    Differenced,
}

/// <summary>Gaussian noise whose variance at a sample is Sigma² + VariancePerCount × the expected counts.</summary>
/// <param name="Correlation">Between neighbouring samples, for <see cref="NoiseColour.Correlated"/>.</param>
internal sealed record SimulatedNoise(
    double Sigma, NoiseColour Colour = NoiseColour.White, double VariancePerCount = 0, double Correlation = 0.7)
{
    public double SigmaAt(double expectedCounts) => Math.Sqrt((Sigma * Sigma) + (VariancePerCount * Math.Max(expectedCounts, 0)));

    public void AddTo(Span<double> counts, SeededRandom random)
    {
        double innovation = Math.Sqrt(1 - (Correlation * Correlation));
        double previous = random.Normal();
        foreach (ref double count in counts)
        {
            double white = random.Normal();
            double deviate = Colour switch
            {
                NoiseColour.Correlated => (Correlation * previous) + (innovation * white),
                NoiseColour.Differenced => (white - previous) / Math.Sqrt(2),
                _ => white,
            };
            previous = Colour == NoiseColour.Correlated ? deviate : white;
            count += deviate * SigmaAt(count);
        }
    }

    /// <summary>Applies the filter that makes this colour white, to a signal that starts and ends at zero.</summary>
    /// <param name="whiteShare">The share of the variance that rounding adds. Only in differenced noise does so little change
    /// the colour.</param>
    public void Whiten(Span<double> signal, double whiteShare = 0)
    {
        // Differenced and white noise add up to a moving average, whose inverse is a running sum that keeps this share of itself.
        double kept = (1 - whiteShare) / (1 + Math.Sqrt(whiteShare * (2 - whiteShare)));
        double innovation = Math.Sqrt(1 - (Correlation * Correlation));
        double previous = 0;
        foreach (ref double value in signal)
        {
            double original = value;
            value = Colour switch
            {
                NoiseColour.Correlated => (original - (Correlation * previous)) / innovation,
                NoiseColour.Differenced => (kept * previous) + (double.Hypot(1, kept) * original),
                _ => original,
            };
            previous = Colour == NoiseColour.Differenced ? value : original;
        }
    }
}
