using TofCloud.Core.Spectra;

namespace TofCloud.Core.Fragments.Deisotoping;

/// <param name="Index">Its place in the list of peaks.</param>
/// <param name="Intensity">Its own share of that peak.</param>
internal readonly record struct MonoisotopicPeak(int Index, double Intensity, int Charge, int Isotopes);

/// <summary>
/// Goes up the m/z axis, gives each unexplained peak its likeliest charge, and subtracts its isotopes from the peaks above,
/// as Wehofsky and Hoffmann do (J Mass Spectrom 37:223, 2002). Counting errors go with every subtraction, so a remainder
/// becomes an ion only when it is significant. That separates overlapping clusters, and no intensity is used twice.
/// </summary>
internal static class AveragineDeisotoper
{
    /// <summary>Each further charge is this much less common.</summary>
    private const double OddsPerCharge = 0.25;

    /// <summary>A lighter ion has too few sites for its protons, and is that much less likely.</summary>
    private const double LightestMultiplyChargedMz = 300;

    /// <summary>An excess this large is believed when its own isotopes follow it.</summary>
    private const double SuggestiveSigmas = 1.5;

    /// <summary>An isotope counts as seen when it makes up this much of its peak.</summary>
    private const double SeenShare = 0.1;

    /// <param name="peaks">In rising order of m/z. Their claims are filled in.</param>
    /// <param name="weakest">A weaker peak can be an isotope, but is not reported.</param>
    public static PooledList<MonoisotopicPeak> Deisotope(Span<IsotopePeak> peaks, double weakest, int chargeLimit, Tolerance? tolerance)
    {
        var found = new PooledList<MonoisotopicPeak>(peaks.Length);
        if (peaks.IsEmpty)
        {
            return found;
        }

        var test = new ClusterTest(peaks, tolerance);
        Span<IsotopeClaim> claims = stackalloc IsotopeClaim[ClusterTest.MostIsotopes];
        Span<IsotopeClaim> trial = stackalloc IsotopeClaim[ClusterTest.MostIsotopes];
        for (int i = 0; i < peaks.Length; i++)
        {
            if (peaks[i].Unclaimed < weakest || peaks[i].IsExplained)
            {
                continue;
            }

            int highest = chargeLimit;
            while (highest > 0 && !test.HasCandidate(i, highest))
            {
                highest--;
            }

            (double odds, int isotopes) = highest > 0 ? test.Weigh(i, 1, claims) : default;
            (int charge, double best, double prior) = (1, odds, 1);
            double heaviness = Math.Min(1, peaks[i].Mz / LightestMultiplyChargedMz);
            for (int other = 2; other <= highest; other++)
            {
                prior *= OddsPerCharge * (heaviness * heaviness);
                bool isPossible = other == highest || test.HasCandidate(i, other);
                (double otherOdds, int otherIsotopes) = isPossible ? test.Weigh(i, other, trial) : default;
                if (otherIsotopes > 0 && prior * otherOdds > best)
                {
                    (charge, best, odds, isotopes) = (other, prior * otherOdds, otherOdds, otherIsotopes);
                    trial[..isotopes].CopyTo(claims);
                }
            }

            // A weak peak one isotope below a cluster must not swallow it.
            if (isotopes > 1 && claims[0].Sigmas > SuggestiveSigmas && test.Weigh(claims[0].Peak, charge, trial).Odds > Math.Max(1, odds))
            {
                peaks[claims[0].Peak].StartsCluster = true;
                isotopes = test.Weigh(i, charge, claims).Isotopes;
            }

            int seen = 0;
            foreach (IsotopeClaim claim in claims[..isotopes])
            {
                peaks[claim.Peak].Claim(claim.Expected, claim.Variance);
                seen += claim.Expected > SeenShare * peaks[claim.Peak].Intensity || (seen == 0 && charge > 1) ? 1 : 0;
            }

            found.Add(new MonoisotopicPeak(i, peaks[i].Unclaimed, charge, seen));
        }

        return found;
    }
}
