using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Alignment.Recognising;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment;

/// <summary>Sorts a sample into groups of similar spectra, learns each group's landmarks, and puts related groups on one axis.</summary>
internal sealed class KindSorter(bool isMass, AlignmentSettings settings)
{
    /// <summary>Spectra that share less of their signatures than this are related at most, and keep landmarks of their own.</summary>
    private const double SameKindShare = 0.4;

    /// <summary>A smaller group is better served by a relative's landmarks than by its own.</summary>
    private const int MinOwnSpectra = 3;

    private readonly double maxShift = settings.MaxShift();

    /// <summary>The groups, largest first.</summary>
    public LandmarkGroup[] Learn(List<Member> sample)
    {
        List<Cluster> clusters = Consolidate(Gather(sample));
        foreach (Cluster cluster in clusters)
        {
            cluster.Landmarks = Consensus.Refine(cluster.Members, settings);
        }

        clusters.RemoveAll(cluster => cluster.Landmarks.ToSignature(isMass).Count < Signature.MinSize);
        List<List<Cluster>> families = Relate(clusters);
        for (int number = 0; number < families.Count; number++)
        {
            List<Cluster> family = families[number];
            var members = new List<Member>();
            family.ForEach(cluster => members.AddRange(cluster.Members));
            Correction toConsensus = members.Count > 1 ? MassScale.ToConsensus(members, isMass) : Correction.Identity;
            family.ForEach(cluster => cluster.Landmarks = cluster.Landmarks.Moved(toConsensus) with { Family = number });
        }

        return [.. clusters.ConvertAll(cluster => cluster.Landmarks)];
    }

    private static List<List<Member>> LargestFirst(List<List<Member>> groups) =>
        [.. Array.ConvertAll(Ranking.Falling([.. groups.ConvertAll(group => (double)group.Count)]), index => groups[index])];

    /// <summary>Each spectrum joins the founder that it resembles, or becomes a founder.</summary>
    private List<List<Member>> Gather(List<Member> sample)
    {
        var groups = new List<List<Member>>();
        var founders = new List<Signature>();
        foreach (Member member in sample)
        {
            AxisRelation relation = Recognition.Relation(member.Peaks.IsMass, isMass);
            (int found, Capture capture) = Recognition.Best(member.Signature, founders, relation, maxShift);
            bool canFound = member.Peaks.IsMass == isMass;
            if (found >= 0 && (capture.Share >= SameKindShare || !canFound))
            {
                member.Correction = capture.Correction;
                groups[found].Add(member);
            }
            else if (canFound)
            {
                groups.Add([member]);
                founders.Add(member.Signature);
            }
        }

        return LargestFirst(groups);
    }

    /// <summary>A founder is one noisy spectrum, so groups that it kept apart may prove the same once their peaks are pooled.</summary>
    private List<Cluster> Consolidate(List<List<Member>> groups)
    {
        var kept = new List<Cluster>();
        var signatures = new List<Signature>();
        foreach (List<Member> members in groups)
        {
            LandmarkGroup landmarks = Consensus.Pool(members);
            Signature signature = landmarks.ToSignature(isMass);
            (int found, Capture capture) = Recognition.Best(signature, signatures, Recognition.Relation(isMass, isMass), maxShift);
            if (found >= 0 && (capture.Share >= SameKindShare || members.Count < MinOwnSpectra))
            {
                members.ForEach(member => member.Move(capture.Correction));
                kept[found].Members.AddRange(members);
            }
            else if (signature.Count >= Signature.MinSize)
            {
                kept.Add(new Cluster(members, landmarks));
                signatures.Add(signature);
            }
        }

        return kept;
    }

    /// <summary>
    /// Moves each group onto a larger one with which it shares landmarks beyond chance, and returns the families so formed.
    /// </summary>
    private List<List<Cluster>> Relate(List<Cluster> clusters)
    {
        var families = new List<List<Cluster>>();
        var familyOf = new List<List<Cluster>>();
        var signatures = new List<Signature>();
        var fitter = new SpectrumFitter(settings.MaxDegree);
        foreach (Cluster cluster in clusters)
        {
            LandmarkGroup own = cluster.Landmarks;
            (int found, Capture capture) = own.Spectra == 1
                ? (-1, Capture.None)
                : Recognition.Best(own.ToSignature(isMass), signatures, Recognition.Relation(isMass, isMass), maxShift);
            var asPeaks = new FlightPeaks(isMass, own.Flights, own.Widths, new double[own.Flights.Length], own.Strengths);
            if (found >= 0 && fitter.TryFit(asPeaks, clusters[found].Landmarks, capture.Correction))
            {
                cluster.Landmarks = own.Moved(fitter.Correction);
                cluster.Members.ForEach(member => member.Move(fitter.Correction));
                familyOf.Add(familyOf[found]);
            }
            else
            {
                families.Add([]);
                familyOf.Add(families[^1]);
            }

            familyOf[^1].Add(cluster);
            signatures.Add(cluster.Landmarks.ToSignature(isMass));
        }

        return families;
    }

    private sealed class Cluster(List<Member> members, LandmarkGroup landmarks)
    {
        public List<Member> Members { get; } = members;

        public LandmarkGroup Landmarks { get; set; } = landmarks;
    }
}
