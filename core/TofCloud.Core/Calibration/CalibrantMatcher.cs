using TofCloud.Core.Ionization;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Calibration;

/// <summary>A peak that is a calibrant, or one of its states.</summary>
internal readonly record struct CalibrantIon(int Calibrant, int Charge, int Multimer, int Peak, double Mz);

/// <summary>What a search for the calibrants found in one spectrum.</summary>
/// <param name="Ions">In rising order. Unless the match is certain, they are only the best guess.</param>
/// <param name="Odds">
/// How much likelier the peaks are if the spectrum holds the calibrants. Chance reaches odds of N at most once in N spectra.
/// </param>
internal sealed record CalibrantMatch(CalibrantIon[] Ions, double Odds, bool IsCertain)
{
    public static CalibrantMatch None { get; } = new([], 0, IsCertain: false);

    /// <summary>Whether it would stand out even among all the samples of a large dataset.</summary>
    public bool IsOverwhelming => IsCertain && Odds >= 1e6;
}

/// <summary>
/// Recognises calibrants by their pattern, under a poor calibration or none. Each pair of calibrants and pair of strong
/// peaks proposes a flight law, which is judged by how unlikely its matches are by chance.
/// </summary>
internal sealed class CalibrantMatcher
{
    private const int AnchorPeaks = 24, AnchorCalibrants = 12;

    // Errors in flight time, as shares. Most files are within 0.2 % in mass; an ignored delay can make it 8 %.
    private const double NearShare = 0.6, NearSpread = 7e-4, MaxError = 0.04;

    // Without a calibration: how far time zero may be off, and the range of flight tubes in log time.
    private const double MaxDelayShare = 0.05, LogTubeRange = 3;

    // A straight law misses a calibrant by this much, in peak widths and as a share of its flight time.
    // Half of the time it does several times better.
    private const double MisfitInWidths = 0.15, BendShare = 1e-4, BetterBy = 4;

    // The share of the list that a standard holds: all but one or two, or only a part of it.
    private const double MostPresent = 0.85, SomePresent = 0.4;

    // Samples are searched too, so a false match must be rare. A list of one or two cannot give such odds.
    private const double CertainOdds = 1e3, OddsPerCalibrant = 10;

    private readonly PeakField peaks;
    private readonly double[] roots;
    private readonly int[] ranked, rank;
    private readonly double chancePerRank;

    private CalibrantMatcher(PeakField peaks, IonState[] states, double[] mzs)
    {
        this.peaks = peaks;
        roots = [.. mzs.Select(Math.Sqrt)];

        // A peak that is another's charge state or cluster comes last, though lists do name some 2+ ions.
        ranked = [.. peaks.ByStrength.OrderBy(peak => states[peak].Kind != IonKind.Molecule)];
        rank = new int[peaks.Count];
        for (int i = 0; i < rank.Length; i++)
        {
            rank[ranked[i]] = i;
        }

        // A calibrant is the peak of rank r with a probability that falls as 1 / (r + 2), and these must sum to one.
        double logRange = Math.Log(peaks.Flights[^1] / peaks.Flights[0]) + (2 * MaxError);
        chancePerRank = Enumerable.Range(2, peaks.Count).Sum(r => 1.0 / r) / logRange;
    }

    public static CalibrantMatch Match(Peak[] peaks, IonAssignment ions, IReadOnlyList<Calibrant> calibrants, CalibrationSettings settings)
    {
        if (PeakField.Of(peaks, ions.IsNegative) is not { } field)
        {
            return CalibrantMatch.None;
        }

        double[] mzs = [.. calibrants.Select(calibrant => calibrant.Mz - Constants.ProtonDa + field.ProtonDa)];
        (int[] found, double odds, int inRange) = new CalibrantMatcher(field, ions.States(peaks.Length), mzs).Search();
        List<CalibrantIon> matched =
            [.. found.Index().Where(one => one.Item >= 0).Select(one => new CalibrantIon(one.Index, 1, 1, one.Item, mzs[one.Index]))];
        int molecules = matched.Count;
        foreach ((int peak, IonState state, _) in settings.UseStates ? ions.Links : [])
        {
            if (state.IsChargeOrMultimer && Array.IndexOf(found, state.First) is >= 0 and int calibrant && !found.Contains(peak))
            {
                double mz = IonState.MzOf(mzs[calibrant], state.Charge, state.Multimer, field.ProtonDa);
                matched.Add(new CalibrantIon(calibrant, state.Charge, state.Multimer, peak, mz));
            }
        }

        double neededOdds = Math.Min(CertainOdds, Math.Pow(OddsPerCalibrant, Math.Max(inRange, calibrants.Count - 1)));
        bool isCertain = molecules > 0 && molecules >= Math.Min(3, calibrants.Count - 1) && odds >= neededOdds;
        return new CalibrantMatch([.. matched.OrderBy(ion => ion.Peak)], odds, isCertain);
    }

