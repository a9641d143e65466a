using TofCloud.Core.Features;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Lineage;

/// <summary>Pairs the features of two runs by mass, where no shared spectrum can tell.</summary>
internal static class AxisShift
{
    /// <summary>Features of two runs are one ion when they lie within this many widths, once the axes agree.</summary>
    private const double SameIonWidths = 0.35;

    private const double StepWidths = 0.25;
    private const int ShiftSteps = 64, TiltSteps = 16;
    private const int NearestAnchors = 5;

    /// <summary>The features that are each other's nearest, when the old axis is moved as the nearest anchors have moved.</summary>
    /// <param name="anchors">Features that are known to be the same.</param>
    public static List<(int Old, int New)> Pair(FeatureSet old, FeatureSet now, IReadOnlyList<(int Old, int New)> anchors)
    {
        if (old.MzOrNs.Length == 0 || now.MzOrNs.Length == 0)
        {
            return [];
        }

        (double MzOrNs, double Ratio)[] moves =
        [
            .. (anchors.Count >= NearestAnchors ? anchors : Search(old, now))
                .Select(pair => (old.MzOrNs[pair.Old], now.MzOrNs[pair.New] / old.MzOrNs[pair.Old])),
        ];
        double RatioAt(double mzOrNs) => moves.Length == 0
            ? 1
            : Robust.MedianOfFinite(moves.OrderBy(move => Math.Abs(move.MzOrNs - mzOrNs)).Take(NearestAnchors).Select(move => move.Ratio));
        return MutuallyNearest(old, now, Array.ConvertAll(old.MzOrNs, mzOrNs => mzOrNs * RatioAt(mzOrNs)));
    }

    /// <summary>
    /// The pairs under the scale and time offset that bring the most features together, or none when chance would do as well.
    /// An offset in flight time moves a mass by a share that falls with its root.
    /// </summary>
    private static List<(int Old, int New)> Search(FeatureSet old, FeatureSet now)
    {
        double step = StepWidths * Robust.MedianOfFinite(old.Fwhms.Zip(old.MzOrNs, (fwhm, mzOrNs) => fwhm / mzOrNs));
        double middle = old.MzOrNs[old.MzOrNs.Length / 2];
        double[] Moved(int shift, int tilt) =>
            Array.ConvertAll(old.MzOrNs, mzOrNs => mzOrNs * (1 + (step * (shift + (2 * tilt * (Math.Sqrt(middle / mzOrNs) - 1))))));
        (int Shift, int Tilt, int Pairs)[] trials =
        [
            .. from shift in Enumerable.Range(-ShiftSteps, (2 * ShiftSteps) + 1)
               from tilt in Enumerable.Range(-TiltSteps, (2 * TiltSteps) + 1)
               orderby Math.Abs(shift) + Math.Abs(tilt)
               select (shift, tilt, MutuallyNearest(old, now, Moved(shift, tilt)).Count),
        ];

        (int bestShift, int bestTilt, int pairs) = trials.MaxBy(trial => trial.Pairs);
        double byChance = trials.Average(trial => trial.Pairs);
        bool isConvincing = pairs >= NearestAnchors && pairs >= 2 * byChance && 2 * pairs >= Math.Min(old.MzOrNs.Length, now.MzOrNs.Length);
        return isConvincing ? MutuallyNearest(old, now, Moved(bestShift, bestTilt)) : [];
    }

    private static List<(int Old, int New)> MutuallyNearest(FeatureSet old, FeatureSet now, double[] moved)
    {
        List<(int Old, int New)> pairs = [];
        double Distance(int before, int after) => Math.Abs(moved[before] - now.MzOrNs[after]);
        for (int before = 0, after = 0; before < moved.Length; before++)
        {
            after = Rising.Nearest(now.MzOrNs, moved[before], after);
            bool isClose = Distance(before, after) <= SameIonWidths * Math.Min(old.Fwhms[before], now.Fwhms[after]);
            if (isClose && (pairs.Count == 0 || pairs[^1].New != after))
            {
                pairs.Add((before, after));
            }
            else if (isClose && Distance(before, after) < Distance(pairs[^1].Old, after))
            {
                pairs[^1] = (before, after);
            }
        }

        return pairs;
    }
}
