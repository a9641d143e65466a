namespace TofCloud.Core.Ionization;

/// <summary>
/// Finds the time zero at which peaks overlap their √2-scaled positions (Malyarenko et al., Rapid Commun. Mass
/// Spectrom. 24, 138, 2010). Each overlap counts by how unlikely it is by chance, so the result carries its own test.
/// </summary>
internal sealed class DelaySearch
{
    /// <summary>How far the search goes, as a share of a typical flight time. The paper's delays are 1 % at most.</summary>
    public const double ReachShare = 0.04;

    /// <summary>By Markov's inequality, unrelated peaks reach these odds in fewer than one spectrum of twenty.</summary>
    public const double MinOdds = 20;

    private const int StrongPeaks = 36, Refinements = 3;
    private const double DimersPerDoublyCharged = 0.5, TriplyCharged = 0.4;

    // On √(m/z) the file's calibration has usually removed the delay, to within this share of the place.
    private const double CalibratedShare = 0.6, CalibratedSpread = 5e-4;

    // The share of strong peaks that have a partner, each value equally likely.
    private const double FewPartners = 0.1, ManyPartners = 0.4;

    // One sharp pair far from the others can bend the curve onto itself, so it must be this probable beforehand.
    private const double MinToBend = 0.85;

    // The typical size of a 2+ ion counts as much as this many of the spectrum's own.
    private const double TypicalPairs = 3;

    private readonly List<Pair> pairs = new(StrongPeaks);
    private readonly Pair best;
    private readonly double latestFlight, partners;

    /// <param name="trustsCalibration">
    /// On √(m/z), consider only a nearly right calibration: the clock will be searched if it is wrong.
    /// </param>
    public DelaySearch(PeakField field, bool trustsCalibration = false)
    {
        Field = field;
        Span<int> strong = stackalloc int[Math.Min(StrongPeaks, field.Count)];
        field.ByStrength.AsSpan(0, strong.Length).CopyTo(strong);
        strong.Sort();
        latestFlight = field.Flights[strong[^1]];
        double typicalFlight = field.Flights[strong[strong.Length / 2]];
        double reach = ReachShare * typicalFlight;
        double heavyPeaks = CollectPairs(strong, reach);

        (double noneOfFew, double noneOfMany) = (Math.Pow(1 - FewPartners, heavyPeaks), Math.Pow(1 - ManyPartners, heavyPeaks));
        foreach (Pair trial in pairs)
        {
            double few = noneOfFew, many = noneOfMany, precision = 0;
            foreach (Pair pair in pairs)
            {
                double misfit = pair.Delay - trial.Delay;
                if (misfit * misfit < IonOdds.MaxSquaredMisfit * pair.Variance)
                {
                    double ratio = pair.Weight * IonOdds.PlaceDensity(misfit, pair.Variance);
                    few *= 1 + (ratio * (FewPartners / (1 - FewPartners)));
                    many *= 1 + (ratio * (ManyPartners / (1 - ManyPartners)));
                    precision += 1 / pair.Variance;
                }
            }

            // Laplace's approximation of the likelihood ratio, averaged over all delays.
            double prior = field.IsTime
                ? 1 / (2 * reach)
                : (trustsCalibration ? 0 : (1 - CalibratedShare) / (2 * reach))
                    + (CalibratedShare * IonOdds.PlaceDensity(trial.Delay, Square(CalibratedSpread * typicalFlight) + trial.Variance));
            double odds = (few + many) / 2 * prior * Math.Sqrt(2 * Math.PI / precision);
            if (odds > Odds)
            {
                (Odds, best, partners) = (odds, trial, ((few * FewPartners) + (many * ManyPartners)) / (few + many));
            }
        }
    }

    public PeakField Field { get; }

    /// <summary>How much likelier the peaks are with charge states and dimers among them than without.</summary>
    public double Odds { get; }