    private (int[] Found, double Odds, int InRange) Search()
    {
        int stride = (roots.Length + AnchorCalibrants - 1) / AnchorCalibrants;
        (int Calibrant, int Peak)[] anchors =
        [
            .. from calibrant in Enumerable.Range(0, roots.Length).OrderBy(i => roots[i]).Where((_, order) => order % stride == 0)
               from peak in ranked.Take(AnchorPeaks)
               where peaks.IsTime || Math.Abs((peaks.Flights[peak] / roots[calibrant]) - 1) < MaxError
               select (calibrant, peak),
        ];

        int[] trial = new int[roots.Length];
        (int[] Found, double Odds, int InRange) best = ([], 0, 0);
        for (int i = 0; i < anchors.Length; i++)
        {
            for (int j = i; j < anchors.Length; j++)
            {
                if (Judge(anchors[i], anchors[j], trial) is var (odds, inRange) && odds > best.Odds)
                {
                    best = ([.. trial], odds, inRange);
                }
            }
        }

        return best;
    }

    /// <summary>The odds of the law through two anchors, or of the plain scale through one that is given twice.</summary>
    private (double Odds, int InRange) Judge((int Calibrant, int Peak) low, (int Calibrant, int Peak) high, int[] found)
    {
        (double lowPlace, double highPlace) = (peaks.Flights[low.Peak], peaks.Flights[high.Peak]);
        (double lowRoot, double highRoot) = (roots[low.Calibrant], roots[high.Calibrant]);
        double slope = low == high ? lowPlace / lowRoot : (highPlace - lowPlace) / (highRoot - lowRoot);
        double zero = lowPlace - (slope * lowRoot);
        if (!(slope > 0 && double.IsFinite(slope) && Math.Abs(zero) < MaxDelayShare * lowPlace))
        {
            return (0, 0);
        }

        double most = 1, some = 1;
        int inRange = 0;
        Array.Fill(found, -1);
        for (int calibrant = 0; calibrant < roots.Length; calibrant++)
        {
            double place = zero + (slope * roots[calibrant]);
            if (place > peaks.Flights[0] * (1 - MaxError) && place < peaks.Flights[^1] * (1 + MaxError))
            {
                // Outside the anchors, the law's own error grows with the distance.
                double share = low == high ? 1 : (roots[calibrant] - lowRoot) / (highRoot - lowRoot);
                (int peak, double ratio) =
                    calibrant == low.Calibrant ? (low.Peak, AnchorDensity(lowPlace / lowRoot, isFirst: true) / ChanceDensity(low.Peak))
                    : calibrant == high.Calibrant
                        ? (high.Peak, AnchorDensity(highPlace / highRoot, isFirst: false) / ChanceDensity(high.Peak))
                    : BestPeakAt(place, 1 + (share * share) + ((1 - share) * (1 - share)), [low.Peak, high.Peak], found);
                found[calibrant] = ratio > 1 || calibrant == low.Calibrant || calibrant == high.Calibrant ? peak : -1;
                most *= 1 - MostPresent + (MostPresent * ratio);
                some *= 1 - SomePresent + (SomePresent * ratio);
                inRange++;
            }
        }

        return ((most + some) / 2, inRange);
    }

    private (int Peak, double Ratio) BestPeakAt(double place, double inflation, ReadOnlySpan<int> anchors, ReadOnlySpan<int> taken)
    {
        (int Peak, double Ratio) best = (-1, 0);
        int after = peaks.FirstFrom(place);
        for (int peak = Math.Max(after - 2, 0); peak < Math.Min(after + 2, peaks.Count); peak++)
        {
            double misfit = (peaks.Flights[peak] / place) - 1, width = MisfitInWidths * peaks.Width[peak] / place;
            double variance = inflation * ((width * width) + (BendShare * BendShare));
            double densities = IonOdds.PlaceDensity(misfit, variance) + IonOdds.PlaceDensity(misfit, variance / (BetterBy * BetterBy));
            double ratio = densities / 2 / ChanceDensity(peak);
            bool isInReach = Math.Abs(misfit) < (peaks.Width[peak] / place) + (3 * BendShare);
            if (ratio > best.Ratio && isInReach && !anchors.Contains(peak) && !taken.Contains(peak))
            {
                best = (peak, ratio);
            }
        }

        return best;
    }

    // An anchor fits by construction, so only the plausibility of the law that it implies speaks for it.
    private double AnchorDensity(double placePerRoot, bool isFirst) => peaks.IsTime
        ? (isFirst ? 1 / LogTubeRange : 1 / MaxDelayShare)
        : (NearShare * IonOdds.PlaceDensity(placePerRoot - 1, NearSpread * NearSpread)) + ((1 - NearShare) / (2 * MaxError));

    /// <summary>Peaks about as strong as this one, per unit of log place. Calibrants are among the strongest.</summary>
    private double ChanceDensity(int peak) => (rank[peak] + 2) * chancePerRank;
}
