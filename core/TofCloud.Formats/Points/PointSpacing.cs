namespace TofCloud.Formats.Points;

/// <summary>Finds the digitiser's even steps in a list of points from which samples may be missing.</summary>
internal static class PointSpacing
{
    // Even in the sparsest records, one spacing in twenty is between neighbouring samples.
    private const double NeighbourQuantile = 0.05;

    // Below the repeat unit of any polymer (CH2, 14 Da), whose peak list is evenly spaced too.
    public const double WidestSampleStepDa = 12;
    private const double WidestRelativeStep = 5e-4;

    private const int SampledSpacings = 2000;
    private const int RoundingSample = 64;
    private const double SinglePrecision = 1.2e-7;

    /// <summary>The spacing of neighbouring samples, and the share of all spacings that are within a fifth of it.</summary>
    public static (double Step, double Share) StepOf(ReadOnlySpan<double> places)
    {
        double[] spacings = new double[Math.Min(places.Length - 1, SampledSpacings)];
        for (int i = 0; i < spacings.Length; i++)
        {
            int at = (int)((long)i * (places.Length - 1) / spacings.Length);
            spacings[i] = places[at + 1] - places[at];
        }

        Array.Sort(spacings);
        int distinct = ((ReadOnlySpan<double>)spacings).IndexOfFirstPositive();
        if (distinct == spacings.Length)
        {
            return (0, 0);
        }

        double small = spacings[distinct + (int)(NeighbourQuantile * (spacings.Length - distinct))];
        double step = spacings.Where(spacing => spacing > 0.5 * small && spacing <= 1.6 * small).DefaultIfEmpty(small).Average();
        return (step, (double)spacings.Count(spacing => Math.Abs(spacing - step) < 0.2 * step) / spacings.Length);
    }

    public static bool IsSampleStep(double stepDa, double mz) => stepDa < WidestSampleStepDa || stepDa < WidestRelativeStep * mz;

    /// <summary>The unit of the last decimal to which the values were rounded; 0 when it is finer than 0.0001.</summary>
    public static double DecimalRoundingOf(ReadOnlySpan<double> values)
    {
        int stride = Math.Max(values.Length / RoundingSample, 1);
        for (double scale = 1; scale <= 1e4; scale *= 10)
        {
            int i = 0;
            while (i < values.Length && Math.Abs((values[i] * scale) - Math.Round(values[i] * scale)) < 1e-5)
            {
                i += stride;
            }

            if (i >= values.Length)
            {
                return 1 / scale;
            }
        }

        return 0;
    }

    /// <summary>How far rounding, to decimals or to 32 bits, can move the spacing of two values.</summary>
    public static double SpacingError(double value, double decimalRounding) =>
        (1.01 * decimalRounding) + (SinglePrecision * Math.Abs(value));

    /// <summary>Flight time is nearly proportional to the root of m/z.</summary>
    public static double[] RootsOf(ReadOnlySpan<double> mz)
    {
        double[] roots = new double[mz.Length];
        System.Numerics.Tensors.TensorPrimitives.Sqrt(mz, roots);
        return roots;
    }
}
