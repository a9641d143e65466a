namespace TofCloud.Core.Ionization;

/// <summary>The method of Malyarenko et al., Rapid Commun. Mass Spectrom. 24, 138 (2010), as published.</summary>
internal static class PaperAssigner
{
    /// <summary>Bounds the search, which is quadratic in the number of pairs.</summary>
    private const int MaxPeaks = 150;

    // With 19 decoys, unrelated peaks beat them all in fewer than one spectrum of twenty.
    private const int Decoys = 19;
    private const double DecoyStep = 0.03, FirstDecoyRatio = 1.62, DecoyRatio = 1.047;

    /// <summary>The delay at which the most peaks overlap their √2-scaled positions. Null when other ratios do as well.</summary>
    public static double? FindDelay(PeakField field)
    {
        int[] peaks = [.. field.ByStrength.Take(MaxPeaks).Order()];
        (int overlaps, double delay) = BestOverlap(field, peaks, 2);
        IEnumerable<double> decoyRatios =
            Enumerable.Range(0, int.MaxValue).Select(i => FirstDecoyRatio + (i * DecoyStep)).Where(ratio => Math.Abs(ratio - 2) > 0.1);
        return decoyRatios.Take(Decoys).All(ratio => BestOverlap(field, peaks, ratio).Overlaps < overlaps) ? delay : null;
    }

    /// <summary>
    /// From the largest peak down, takes the peaks within a half-width of each state (equation 3) by the three rules:
    /// the parent is the largest, each state is smaller than the one before, and a series has no gaps.
    /// The paper's intensities are areas, because its resampling integrates.
    /// </summary>
    public static IonLink[] Assign(PeakField field, DelayCurve delay, IonizationSettings settings, bool isDecoy = false)
    {
        List<IonLink> links = [];
        bool[] isTaken = new bool[field.Count];
        foreach (int parent in Enumerable.Range(0, field.Count).OrderByDescending(peak => field.LogArea[peak]))
        {
            if (!isTaken[parent])
            {
                isTaken[parent] = true;
                Follow(new IonState(IonKind.ChargeState, 2, parent), settings.MaxCharge);
                Follow(new IonState(IonKind.Multimer, 2, parent), settings.MaxMultimer);
            }
        }

        return [.. links.OrderBy(link => link.Peak)];

        void Follow(IonState state, int lastOrder)
        {
            for (int previous = state.First; state.Order <= lastOrder; state = state with { Order = (short)(state.Order + 1) })
            {
                double scale = Math.Sqrt(field.MzRatio(state.First, state.Charge, state.Multimer) * (isDecoy ? DecoyRatio : 1));
                double place = delay.Scale(field.Flights[state.First], scale);
                int peak = field.Nearest(place);
                bool isTooFar = Math.Abs(field.Flights[peak] - place) > scale * field.Width[state.First] / 2;
                if (isTaken[peak] || isTooFar || field.LogArea[peak] > field.LogArea[previous])
                {
                    return;
                }

                links.Add(new IonLink(peak, state, Probability: 1));
                (isTaken[peak], previous) = (true, peak);
            }
        }
    }

    // Each pair overlaps over an interval of delays, so the best delay lies where the most intervals meet.
    private static (int Overlaps, double Delay) BestOverlap(PeakField field, int[] peaks, double massRatio)
    {
        double scale = 1 / Math.Sqrt(massRatio), reach = DelaySearch.ReachShare * field.Flights[peaks[peaks.Length / 2]];
        List<(double Delay, int Change)> edges = [];
        foreach (int heavy in peaks)
        {
            double halfWidth = scale * field.Width[heavy] / 2 / (1 - scale);
            foreach (int light in peaks)
            {
                double delay = DelayCurve.Implied(field.Flights[heavy], field.Flights[light], scale);
                if (Math.Abs(delay) <= reach)
                {
                    edges.AddRange([(delay - halfWidth, 1), (delay + halfWidth, -1)]);
                }
            }
        }

        edges.Sort();
        (int Overlaps, double Delay) best = (0, 0);
        for (int i = 0, open = 0; i < edges.Count - 1; i++)
        {
            open += edges[i].Change;
            best = open > best.Overlaps ? (open, (edges[i].Delay + edges[i + 1].Delay) / 2) : best;
        }

        return best;
    }
}
