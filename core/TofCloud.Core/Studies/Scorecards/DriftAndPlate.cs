using TofCloud.Core.Numerics;
using static System.FormattableString;
using Statistics = MathNet.Numerics.Statistics;

namespace TofCloud.Core.Studies.Scorecards;

/// <summary>Looks for figures that follow the clock or the place on the plate, and tells which where the order of spots allows.</summary>
internal static class DriftAndPlate
{
    private const int FewestSpots = 8, FewestOnEachSide = 3;

    // For each figure, shared among the patterns that are tried. With three figures, one healthy laboratory in 100 passes it.
    private const double Chance = 0.003;

    // What a pattern must reach once its rival is allowed for.
    private const double ChanceBesideRival = 0.01;

    // The least changes that matter.
    private const double ShareOfMassLimit = 0.4, SignalFactor = 1.5, ResolutionFactor = 1.2;

    private const string DriftAdvice = "Let the instrument warm up, and measure a standard at the start, middle and end of each plate.";
    private const string PlateAdvice = "Check that the plate is clean, flat and well seated, and leave the affected spots empty.";
    private const string EitherAdvice = "Time and position cannot be told apart, as the spots were measured in order. "
        + "Measure a plate of one standard in random order.";

    /// <param name="limitPpm">The least mass error that matters.</param>
    public static IEnumerable<LabFinding> Find(IReadOnlyList<SpectrumFigures> spectra, double limitPpm)
    {
        static string Times(double log) => Invariant($"a factor of {Math.Exp(log):0.0}");
        TrackedFigure[] figures =
        [
            new("Its masses change", one => one.ShiftPpm, ShareOfMassLimit * limitPpm, ppm => Invariant($"{ppm:0} ppm")),
            new("Its signal changes", one => Math.Log(Math.Max(one.Snr, 1)), Math.Log(SignalFactor), Times),
            new("Its resolving power changes", one => Math.Log(one.ResolvingPower), Math.Log(ResolutionFactor), Times),
        ];
        return figures.SelectMany(figure => Examine(spectra, figure))
            .OrderByDescending(finding => finding.Severity)
            .DistinctBy(finding => finding.Advice);
    }

    private static IEnumerable<LabFinding> Examine(IReadOnlyList<SpectrumFigures> spectra, TrackedFigure figure)
    {
        // Readings of one spot within an hour share its crystals and its height, and count once.
        IGrouping<(PlateSpot?, double), SpectrumFigures>[] spots =
        [
            .. spectra.Index().Where(one => double.IsFinite(figure.ValueOf(one.Item))).GroupBy(
                one => (one.Item.Spot, one.Item.Spot is null ? one.Index : Math.Floor((one.Item.Seconds - spectra[0].Seconds) / 3600)),
                one => one.Item),
        ];
        double[] values = [.. spots.Select(spot => spot.Average(figure.ValueOf))];
        double[] seconds = [.. spots.Select(spot => spot.Average(one => one.Seconds))];
        Cause time = new("from its first spectra to its last", seconds);
        Cause[] patterns = [.. PatternsOf([.. spots.Select(spot => spot.First().Spot)])];

        bool Matters(Cause cause) => Significance.OfCorrelation(Correlate(cause.Values, values, out int count), count - 2)
            < Chance / (patterns.Length + 1) && SizeOf(cause, values) >= figure.Least;
        Cause? plate = patterns.Where(Matters).MaxBy(pattern => Math.Abs(Correlate(pattern.Values, values, out _)));
        bool isDrift = Matters(time), isPlate = plate is not null;

        // An edge that was measured first or last looks just like a change at that moment.
        bool isEither = plate is { IsEdge: true } && IsFirstOrLast(plate.Values, seconds);
        if (isDrift && plate is not null)
        {
            (isDrift, isPlate) = (StandsBeside(time, plate, values), StandsBeside(plate, time, values));
            isEither = (isEither && isPlate) || !(isDrift || isPlate);
        }

        // Alignment mends masses and normalisation signal, so these faults alone never make a laboratory poor.
        LabFinding FindingOf(string[] kinds, Cause cause, string advice) => new(
            kinds,
            2 - (figure.Least / SizeOf(cause, values)),
            $"{figure.Subject} by {figure.Describe(SizeOf(cause, values))} {cause.Where}.",
            advice);
        return isEither ? [FindingOf(["drift", "plate"], plate!, EitherAdvice)] :
        [
            .. isDrift ? [FindingOf(["drift"], time, DriftAdvice)] : Array.Empty<LabFinding>(),
            .. isPlate ? [FindingOf(["plate"], plate!, PlateAdvice)] : Array.Empty<LabFinding>(),
        ];
    }

