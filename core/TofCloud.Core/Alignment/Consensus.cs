using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Clustering;
using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Alignment.Stacking;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment;

/// <summary>Learns a group's landmarks, by turns fitting the spectra to the landmarks and the landmarks to the spectra.</summary>
internal static class Consensus
{
    /// <summary>A peak in fewer of the group's spectra is no landmark.</summary>
    private const double MinShare = 0.25;
    private const int Rounds = 3;
    private const double StepsPerWidth = 8;

    /// <summary>For a sample without peaks: fine enough for a reflector.</summary>
    private const double DefaultGridStep = 1e-4;

    /// <summary>Pooling this many spectra finds every common peak.</summary>
    public const int MaxPooled = 48;

    /// <summary>A step on the dataset's axis that resolves the narrow peaks of the sharper spectra.</summary>
    public static double GridStep(List<Member> members, bool isMass)
    {
        double[] narrow = [.. members.FindAll(member => member.Peaks.IsMass == isMass).ConvertAll(member => member.NarrowWidth)];
        return narrow.Length == 0 ? DefaultGridStep : Robust.NearestRank(narrow, 0.1) / StepsPerWidth;
    }

    /// <summary>The places where the members' corrected peaks pile up.</summary>
    public static LandmarkGroup Pool(List<Member> members)
    {
        if (members.Count == 1)
        {
            FlightPeaks only = members[0].Peaks;
            return LandmarkGroup.Unweighted(1, only.Flights, only.Widths, only.Heights, Array.ConvertAll(only.Flights, _ => 1.0));
        }

        int pooled = Math.Min(members.Count, MaxPooled);
        var histogram = new PeakHistogram(GridStep(members, members[0].Peaks.IsMass));
        for (int k = 0; k < pooled; k++)
        {
            Member member = members[k * members.Count / pooled];
            FlightPeaks peaks = member.Peaks;
            Correction correction = member.Correction;
            double scale = correction.ScaleAt(correction.Centre);
            var sightings = new CountedPeak[peaks.Count];
            for (int i = 0; i < sightings.Length; i++)
            {
                double flight = correction.Apply(peaks.Flights[i]);
                sightings[i] = new CountedPeak(flight, scale * peaks.Widths[i], scale * peaks.Sigmas[i], IsClear: false);
            }

            histogram.Add(sightings);
        }

        double fewest = Math.Max(2, MinShare * pooled);
        List<PeakCluster> common = PeakClustering.Find(histogram.ToCells(ofLandmarks: false)).FindAll(cluster => cluster.Count >= fewest);
        LandmarkGroup group = LandmarkGroup.Unweighted(
            members.Count,
            [.. common.ConvertAll(cluster => cluster.Flight)],
            [.. common.ConvertAll(cluster => cluster.Width)],
            new double[common.Count],
            [.. common.ConvertAll(cluster => Math.Min(1, (double)cluster.Count / pooled))]);
        AddStrengths(group, members, pooled);
        return group;
    }

    /// <summary>Fits the members, whose corrections it updates, and returns the landmarks with their observed stability.</summary>
    public static LandmarkGroup Refine(List<Member> members, AlignmentSettings settings, int threads)
    {
        List<MemberFit> fits = members.ConvertAll(member => new MemberFit(member, new SpectrumFitter(settings.MaxDegree)));

        // The first fit is to one spectrum. In a pool, laboratories whose calibrations bend apart would each keep landmarks of their own.
        FitEach(fits[1..], Pool([members[0]]), threads);
        LandmarkGroup group = Pool(members);
        RefitTally? refits = null;
        for (int round = 1; round <= Rounds && members.Count > 1; round++)
        {
            refits = round == Rounds && settings.StackRefits ? new RefitTally(group) : null;
            group = Improve(group, fits, refits, threads);
        }

        // Mixed places are steadier, so weights and error bars are observed again.
        return refits?.ToMixes() is { } mixes ? Improve(group with { RefitMixes = mixes }, fits, null, threads) : group;
    }

    private static LandmarkGroup Improve(LandmarkGroup group, List<MemberFit> fits, RefitTally? refits, int threads)
    {
        var tally = new LandmarkTally(group);
        foreach ((Member member, SpectrumFitter fitter) in FitEach(fits, group, threads))
        {
            tally.Add(fitter);
            refits?.Add(member.Peaks, fitter);
        }

        return tally.ToGroup();
    }

    /// <summary>Updates each member's correction, and gives those that could be fitted, in their order.</summary>
    private static IEnumerable<MemberFit> FitEach(List<MemberFit> fits, LandmarkGroup group, int threads)
    {
        bool[] isFitted = new bool[fits.Count];
        Parallel.For(0, fits.Count, new ParallelOptions { MaxDegreeOfParallelism = threads }, i =>
        {
            (Member member, SpectrumFitter fitter) = fits[i];
            isFitted[i] = fitter.TryFit(member.Peaks, group, member.Correction);
            member.Correction = isFitted[i] ? fitter.Correction : member.Correction;
        });
        return fits.Where((_, i) => isFitted[i]);
    }

    private static void AddStrengths(LandmarkGroup group, List<Member> members, int pooled)
    {
        var matches = new LandmarkMatches();
        for (int k = 0; k < pooled; k++)
        {
            Member member = members[k * members.Count / pooled];
            matches.Find(member.Peaks, group, member.Correction, windowInWidths: 0.5);

            // Roots keep one spectrum's giant peak from outvoting the others.
            double total = 0;
            foreach (LandmarkMatch match in matches.Items)
            {
                total += Math.Sqrt(member.Peaks.Heights[match.Peak]);
            }

            foreach (LandmarkMatch match in matches.Items)
            {
                group.Strengths[match.Landmark] += total > 0 ? Math.Sqrt(member.Peaks.Heights[match.Peak]) / (total * pooled) : 0;
            }
        }

        foreach (ref double strength in group.Strengths.AsSpan())
        {
            strength *= strength;
        }
    }

    private sealed record MemberFit(Member Member, SpectrumFitter Fitter);
}
