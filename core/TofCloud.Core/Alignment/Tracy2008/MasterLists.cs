using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Alignment.Recognising;

namespace TofCloud.Core.Alignment.Tracy2008;

/// <summary>The line that lays one laboratory's data set roughly on the others, on the <see cref="FlightAxis"/>.</summary>
internal sealed record RoughAlignment(string Lab, double Offset, double Scale);

/// <summary>The label-free alignment of several data sets: Tracy et al., Proteomics 8 (2008) 1530, section 2.3.</summary>
/// <param name="Isolated">The common isolated peaks, to which each spectrum is fitted.</param>
/// <param name="Common">The final master list, by which a spectrum of no known data set is roughly aligned.</param>
internal sealed record MasterLists(LandmarkGroup Isolated, LandmarkGroup Common, RoughAlignment[] RoughAlignments)
{
    /// <summary>The share of a data set that must have a peak for it to serve the rough alignment.</summary>
    private const double RoughShare = 0.5;

    /// <summary>Null when fewer than two spectra can be merged.</summary>
    public static MasterLists? Learn(List<Member> sample, bool isMass, double maxShift)
    {
        var merged = new DataSet([]);
        var rough = new List<(string Lab, Correction Line)>();
        Signature? reference = null;
        IEnumerable<DataSet> referenceFirst = Divide(sample)
            .OrderByDescending(set => set.Members[0].Peaks.IsMass == isMass)
            .ThenByDescending(set => set.Members.Count);
        foreach (DataSet set in referenceFirst)
        {
            set.Align();
            bool setIsMass = set.Members[0].Peaks.IsMass;
            Signature signature = set.FinalMasterList(RoughShare).ToSignature(setIsMass);
            AxisRelation relation = Recognition.Relation(setIsMass, isMass);
            Correction? line = reference is null ? Correction.Identity : RoughLine(signature, reference, relation, maxShift);
            if (line is { } found && (reference is not null || setIsMass == isMass))
            {
                reference ??= signature;
                set.Members.ForEach(member => member.Move(found));
                merged.Members.AddRange(set.Members);
                rough.Add((set.Members[0].Lab, found));
            }
        }

        if (merged.Members.Count < 2)
        {
            return null;
        }

        LandmarkGroup isolated = merged.Align();
        Correction toConsensus = MassScale.ToConsensus(merged.Members, isMass);
        return new MasterLists(
            isolated.Moved(toConsensus),
            merged.FinalMasterList(Rebinning.CommonShare).Moved(toConsensus),
            [.. rough.Select(set => new RoughAlignment(
                set.Lab, toConsensus.Apply(set.Line.Apply(0)), toConsensus.ScaleAt(0) * set.Line.ScaleAt(0)))]);
    }

    /// <summary>
    /// Fits a spectrum from each rough alignment of its laboratory, or from its own, and returns the best fit if there is one.
    /// </summary>
    public (LandmarkMatches Matches, RobustFit Fit)? Fit(string lab, FlightPeaks peaks, bool isMass, double maxShift)
    {
        List<Correction> starts =
            [.. RoughAlignments.Where(rough => rough.Lab == lab).Select(rough => Correction.Line(rough.Offset, rough.Scale))];
        if (RoughLine(Signature.Of(peaks), Common.ToSignature(isMass), Recognition.Relation(peaks.IsMass, isMass), maxShift) is not { } own)
        {
            // A few landmarks in wide windows are also found by chance, so the whole spectrum must resemble the master list.
            return null;
        }

        starts.Add(own);
        return starts
            .Select(start => LinearAlignment.Fitted(peaks, Isolated, LinearAlignment.Shifted(peaks, Isolated, start)))
            .MinBy(result => result is var (matches, fit) ? fit.Dispersion / (matches.Count * matches.Count) : double.PositiveInfinity);
    }

    /// <summary>The paper fits a line to the master lists, and leaves open how their peaks are paired.</summary>
    private static Correction? RoughLine(Signature source, Signature target, AxisRelation relation, double maxShift) =>
        Recognition.Best(source, [target], relation, maxShift) is ( >= 0, Capture capture) ? capture.Correction : null;

    /// <summary>One data set per laboratory, and more where its spectra lie apart, as the authors divided Lab 6 by date.</summary>
    private static List<DataSet> Divide(List<Member> sample)
    {
        var sets = new List<DataSet>();
        foreach (Member member in sample)
        {
            DataSet? home = sets.Find(set => set.Members[0].Lab == member.Lab
                && Capture.Near(member.Signature, set.Members[0].Signature).Evidence >= Capture.MinEvidence);
            if (home is null)
            {
                sets.Add(home = new DataSet([]));
            }

            home.Members.Add(member);
        }

        return sets;
    }
}
