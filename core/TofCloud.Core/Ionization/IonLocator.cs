namespace TofCloud.Core.Ionization;

/// <summary>Looks for the ions that a peak predicts.</summary>
/// <param name="doublyChargedExcess">
/// The log area of this spectrum's 2+ ions over the typical; it depends on matrix and laser power.
/// </param>
/// <param name="isDecoy">Look beside the right places, where only chance can put a peak.</param>
internal sealed class IonLocator(PeakField peaks, DelayCurve delay, double doublyChargedExcess = 0, bool isDecoy = false)
{
    // Decoys stretch each mass difference: by several peak widths, and to no ratio of small numbers or common loss.
    private const double DecoyStretch = 1.047, DecoyAdductStretch = 1.37;

    // The lightest and heaviest peaks stand in for the ends of the record.
    private const double RangeMargin = 0.02;

    // Closer to its parent than this, an adduct is part of the parent's peak.
    private const double MinAdductShiftInWidths = 0.6;

    public PeakField Field => peaks;

    public DelayCurve Delay => delay;

    public IonLocator Decoy() => new(peaks, delay, doublyChargedExcess, isDecoy: true);

    public IonSighting DoublyCharged(int parent) =>
        State(parent, 2, 1, peaks.LogArea[parent] + IonOdds.DoublyCharged(peaks.MzOf(parent)) + doublyChargedExcess);

    public IonSighting Dimer(int parent) => State(parent, 1, 2, peaks.LogArea[parent] + IonOdds.Dimer);

    public IonSighting State(int parent, int charge, int multimer, double expectedLogArea) =>
        Find(parent, peaks.MzRatio(parent, charge, multimer), DecoyStretch, expectedLogArea);

    public IonSighting Adduct(int parent, Adduct adduct)
    {
        double mz = peaks.MzOf(parent);
        double fwhmDa = 2 * mz * peaks.Width[parent] / peaks.Flights[parent];
        double shiftDa = fwhmDa < Ionization.Adduct.IsotopesResolvedBelowDa ? adduct.ResolvedShiftDa : adduct.ShiftDa;
        return Math.Abs(shiftDa) > MinAdductShiftInWidths * fwhmDa
            ? Find(parent, 1 + (shiftDa / mz), DecoyAdductStretch, peaks.LogArea[parent] + IonOdds.Adduct)
            : new IonSighting(-1, 0, 0);
    }

    /// <param name="parts">In rising order.</param>
    public IonSighting Cluster(ReadOnlySpan<int> parts)
    {
        // Masses add, so each lighter part adds its mass, less its proton, as a share of the heaviest.
        int heaviest = parts[^1];
        double heavyFlight = peaks.Flights[heaviest], ratio = 1, logArea = peaks.LogArea[heaviest];
        double protonShare = peaks.MzOf(heaviest) > 0 ? peaks.ProtonDa / peaks.MzOf(heaviest) : 0;
        foreach (int part in parts[..^1])
        {
            double zero = delay.At(peaks.Flights[part] * heavyFlight), scale = (peaks.Flights[part] - zero) / (heavyFlight - zero);
            ratio += (scale * scale) - protonShare;
            logArea += peaks.LogArea[part];
        }

        double expectedLogArea = (logArea / parts.Length) + (parts.Length == 2 ? IonOdds.ClusterOfTwo : IonOdds.ClusterOfThree);
        return Find(heaviest, ratio, DecoyStretch, expectedLogArea);
    }

    private IonSighting Find(int parent, double mzRatio, double decoyStretch, double expectedLogArea)
    {
        double[] places = peaks.Flights;
        double scale = Math.Sqrt(isDecoy ? 1 + ((mzRatio - 1) * decoyStretch) : mzRatio);
        double place = delay.Scale(places[parent], scale);
        if (!(place > places[0] * (1 - RangeMargin) && place < places[^1] * (1 + RangeMargin)))
        {
            return new IonSighting(-1, 0, 0);
        }

        double detectable = IonOdds.Detectable(peaks.Strength[parent] + expectedLogArea - peaks.LogArea[parent]);
        int peak = peaks.Nearest(place);
        double misfit = places[peak] - place;
        double fromDelay = (1 - scale) * (1 - scale) * delay.VarianceAt(places[parent] * place);
        double variance = peaks.MisfitVariance(peak, parent, scale) + fromDelay;
        if (peak == parent || misfit * misfit > IonOdds.MaxSquaredMisfit * variance)
        {
            return new IonSighting(-1, 0, detectable);
        }

        double density = IonOdds.PlaceDensity(misfit, variance)
            * IonOdds.AreaDensity(peaks.LogArea[peak] - expectedLogArea)
            * IonOdds.WidthFit(peaks.Width[peak] / peaks.Width[parent], scale);
        return new IonSighting(peak, density / peaks.ChanceDensity(peak), detectable);
    }
}
