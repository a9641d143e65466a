using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Alignment.Recognising;

namespace TofCloud.Core.Alignment;

/// <summary>Settles the kinds among gathered spectra, learns each kind's landmarks, and puts related kinds on one axis.</summary>
internal sealed class KindSorter(bool isMass, AlignmentSettings settings)
{
    /// <summary>A smaller group is better served by a relative's landmarks than by its own.</summary>
    private const int MinOwnSpectra = 3;

    private readonly double maxShift = settings.MaxShift();

    /// <summary>The groups, largest first.</summary>
    public LandmarkGroup[] Learn(List<List<Member>> gathered, int threads)
    {
        List<Cluster> clusters = Consolidate(gathered);

        // An archive has spectra without replicates in any number, so only those of the sample are kept for later runs.
        clusters.RemoveAll(cluster => cluster.Members is [{ IsLate: true }]);
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = threads };
        int threadsEach = Math.Max(1, threads / Math.Max(1, clusters.Count(cluster => cluster.Members.Count >= Consensus.MaxPooled)));
        Parallel.For(
            0, clusters.Count, parallel, i => clusters[i].Landmarks = Consensus.Refine(clusters[i].Members, settings, threadsEach));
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

            // Among many kinds a spectrum may not find a distant relative again, so there a pair keeps landmarks of its own.
            int fewest = kept.Count > Recognition.ShortList ? 2 : MinOwnSpectra;
            if (found >= 0 && (capture.Share >= KindGathering.SameKindShare || members.Count < fewest))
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
