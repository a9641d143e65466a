using TofCloud.Core.Fragments.Centroiding;
using TofCloud.Core.Spectra;

namespace TofCloud.Formats.Points;

/// <summary>Tells samples from centroids by their spacing, for files that do not say.</summary>
internal static class RepresentationGuess
{
    public const string SetByUser = "The settings say so.";

    // Longer than the isotope envelopes that a peak list may hold.
    private const int ShortestEvenRun = 16;

    // No peak picker tells peaks this close apart over and over; isotopes at charge 10 are 0.1 apart.
    private const double WidestSparseStepDa = 0.06;
    private const double SparseNeighbourShare = 0.2;
    private const int FewestSparsePoints = 30;

    /// <param name="mz">In rising order.</param>
    public static (Representation Representation, string Reason) Of(ReadOnlySpan<double> mz, ReadOnlySpan<double> intensity, int msLevel)
    {
        if (mz.Length < 4)
        {
            return (Representation.Centroid, "There are too few points for a trace.");
        }

        double even = ShareInEvenRuns(mz);
        if (even >= 0.5)
        {
            return (Representation.Profile, Invariant($"{100 * even:F0} % of the points are evenly spaced, as a digitiser's samples are."));
        }

        if (mz.Length >= FewestSparsePoints && NeighbourShare(mz) is >= SparseNeighbourShare and double share)
        {
            string found = Invariant($"{100 * share:F0} % of the points follow their neighbour by one step of a sample grid");
            return (Representation.Profile, $"{found}, so they are raw points without the zeros.");
        }

        if (SampleLattice.Holds(mz))
        {
            return (Representation.Profile, "The points come in short runs on one sample grid, so they are a trace without its zeros.");
        }

        return msLevel > 1 && RawCounts.AreBunched(mz, intensity)
            ? (Representation.Profile, "The points come in bunches within a peak width, as raw counts do.")
            : (Representation.Centroid, "The points are unevenly spaced and lie on no sample grid.");
    }

    public static double ShareInEvenRuns(ReadOnlySpan<double> mz)
    {
        double rounding = PointSpacing.DecimalRoundingOf(mz);
        int shortest = Math.Min(ShortestEvenRun, mz.Length - 2);
        int inRuns = 0;
        int run = 0;
        for (int i = 2; i < mz.Length; i++)
        {
            double step = mz[i] - mz[i - 1];
            double change = Math.Abs(step - (mz[i - 1] - mz[i - 2]));
            bool isSampleStep = PointSpacing.IsSampleStep(step, mz[i]);
            if (isSampleStep && change <= (0.1 * step) + PointSpacing.SpacingError(mz[i], rounding))
            {
                run++;
            }
            else
            {
                inRuns += run >= shortest ? run : 0;
                run = 0;
            }
        }

        return (double)(inRuns + (run >= shortest ? run : 0)) / (mz.Length - 2);
    }

    /// <summary>The share of spacings that are one step of a flight-time grid; 0 when the spacings show no grid.</summary>
    private static double NeighbourShare(ReadOnlySpan<double> mz)
    {
        double[] roots = PointSpacing.RootsOf(mz);
        (double step, double share) = PointSpacing.StepOf(roots);

        // On a grid nothing lies half-way between one step and two, while crowded centroids fill that space.
        int between = 0;
        for (int i = 1; i < roots.Length; i++)
        {
            between += (roots[i] - roots[i - 1]) / step is > 1.3 and < 1.7 ? 1 : 0;
        }

        double stepDa = 2 * roots[roots.Length / 2] * step;
        bool isClean = between < 0.1 * share * roots.Length;

        // Isotope peaks keep their spacing in m/z, so only over a wide range does a coarse grid prove itself.
        bool isWide = mz[^(mz.Length / 4)] > 2 * mz[mz.Length / 4];
        bool isUnlikeIsotopes = stepDa < WidestSparseStepDa || (share > 0.5 && isWide && stepDa < PointSpacing.WidestSampleStepDa);
        return isClean && isUnlikeIsotopes ? share : 0;
    }
}
