using TofCloud.Core.Spectra;

namespace TofCloud.Core.Ionization;

/// <summary>From one spectrum's peaks to its delay and the ionization state of each peak. Pure and thread-safe.</summary>
internal static class IonAssigner
{
    // Once the file's calibration explains the peaks this well, the clock cannot do better in any way that matters.
    private const double DecisiveOdds = 1e6;

    /// <param name="peaks">In rising order. They need a flight time or an m/z, not both.</param>
    public static IonAssignment Assign(Peak[] peaks, bool isNegative, IonizationSettings settings)
    {
        if (settings.Method == IonizationMethod.None || PeakField.Of(peaks, isNegative) is not { } field)
        {
            return IonAssignment.None;
        }

        (IonLocator Locator, Delay Delay)? pinned = Pin(field, settings);
        IonLocator? learned = pinned is not null ? null
            : settings.Method == IonizationMethod.Paper ? CountOverlaps(field)
            : WeighOverlaps(field);
        IonLocator locator = pinned?.Locator ?? learned ?? new IonLocator(field, DelayCurve.Zero);
        bool lacksTimeZero = pinned is null && learned is null;
        if (settings.Method == IonizationMethod.Paper)
        {
            Delay delay =
                pinned?.Delay ?? (learned is { Field.IsTime: true, Delay.Level: double ns } ? new Delay(ns, ns, ns) : Delay.Unknown);
            int chanceLinks = PaperAssigner.Assign(locator.Field, locator.Delay, settings, isDecoy: true).Length;
            IonLink[] byPaper = PaperAssigner.Assign(locator.Field, locator.Delay, settings);
            return new IonAssignment(byPaper, delay, chanceLinks, lacksTimeZero, isNegative);
        }

        // A pinned delay is no evidence that this spectrum holds related ions.
        var real = new LinkSearch(locator, settings, hasOverlap: learned is not null);
        var decoy = new LinkSearch(locator.Decoy(), settings, hasOverlap: learned is not null, real);
        IonLink[] links = real.Links();
        Delay found = pinned?.Delay ?? (learned is null ? Delay.Unknown : DelayOnClock(locator.Field, links));
        return new IonAssignment(links, found, decoy.WinsOver(real), lacksTimeZero, isNegative);
    }

    /// <summary>Null when no delay is pinned, or the file has no clock to apply it to.</summary>
    private static (IonLocator, Delay)? Pin(PeakField field, IonizationSettings settings)
    {
        if (settings.DelayNs is not { } ns || field.OnTime() is not { } onTime)
        {
            return null;
        }

        var curve = new DelayCurve(ns) { Late = settings.LateDelayNs is { } lateNs ? (settings.LateAfterNs, lateNs) : null };
        return (new IonLocator(onTime, curve), new Delay(ns, ns, settings.LateDelayNs ?? ns));
    }

    private static IonLocator? CountOverlaps(PeakField field)
    {
        PeakField searched = field.OnTime() ?? field;
        return PaperAssigner.FindDelay(searched) is { } delay ? new IonLocator(searched, new DelayCurve(delay)) : null;
    }

    // A good calibration has straightened the flight law, and a bad one has bent it, so both axes get a try.
    private static IonLocator? WeighOverlaps(PeakField field)
    {
        var search = new DelaySearch(field, trustsCalibration: field.TimeNsOf(0) > 0);
        bool isInDoubt = search.Odds < DecisiveOdds && !field.IsTime;
        if (isInDoubt && field.OnTime() is { } onTime && new DelaySearch(onTime) is var other && other.Odds > search.Odds)
        {
            search = other;
        }

        return search.Odds >= DelaySearch.MinOdds ? search.Refine() : null;
    }

    /// <summary>The delay in ns that the charge states and multimers show, on whichever axis they were found.</summary>
    private static Delay DelayOnClock(PeakField field, IonLink[] links)
    {
        var points = new (double Product, double Delay, double Weight)[links.Length];
        int count = 0;
        double earliest = double.MaxValue, latest = 0;
        foreach ((int peak, IonState state, float probability) in links)
        {
            if (state.IsChargeOrMultimer && field.TimeNsOf(peak) > 0)
            {
                (double timeNs, double parentNs) = (field.TimeNsOf(peak), field.TimeNsOf(state.First));
                double scale = Math.Sqrt(field.MzRatio(state.First, state.Charge, state.Multimer));
                double nsPerUnit = timeNs / field.Flights[peak] / (1 - scale);
                double variance = field.MisfitVariance(peak, state.First, scale) * nsPerUnit * nsPerUnit;
                points[count++] = (timeNs * parentNs, DelayCurve.Implied(parentNs, timeNs, scale), probability / variance);
                (earliest, latest) = (Math.Min(earliest, timeNs * parentNs), Math.Max(latest, timeNs * parentNs));
            }
        }

        return DelayCurve.Fit(points.AsSpan(0, count), DelayCurve.PriorSlopeVariance(Math.Sqrt(latest))) is { } curve
            ? new Delay(curve.Level, curve.At(earliest), curve.At(latest))
            : Delay.Unknown;
    }
}
