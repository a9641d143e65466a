namespace TofCloud.Formats.Points;

/// <summary>
/// Recognises a trace of which an exporter kept only the samples above a floor. Its points come in short runs, as the
/// isotopes in a peak list do, so the step itself must prove to be the digitiser's.
/// </summary>
internal static class SampleLattice
{
    private const int FewestPoints = 12;
    private const double LeastNeighbourShare = 0.6;
    private const double StepTolerance = 0.03;
    private const int FewestGaps = 4;

    /// <param name="mz">Positive and rising.</param>
    public static bool Holds(ReadOnlySpan<double> mz)
    {
        if (mz.Length < FewestPoints)
        {
            return false;
        }

        double rounding = PointSpacing.DecimalRoundingOf(mz);
        return IsEvenInFlightTime(mz, rounding) || IsResampled(mz, rounding);
    }

    private static bool IsEvenInFlightTime(ReadOnlySpan<double> mz, double rounding)
    {
        double[] roots = PointSpacing.RootsOf(mz);
        double step = PointSpacing.StepOf(roots).Step;
        double middle = roots[roots.Length / 2], stepDa = 2 * middle * step;

        // Isotopes keep their spacing in m/z, whereas a digitiser's step widens with it.
        bool isWide = mz[^(mz.Length / 4)] > 1.4 * mz[mz.Length / 4];
        bool isUnlikeIsotopes = isWide || stepDa is < 0.06 or (> 0.56 and < 0.9) or > 1.15;
        return isUnlikeIsotopes && PointSpacing.IsSampleStep(stepDa, middle * middle) && rounding < 0.15 * stepDa
            && HasMostlyNeighbours(roots, step, rounding / (2 * middle));
    }

    /// <summary>Isotope clusters lie anywhere, but resampled points keep their step across the gaps too.</summary>
    private static bool IsResampled(ReadOnlySpan<double> mz, double rounding)
    {
        double step = PointSpacing.StepOf(mz).Step;
        (int gaps, int whole) = (0, 0);
        for (int i = 1; i < mz.Length; i++)
        {
            double steps = (mz[i] - mz[i - 1]) / step;
            gaps += steps > 1.5 ? 1 : 0;
            whole += steps > 1.5 && Math.Abs(steps - Math.Round(steps)) < 0.05 ? 1 : 0;
        }

        bool areNominalMasses = rounding == 1 && step < 1.5;
        return !areNominalMasses && gaps >= FewestGaps && whole >= 0.9 * gaps && PointSpacing.IsSampleStep(step, mz[mz.Length / 2])
            && HasMostlyNeighbours(mz, step, 0);
    }

    private static bool HasMostlyNeighbours(ReadOnlySpan<double> axis, double step, double rounding)
    {
        int neighbours = 0;
        for (int i = 1; i < axis.Length; i++)
        {
            neighbours += Math.Abs(axis[i] - axis[i - 1] - step) <= (StepTolerance * step) + rounding ? 1 : 0;
        }

        return neighbours >= LeastNeighbourShare * (axis.Length - 1);
    }
}
