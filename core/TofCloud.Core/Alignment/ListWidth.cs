using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Alignment.Recognising;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment;

/// <summary>
/// Learns the peak width of a dataset's centroided lists. One list can only guess it from its closest peaks, which in a crowded list
/// are far closer than its masses are precise. The width at which the lists recognise each other best is the likeliest one.
/// </summary>
internal static class ListWidth
{
    /// <summary>In flight time, so m/dm = 250: a broad linear instrument.</summary>
    private const double WidestShare = 1.0 / 500;

    private const double Step = 1.5;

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
        (double Share, double Evidence) best = (guess, EvidenceAt(guess));
        for (double share = Step * guess; share <= WidestShare; share *= Step)
        {
            best = EvidenceAt(share) is var evidence && evidence > best.Evidence ? (share, evidence) : best;
        }

        return best.Share;

        double EvidenceAt(double share)
        {
            List<Signature> all = lists.ConvertAll(list => Signature.Of(list.Peaks.Widened(share)));
            int witnesses = Math.Min(Witnesses, all.Count);
            Capture BestFor(Signature one) =>
                Recognition.Best(one, all.FindAll(other => other != one), AxisRelation.BothMass, maxShift).Capture;
            return Enumerable.Range(0, witnesses).Sum(k => Math.Max(0, BestFor(all[k * all.Count / witnesses]).Evidence));
        }
    }
}
