using System.Runtime.CompilerServices;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Fragments.Deisotoping;

/// <summary>One isotope of a trial cluster: the peak that holds it, and how much of that peak it should be.</summary>
/// <param name="Sigmas">How far the peak lies above that.</param>
internal readonly record struct IsotopeClaim(int Peak, double Expected, double Variance, double Sigmas);

/// <summary>
/// Weighs the idea that a peak is monoisotopic and has a given charge. It walks up the isotopes until one is missing,
/// and multiplies the odds that each peak it meets is that isotope and not there by chance.
/// </summary>
internal readonly ref struct ClusterTest(ReadOnlySpan<IsotopePeak> peaks, Tolerance? tolerance)
{
    public const int MostIsotopes = 32;

    /// <summary>Real compositions differ from averagine by this share, more with each isotope.</summary>
    private const double RatioError = 0.15, RatioErrorPerIsotope = 0.07;

    /// <summary>
    /// Shares of the monoisotopic peak: aromatic ions have more carbon, and one sulphur adds 4.5 % to the second isotope.
    /// </summary>
    private const double CarbonError = 0.01, SulphurError = 0.02;

    /// <summary>Nitrogen 15 and sulphur 34 pull an isotope away from the carbon spacing.</summary>
    private const double SpacingErrorDa = 0.002;

    private const double GateSigmas = 5;

    /// <summary>However wide the gate, an isotope is looked for only within this share of the spacing.</summary>
    private const double ReachSpacings = 0.4;

    /// <summary>
    /// The chances that an isotope is as expected, weaker (the precursor's isolation window cut it off), lost (under a
    /// threshold, or merged into a neighbour), or shares its peak with another ion.
    /// </summary>
    private const double AsExpected = 0.8, Depleted = 0.14, Lost = 0.05, Shared = 0.01;

    /// <summary>The odds for an isotope that another ion's peak would hide.</summary>
    private const double Undecided = 0.5;

    /// <summary>Isotopes below these shares of the cluster are no evidence when shared, and are not looked for.</summary>
    private const double MinorShare = 0.05, NegligibleShare = 1e-5;

    private readonly ReadOnlySpan<IsotopePeak> peaks = peaks;
    private readonly ChanceDensity chance = new(peaks);

    /// <summary>Whether a peak lies where the first isotope would. Most peaks have none, and need no weighing.</summary>
    public bool HasCandidate(int first, int charge)
    {
        ref readonly IsotopePeak mono = ref peaks[first];
        double spacing = Constants.IsotopeSpacingDa / charge, wantedMz = mono.Mz + spacing, reach = ReachSpacings * spacing;
        for (int i = first + 1; i < peaks.Length && peaks[i].Mz < wantedMz + reach; i++)
        {
            double distance = Math.Abs(peaks[i].Mz - wantedMz);
            if (distance < reach && distance < GateDa(peaks[i], mono.MzVariance))
            {
                return true;
            }
        }

        return false;
    }

    /// <param name="claims">Receives one entry per isotope that was found.</param>
    /// <returns>The likelihood ratio against chance, and the number of claims.</returns>
    public (double Odds, int Isotopes) Weigh(int first, int charge, Span<IsotopeClaim> claims)
    {
        ref readonly IsotopePeak mono = ref peaks[first];
        double massDa = mono.Mz * charge, spacing = Constants.IsotopeSpacingDa / charge;
        double odds = 1, abundance = 1, previousAbundance = 0;

        // Isotopes that fit sharpen the estimates of the cluster's size and place, until another ion joins in.
        double seen = mono.Unclaimed, seenVariance = mono.UnclaimedVariance, seenAbundance = 1;
        double origin = mono.Mz, originVariance = mono.MzVariance;
        bool isAlone = true;

        int found = 0;
        for (int last = first; found < MostIsotopes; found++)
        {
            int isotope = found + 1;
            (previousAbundance, abundance) = (abundance, Averagine.Next(massDa, isotope, abundance, previousAbundance));
            if (abundance < NegligibleShare * seenAbundance)
            {
                break;
            }

            double size = seen / seenAbundance, expected = size * abundance;
            double ratioError = RatioError + (RatioErrorPerIsotope * found);
            double elementError = size * (isotope == 1 ? CarbonError : SulphurError * Math.Min(1, isotope == 2 ? 1 : previousAbundance));
            double relativeVariance = (ratioError * ratioError) + (seenVariance / (seen * seen));
            double variance = (expected * expected * relativeVariance) + (elementError * elementError);
            bool isMajor = abundance > MinorShare * seenAbundance;
            var wanted = new Wanted(origin + (isotope * spacing), originVariance, spacing, expected, variance, isMajor);

            double missing = ChanceOfMissing(expected, variance, mono.PerCount);
            (int match, double matchOdds) = BestMatch(last + 1, wanted);
            if (match < 0)
            {
                return (odds * missing, found);
            }

            ref readonly IsotopePeak peak = ref peaks[last = match];
            double sigmas = IsotopePeak.Sigmas(peak.Unclaimed, expected, variance + (peak.PerCount * expected) + peak.ClaimedVariance);
            claims[found] = new IsotopeClaim(match, expected, variance, sigmas);

            // An isolation window that cut one isotope off cannot have let the next through.
            bool returns = found > 0
                && claims[found - 1].Sigmas < -IsotopePeak.SignificantSigmas && peak.Unclaimed > peaks[claims[found - 1].Peak].Intensity;
            odds *= returns ? missing : missing + matchOdds;
            isAlone &= sigmas < IsotopePeak.SignificantSigmas && !peak.StartsCluster;
            if (isAlone && peak.Claimed == 0 && sigmas > -IsotopePeak.SignificantSigmas)
            {
                seen += peak.Intensity;
                seenVariance += peak.UnclaimedVariance;
                seenAbundance += abundance;
                double gain = originVariance / (originVariance + peak.MzVariance);
                origin += gain * (peak.Mz - wanted.Mz);
                originVariance *= 1 - gain;
            }
        }

        return (odds, found);
    }

    private static double ChanceOfMissing(double expected, double variance, double perCount)
    {
        // Poisson's exp(-n), softened by the uncertainty of n.
        double counts = expected / perCount;
        double effective = counts / (1 + (variance / (2 * expected * perCount)));
        return Lost + (Depleted / (1 + counts)) + (AsExpected * Math.Exp(-effective));
    }

    private (int Peak, double Odds) BestMatch(int from, in Wanted wanted)
    {
        (int Peak, double Odds) best = (-1, 0);
        double reach = ReachSpacings * wanted.Spacing;
        for (int i = from; i < peaks.Length && peaks[i].Mz < wanted.Mz + reach; i++)
        {
            ref readonly IsotopePeak peak = ref peaks[i];
            double offset = peak.Mz - wanted.Mz;
            if (Math.Abs(offset) < reach && GateDa(peak, wanted.MzVariance) is var gate && Math.Abs(offset) < gate
                && OddsOf(i, offset, gate / GateSigmas, wanted) is var odds && odds > best.Odds)
            {
                best = (i, odds);
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double GateDa(in IsotopePeak peak, double wantedVariance) =>
        tolerance?.DaltonsAt(peak.Mz) ?? GateSigmas * Math.Sqrt(wantedVariance + peak.MzVariance + (SpacingErrorDa * SpacingErrorDa));

    private double OddsOf(int index, double offset, double sigma, in Wanted wanted)
    {
        ref readonly IsotopePeak peak = ref peaks[index];
        if (peak.IsExplained)
        {
            // Another cluster accounts for the peak, which says nothing about this one.
            return wanted.Expected < peak.Intensity ? Undecided : Lost;
        }

        // Student's t with four degrees of freedom, since real centroids have outliers.
        double spread = 1 + (offset * offset / (4 * sigma * sigma));
        double placeOdds = 0.375 / (sigma * spread * spread * Math.Sqrt(spread) * chance.PerDa(peaks, index));

        // Densities per octave of intensity, as that of chance is.
        double observed = peak.Unclaimed, variance = wanted.Variance + (peak.PerCount * wanted.Expected) + peak.ClaimedVariance;
        double sigmas = IsotopePeak.Sigmas(observed, wanted.Expected, variance);
        double fitting = Math.Exp(-sigmas * sigmas / 2) * Math.Sqrt(observed * wanted.Expected / (2 * Math.PI * variance)) * Math.Log(2);
        return observed < wanted.Expected
            ? placeOdds * ((AsExpected * fitting) + (Depleted * Math.Log(2) * observed / wanted.Expected))
            : (placeOdds * AsExpected * fitting) + (wanted.IsMajor ? placeOdds * Shared : 0) + Undecided;
    }

    private readonly record struct Wanted(double Mz, double MzVariance, double Spacing, double Expected, double Variance, bool IsMajor);
}
