using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Alignment.Recognising;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment;

/// <summary>
/// Learns the peak width of a dataset's centroided lists. One list can only guess it from its closest peaks, which in a crowded list
/// are far closer than its masses are precise. So ever wider guesses are tried, and the one at which the lists
/// recognise each other best shows how far their masses really scatter.
/// </summary>
internal static class ListWidth
{
    /// <summary>In flight time, so m/dm = 250: a broad linear instrument.</summary>
    private const double WidestShare = 1.0 / 500;

    private const double Step = 1.5;

    /// <summary>Strong peaks of a trace scatter by at most a tenth of their width, which leaves room for the weak ones.</summary>
    private const double WidthPerScatter = 10;

    /// <summary>So many lists are each searched among all the others.</summary>
    private const int Witnesses = 16;

    /// <summary>The least width of a list's peaks, as a share of their flight time. It is 0 with fewer than two lists.</summary>
    public static double Learn(List<Member> sample, double maxShift)
    {
        List<Member> lists = sample.FindAll(member => member.Peaks is { IsList: true, IsMass: true });
        if (lists.Count < 2)
        {
            return 0;
        }

        double guess = Robust.Median<double>([.. lists.Select(list => list.Peaks.Widths[^1] / list.Peaks.Flights[^1])]);
        (double Evidence, double Scatter) best = Compare(lists, guess, maxShift);
        for (double share = Step * guess; share <= WidestShare; share *= Step)
        {
            best = Compare(lists, share, maxShift) is var trial && trial.Evidence > best.Evidence ? trial : best;
        }

        return Math.Max(guess, Math.Min(WidthPerScatter * best.Scatter, WidestShare));
    }

    /// <returns>How well the lists recognise each other, and the scatter of one list's peaks as a share of the flight time.</returns>
    private static (double Evidence, double Scatter) Compare(List<Member> lists, double share, double maxShift)
    {
        List<Signature> all = lists.ConvertAll(list => Signature.Of(list.Peaks.Widened(share)));
        int witnesses = Math.Min(Witnesses, all.Count);
        double evidence = 0;
        List<double> differences = [];
        for (int k = 0; k < witnesses; k++)
        {
            Signature witness = all[k * all.Count / witnesses];
            List<Signature> others = all.FindAll(other => other != witness);
            if (Recognition.Best(witness, others, AxisRelation.BothMass, maxShift) is ( >= 0 and int found, Capture capture))
            {
                evidence += capture.Evidence;
                differences.AddRange(Differences(witness, capture, others[found]));
            }
        }

        return (evidence, differences.Count == 0 ? 0 : Robust.SigmaPerMad * Robust.Median<double>([.. differences]) / Math.Sqrt(2));
    }

    private static IEnumerable<double> Differences(Signature source, Capture capture, Signature target) =>
        from flight in source.Flights.Select(capture.Correction.Apply)
        let nearest = Rising.Nearest(target.Flights, flight, 0)
        let distance = Math.Abs(flight - target.Flights[nearest])
        where distance < target.Widths[nearest]
        select distance / flight;
}
