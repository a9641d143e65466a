using TofCloud.Core.Fragments.Centroiding;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Fragments.Deisotoping;

/// <summary>The cases of figure 6a, in the order of table A3.</summary>
internal enum IsotopeCase
{
    C1,
    C2,
    C3,
    C4,
    None,
    Else,
}

/// <summary>
/// The deisotoping of "A Simple Centroiding and Deisotoping Algorithm Optimized for the Analysis of MSMS Spectra of
/// Post-Translationally Modified Peptides". It sorts each strong peak by the order of three intensities, with no model of their ratios.
/// </summary>
internal static class CaseWiseDeisotoper
{
    private const int HighestCharge = 3;

    private static readonly Tolerance PublishedTolerance = new(200, IsPpm: true);

    /// <summary>Table A3. Rows are the case of the peak that claims an isotope, columns the case of the disputed peak.</summary>
    private static readonly bool[][] StaysMonoisotopic =
    [
        [true, true, true, true, false, false],
        [false, true, false, false, false, false],
        [false, true, true, true, false, false],
        [false, true, false, false, false, false],
        [], // A peak without isotopes claims none.
        [false, true, true, true, true, true],
    ];

    public static Fragment[] Deisotope(Centroid[] centroids, double weakest, int chargeLimit, Tolerance? tolerance)
    {
        if (centroids.Length == 0)
        {
            return [];
        }

        double upperQuartile = centroids.Select(peak => peak.Intensity).Order().ElementAt(3 * centroids.Length / 4);
        Centroid[] peaks = Array.FindAll(centroids, peak => peak.Intensity >= weakest);
        Assignment?[] assigned = [.. peaks.Select((peak, i) =>
            peak.Intensity >= upperQuartile
                ? Assign(peaks, i, Math.Min(chargeLimit, HighestCharge), tolerance ?? PublishedTolerance)
                : null)];

        var isIsotope = new bool[peaks.Length];
        foreach (Assignment claimant in assigned.OfType<Assignment>())
        {
            foreach (int isotope in claimant.Isotopes)
            {
                isIsotope[isotope] |= assigned[isotope] is not { } disputed || !IsKept(claimant.Case, disputed.Case);
            }
        }

        return [.. Enumerable.Range(0, peaks.Length)
            .Where(i => assigned[i] is not null && !isIsotope[i])
            .Select(i => new Fragment(peaks[i].Mz, (float)peaks[i].Intensity, assigned[i]!.Charge, assigned[i]!.Isotopes.Length))];
    }

    /// <summary>Figure 6a, with 0 for an isotope that is not there.</summary>
    public static IsotopeCase CaseOf(double first, double second, double third) => (second, third) switch
    {
        (0, 0) => IsotopeCase.None,
        (0, _) => IsotopeCase.Else,
        (_, 0) => first > second ? IsotopeCase.C4 : IsotopeCase.Else,
        _ when first <= second => IsotopeCase.C1,
        _ => second > third ? IsotopeCase.C2 : IsotopeCase.C3,
    };

    public static bool IsKept(IsotopeCase claimant, IsotopeCase disputed) => StaysMonoisotopic[(int)claimant][(int)disputed];

    private static Assignment Assign(Centroid[] peaks, int index, int chargeLimit, Tolerance tolerance)
    {
        Assignment[] options = [.. Enumerable.Range(1, chargeLimit).Select(charge => Try(peaks, index, charge, tolerance))];
        Assignment[] matches = Array.FindAll(options, option => option.Case <= IsotopeCase.C4);

        // Among several, C2 goes before C3 before C4, and then the lowest charge. C1 counts only on its own.
        Assignment? chosen = matches.Length == 1
            ? matches[0]
            : matches.Where(match => match.Case != IsotopeCase.C1).MinBy(match => match.Case);
        bool hasNoIsotope = options.All(option => option.Case == IsotopeCase.None);
        return chosen ?? options[0] with { Case = hasNoIsotope ? IsotopeCase.None : IsotopeCase.Else };
    }

    private static Assignment Try(Centroid[] peaks, int index, int charge, Tolerance tolerance)
    {
        int second = Nearest(peaks, index, peaks[index].Mz + (Constants.IsotopeSpacingDa / charge), tolerance);
        int third = Nearest(peaks, Math.Max(index, second), peaks[index].Mz + (2 * Constants.IsotopeSpacingDa / charge), tolerance);
        double secondIntensity = second < 0 ? 0 : peaks[second].Intensity, thirdIntensity = third < 0 ? 0 : peaks[third].Intensity;
        IsotopeCase found = CaseOf(peaks[index].Intensity, secondIntensity, thirdIntensity);
        return new Assignment(charge, found, Array.FindAll([second, third], isotope => isotope >= 0));
    }

    private static int Nearest(Centroid[] peaks, int after, double mz, Tolerance tolerance)
    {
        int nearest = -1;
        double distance = tolerance.DaltonsAt(mz);
        for (int i = after + 1; i < peaks.Length && peaks[i].Mz <= mz + distance; i++)
        {
            if (Math.Abs(peaks[i].Mz - mz) <= distance)
            {
                (nearest, distance) = (i, Math.Abs(peaks[i].Mz - mz));
            }
        }

        return nearest;
    }

    private sealed record Assignment(int Charge, IsotopeCase Case, int[] Isotopes);
}
