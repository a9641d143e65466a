using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment.Recognising;

/// <summary>Finds the signature, among many, that a spectrum resembles most.</summary>
internal static class Recognition
{
    /// <summary>A match of this share of the signature is the same kind of sample, so the search can stop.</summary>
    private const double DecisiveShare = 0.5;

    /// <summary>
    /// Bounds the work per spectrum: this many targets that look closest get a thorough search, and as many from the head of the list.
    /// </summary>
    public const int ShortList = 4;

    /// <summary>Without a calibration nothing tells which targets are close, so this many from the head of the list are searched.</summary>
    private const int FreeList = 32;
    private const double AffinityWidths = 1.5;

    /// <summary>
    /// A free line can lay doubly charged ions on singly charged ones. That matches fewer peaks, which decides a near tie.
    /// </summary>
    private const double EvidencePerShare = 20;

    /// <summary>The best target and its capture, or -1 when none is beyond chance.</summary>
    public static (int Target, Capture Capture) Best(
        Signature source, IReadOnlyList<Signature> targets, AxisRelation relation, double maxShift)
    {
        if (source.Count < Signature.MinSize || targets.Count == 0)
        {
            return (-1, Capture.None);
        }

        int[] order = targets.Count == 1 ? [0] : ByAffinity(source, targets);
        double needed = Capture.MinEvidence + Math.Log(targets.Count);
        (int Target, Capture Capture) best = (-1, Capture.None);
        bool mayBeNear = relation != AxisRelation.Foreign && maxShift >= Capture.NearShift;
        if (mayBeNear && IsDecisive(order[0], Capture.Near(source, targets[order[0]])))
        {
            return best;
        }

        for (int k = 0; relation != AxisRelation.Foreign && k < order.Length; k++)
        {
            if (IsDecisive(order[k], Capture.Glance(source, targets[order[k]], maxShift)))
            {
                return best;
            }
        }

        for (int k = 0; relation != AxisRelation.Foreign && k < order.Length; k++)
        {
            bool isShortListed = k < ShortList || order[k] < ShortList || order[k] == best.Target;
            if (isShortListed && IsDecisive(order[k], Capture.Wide(source, targets[order[k]], maxShift)))
            {
                return best;
            }
        }

        // Among many targets, a calibration error of a few widths hides the right one from the short list.
        bool hasUntried = relation != AxisRelation.Foreign && targets.Count > ShortList;
        foreach (int target in hasUntried ? ByVotes(source, targets, maxShift)[..ShortList] : [])
        {
            if (IsDecisive(target, Capture.Wide(source, targets[target], maxShift)))
            {
                return best;
            }
        }

        for (int target = 0; relation != AxisRelation.BothMass && target < Math.Min(targets.Count, FreeList); target++)
        {
            if (IsDecisive(target, Capture.Free(source, targets[target], isThorough: false)))
            {
                return best;
            }
        }

        if (relation != AxisRelation.BothMass)
        {
            int likeliest = Math.Max(best.Target, 0);
            IsDecisive(likeliest, Capture.Free(source, targets[likeliest], isThorough: true));
        }

        return best;

        double Merit(Capture capture) => capture.Evidence + (relation == AxisRelation.BothMass ? 0 : EvidencePerShare * capture.Share);

        bool IsDecisive(int target, Capture capture)
        {
            if (capture.Evidence < needed || Merit(capture) < Merit(best.Capture))
            {
                return false;
            }

            best = (target, capture);
            return capture.Share >= DecisiveShare && capture.Evidence >= 2 * needed;
        }
    }

    public static AxisRelation Relation(bool sourceIsMass, bool targetIsMass) =>
        sourceIsMass != targetIsMass ? AxisRelation.Foreign : sourceIsMass ? AxisRelation.BothMass : AxisRelation.BothTime;

    private static int[] ByVotes(Signature source, IReadOnlyList<Signature> targets, double maxShift) =>
        Ranking.Falling([.. targets.Select(target => (double)ShiftVote.Of(source, target, maxShift))]);

    /// <summary>Orders the targets by how many peaks agree with no correction at all.</summary>
    private static int[] ByAffinity(Signature source, IReadOnlyList<Signature> targets)
    {
        var affinities = new double[targets.Count];
        for (int t = 0; t < affinities.Length; t++)
        {
            Signature target = targets[t];
            int nearest = 0;
            foreach (double place in source.Flights)
            {
                nearest = Rising.Nearest(target.Flights, place, nearest);
                affinities[t] += Math.Abs(place - target.Flights[nearest]) < AffinityWidths * target.Widths[nearest] ? 1 : 0;
            }
        }

        return Ranking.Falling(affinities);
    }
}

/// <summary>What is known beforehand of how two axes relate.</summary>
internal enum AxisRelation
{
    /// <summary>Both are calibrated, so they nearly agree.</summary>
    BothMass,

    /// <summary>Both are flight times. They nearly agree on one instrument, and not at all between two.</summary>
    BothTime,

    /// <summary>One is calibrated and the other is not.</summary>
    Foreign,
}