    /// <summary>The edges are those of the part of the plate that was used.</summary>
    private static IEnumerable<Cause> PatternsOf(PlateSpot?[] spots)
    {
        PlateSpot[] known = [.. spots.OfType<PlateSpot>()];
        if (known.Length < FewestSpots)
        {
            return [];
        }

        (int top, int bottom) = (known.Min(spot => spot.Row), known.Max(spot => spot.Row));
        (int left, int right) = (known.Min(spot => spot.Column), known.Max(spot => spot.Column));
        double[] Map(Func<PlateSpot, double> valueOf) => [.. spots.Select(spot => spot is { } place ? valueOf(place) : double.NaN)];
        Cause Edge(string where, Func<PlateSpot, bool> isOn) => new(where, Map(spot => isOn(spot) ? 1 : 0), IsEdge: true);
        Cause[] edges =
        [
            Edge($"in row {(char)('A' + top)}", spot => spot.Row == top),
            Edge($"in row {(char)('A' + bottom)}", spot => spot.Row == bottom),
            Edge(Invariant($"in column {left + 1}"), spot => spot.Column == left),
            Edge(Invariant($"in column {right + 1}"), spot => spot.Column == right),
            Edge("on the rim of the plate", spot => spot.Row == top || spot.Row == bottom || spot.Column == left || spot.Column == right),
        ];
        return
        [
            .. edges.Where(edge => Math.Min(edge.Values.Count(on => on == 1), edge.Values.Count(on => on == 0)) >= FewestOnEachSide),
            new("from the top of the plate to its bottom", Map(spot => spot.Row)),
            new("from the left of the plate to its right", Map(spot => spot.Column)),
        ];
    }

    /// <summary>From medians, so that a stray spectrum or two cannot make a finding.</summary>
    private static double SizeOf(Cause cause, double[] values)
    {
        (double Cause, double Value)[] pairs =
            [.. cause.Values.Zip(values).Where(pair => double.IsFinite(pair.First)).OrderBy(pair => pair.First)];
        int low = cause.IsEdge ? pairs.Count(pair => pair.Cause == 0) : Math.Max(pairs.Length / 3, FewestOnEachSide);
        int high = cause.IsEdge ? pairs.Length - low : low;
        static double MedianOf((double Cause, double Value)[] part) => Robust.MedianOfFinite(part.Select(pair => pair.Value));

        // The middles of the outer thirds lie two thirds of the whole apart.
        return Math.Abs(MedianOf(pairs[^high..]) - MedianOf(pairs[..low])) * (cause.IsEdge ? 1 : 1.5);
    }

    private static bool IsFirstOrLast(double[] isOnEdge, double[] seconds)
    {
        double[] on = [.. seconds.Where((_, i) => isOnEdge[i] == 1)], off = [.. seconds.Where((_, i) => isOnEdge[i] == 0)];
        return seconds.All(double.IsFinite) && (on.Max() < off.Min() || on.Min() > off.Max());
    }

    /// <summary>Whether the partial correlation, with the rival held fixed, is more than chance.</summary>
    private static bool StandsBeside(Cause cause, Cause rival, double[] values)
    {
        double own = Correlate(cause.Values, values, out _), other = Correlate(rival.Values, values, out _);
        double mutual = Correlate(cause.Values, rival.Values, out int count);
        double partial = (own - (other * mutual)) / Math.Sqrt((1 - (other * other)) * (1 - (mutual * mutual)));
        return Math.Abs(mutual) < 0.9999 && Significance.OfCorrelation(partial, count - 3) < ChanceBesideRival;
    }

    private static double Correlate(double[] first, double[] second, out int count)
    {
        (double X, double Y)[] pairs = [.. first.Zip(second).Where(pair => double.IsFinite(pair.First + pair.Second))];
        count = pairs.Length;
        return count < FewestSpots ? double.NaN : Statistics.Correlation.Pearson(pairs.Select(it => it.X), pairs.Select(it => it.Y));
    }

    private sealed record TrackedFigure(string Subject, Func<SpectrumFigures, double> ValueOf, double Least, Func<double, string> Describe);

    private sealed record Cause(string Where, double[] Values, bool IsEdge = false);
}