    /// <summary>
    /// Grows the best single delay into a curve through the pairs that agree with it, and learns from them how large 2+ ions are.
    /// </summary>
    public IonLocator Refine()
    {
        double priorSlopeVariance = DelayCurve.PriorSlopeVariance(latestFlight);
        var curve = new DelayCurve(best.Delay, best.Product, LevelVariance: best.Variance, SlopeVariance: priorSlopeVariance);
        var points = new (double, double, double)[pairs.Count];
        double excess = 0, doublyCharged = 0;
        for (int pass = 0; pass < Refinements; pass++)
        {
            (excess, doublyCharged) = (0, TypicalPairs);
            for (int i = 0; i < points.Length; i++)
            {
                Pair pair = pairs[i];
                double misfit = pair.Delay - curve.At(pair.Product), variance = pair.Variance + curve.VarianceAt(pair.Product);
                bool isInReach = misfit * misfit < IonOdds.MaxSquaredMisfit * variance;
                double odds = isInReach ? partners * pair.Weight * IonOdds.PlaceDensity(misfit, variance) : 0;
                double probability = odds / (1 + odds), studentWeight = Math.Min(1, 4 / (3 + (misfit * misfit / variance)));
                points[i] = (pair.Product, pair.Delay, probability >= MinToBend ? studentWeight / pair.Variance : 0);
                excess += probability * pair.AsCharge * pair.Excess;
                doublyCharged += probability * pair.AsCharge;
            }

            curve = DelayCurve.Fit(points, priorSlopeVariance) ?? curve;
        }

        return new IonLocator(Field, curve, excess / doublyCharged);
    }

    private static double Square(double value) => value * value;

    /// <returns>How many of the peaks would have shown a 2+ ion, had all formed one.</returns>
    private double CollectPairs(ReadOnlySpan<int> strong, double reach)
    {
        double[] place = Field.Flights;
        double weakest = Field.Strength[Field.ByStrength[strong.Length - 1]];
        double heavyPeaks = 0;
        int from = 0;
        foreach (int heavy in strong)
        {
            double scale = Math.Sqrt(Field.MzRatio(heavy, charge: 2, multimer: 1));
            double centre = scale * place[heavy], window = (1 - scale) * reach;
            double expected = IonOdds.DoublyCharged(Field.MzOf(heavy));
            heavyPeaks += centre + window >= place[strong[0]] ? IonOdds.Detectable(Field.Strength[heavy] + expected - weakest) : 0;
            while (from < strong.Length && place[strong[from]] < centre - window)
            {
                from++;
            }

            for (int i = from; i < strong.Length && strong[i] < heavy && place[strong[i]] <= centre + window; i++)
            {
                int light = strong[i];
                double delay = DelayCurve.Implied(place[heavy], place[light], scale);
                double variance = Field.MisfitVariance(light, heavy, scale) / Square(1 - scale);
                double logRatio = Field.LogArea[light] - Field.LogArea[heavy];
                double asCharge = IonOdds.AreaDensity(logRatio - expected) / Field.ChanceDensity(light);
                double asDimer =
                    DimersPerDoublyCharged * IonOdds.AreaDensity(-logRatio - IonOdds.Dimer) * scale / Field.ChanceDensity(heavy);

                // Any lone pair fits some delay. A 3+ ion at that same delay lets one protein settle it.
                var locator = new IonLocator(Field, new DelayCurve(delay, LevelVariance: variance));
                IonSighting triple = locator.State(heavy, 3, 1, Field.LogArea[light] + IonOdds.NextInSeries);
                asCharge *= 1 + (TriplyCharged * (triple.Ratio - triple.Detectable));
                double weight = (asCharge + asDimer) * IonOdds.WidthFit(Field.Width[light] / Field.Width[heavy], scale) / (1 - scale);
                double chargeShare = asCharge / (asCharge + asDimer + double.Epsilon);
                pairs.Add(new Pair(delay, variance, place[heavy] * place[light], weight, chargeShare, logRatio - expected));
            }
        }

        return heavyPeaks;
    }

    /// <summary>Two peaks that would be M and 2M at one delay. Weight × the density of that delay is their likelihood ratio.</summary>
    /// <param name="AsCharge">The probability that they are a 2+ ion and its parent, and not a molecule and its dimer.</param>
    /// <param name="Excess">The lighter one's log area over that of a typical 2+ ion.</param>
    private readonly record struct Pair(double Delay, double Variance, double Product, double Weight, double AsCharge, double Excess);
}
