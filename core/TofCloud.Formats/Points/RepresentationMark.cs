using TofCloud.Core.Spectra;

namespace TofCloud.Formats.Points;

/// <summary>Converters mark a spectrum as profile or centroid by habit. The mark holds unless the points plainly contradict it.</summary>
internal static class RepresentationMark
{
    private const int FewestTracePoints = 50;
    private const int Glimpse = 40;

    /// <param name="mz">In rising order.</param>
    public static (Representation Representation, string Reason) Check(
        Representation marked, ReadOnlySpan<double> mz, ReadOnlySpan<double> intensity, int msLevel, List<string> notes)
    {
        bool isProfile = marked == Representation.Profile;
        if (!(isProfile ? IsPlainlyList(mz, intensity, msLevel) : IsPlainlyTrace(mz)))
        {
            return (marked, "The file says so.");
        }

        string reason = isProfile
            ? "The file marks it as profile, but its points are separate peaks, so it was read as a peak list."
            : "The file marks it as centroid, but its points are a digitiser's samples, so it was read as a profile.";
        notes.Add($"{reason} The setting reading.representation overrides that.");
        return (isProfile ? Representation.Centroid : Representation.Profile, reason);
    }

    private static bool IsPlainlyTrace(ReadOnlySpan<double> mz)
    {
        if (mz.Length < FewestTracePoints)
        {
            return false;
        }

        // A list may have a peak at every nominal mass, but not over thousands of daltons.
        double meanStep = (mz[^1] - mz[0]) / (mz.Length - 1);
        int fewest = Math.Abs(meanStep - 1) < 0.1 ? 3000 : 200;
        return (mz.Length >= fewest && RepresentationGuess.ShareInEvenRuns(mz) >= 0.9) || SampleLattice.Holds(mz);
    }

    private static bool IsPlainlyList(ReadOnlySpan<double> mz, ReadOnlySpan<double> intensity, int msLevel)
    {
        if (msLevel == 1 && AreSticks(intensity))
        {
            return true;
        }

        // Nearly every profile is settled by a look at its middle.
        bool isEvenInMiddle = mz.Length >= 2 * Glimpse && RepresentationGuess.ShareInEvenRuns(mz.Slice(mz.Length / 2, Glimpse)) > 0.9;
        if (mz.Length < 2 || isEvenInMiddle || RepresentationGuess.Of(mz, intensity, msLevel).Representation == Representation.Profile)
        {
            return false;
        }

        (int apart, int close) = (0, 0);
        for (int i = 1; i < mz.Length; i++)
        {
            apart += PointSpacing.IsSampleStep(mz[i] - mz[i - 1], mz[i]) ? 0 : 1;
            close += mz[i] - mz[i - 1] < 0.05 ? 1 : 0;
        }

        // A trace on an uneven axis still has several points on each peak, so that neighbours are alike.
        bool isRough = mz.Length >= 8 && close < 0.05 * mz.Length && ValueRuns.NeighbourCorrelation(intensity) < 0.7;
        return apart > 0.5 * (mz.Length - 1) || isRough;
    }

    /// <summary>
    /// A list that was drawn as a trace: each peak is one point between zeros. Single ion counts would repeat their heights.
    /// </summary>
    private static bool AreSticks(ReadOnlySpan<double> intensity)
    {
        HashSet<double>? heights = null;
        int sticks = 0;
        for (int i = 0; i < intensity.Length; i++)
        {
            if (intensity[i] != 0)
            {
                if (i + 1 < intensity.Length && intensity[i + 1] != 0)
                {
                    return false;
                }

                sticks++;
                (heights ??= []).Add(intensity[i]);
            }
        }

        return sticks >= 5 && heights!.Count > 0.7 * sticks;
    }
}
