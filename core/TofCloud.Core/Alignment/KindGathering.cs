using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Alignment.Recognising;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment;

/// <summary>
/// Gathers spectra as they stream by: each joins the founder that it resembles, or becomes a founder (the leader algorithm of
/// Hartigan, Clustering Algorithms, 1975). It holds the whole sample, and a bounded number of the spectra that come after it.
/// </summary>
internal sealed class KindGathering(bool isMass, double maxShift)
{
    /// <summary>Spectra that share less of their signatures than this are related at most, and keep landmarks of their own.</summary>
    public const double SameKindShare = 0.4;

    /// <summary>Once half the room is taken, a kind keeps this few spectra, so that many more kinds still fit.</summary>
    private const int FewKept = 4;

    private readonly List<List<Member>> groups = [];
    private readonly List<Signature> founders = [];
    private long latePeaks, comparisons;

    /// <summary>Every search takes longer with each founder.</summary>
    public int MostFounders { get; init; } = 3000;

    /// <summary>The room for spectra beyond the sample: about 100 MB.</summary>
    public long MostLatePeaks { get; init; } = 2_000_000;

    /// <summary>Of a spectrum with a founder. These take a few minutes, which is what one step of the service may take.</summary>
    public long MostComparisons { get; init; } = 50_000_000;

    /// <summary>Whether it has done all the work that it may, and takes no more spectra from beyond the sample.</summary>
    public bool IsSpent => comparisons >= MostComparisons;

    /// <summary>Whether a spectrum was let go, or turned away, that may have had replicates.</summary>
    public bool MayMissKinds { get => field || IsSpent; private set; }

    /// <returns>The size of the spectrum's group with it, or 0 when it was not kept.</returns>
    public int Add(Member member)
    {
        if (member.IsLate && IsSpent)
        {
            return 0;
        }

        comparisons += founders.Count;
        AxisRelation relation = Recognition.Relation(member.Peaks.IsMass, isMass);
        (int found, Capture capture) = Recognition.Best(member.Signature, founders, relation, maxShift);
        bool canFound = member.Peaks.IsMass == isMass;
        List<Member>? group = found >= 0 && (capture.Share >= SameKindShare || !canFound) ? groups[found] : null;
        if ((group is null && !canFound) || (member.IsLate && !TryMakeRoom(member, group)))
        {
            return 0;
        }

        if (group is null)
        {
            groups.Add([member]);
            founders.Add(member.Signature);
            return 1;
        }

        member.Correction = capture.Correction;
        group.Add(member);
        return group.Count;
    }

    public List<List<Member>> LargestFirst() =>
        [.. Array.ConvertAll(Ranking.Falling([.. groups.ConvertAll(group => (double)group.Count)]), index => groups[index])];

    /// <param name="group">The one that it would join, or null when it would found one.</param>
    private bool TryMakeRoom(Member member, List<Member>? group)
    {
        if (group?.Count >= (latePeaks > MostLatePeaks / 2 ? FewKept : Consensus.MaxPooled))
        {
            return false;
        }

        // Replicates tend to lie together, so the spectrum that has waited longest for one is least likely to get it.
        while (latePeaks + member.Peaks.Count > MostLatePeaks || (group is null && founders.Count >= MostFounders))
        {
            MayMissKinds = true;
            int oldest = groups.FindIndex(other => other is [{ IsLate: true }] && other != group);
            if (oldest < 0)
            {
                return false;
            }

            latePeaks -= groups[oldest][0].Peaks.Count;
            groups.RemoveAt(oldest);
            founders.RemoveAt(oldest);
        }

        latePeaks += member.Peaks.Count;
        return true;
    }
}
