using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Alignment.Recognising;
using TofCloud.Core.Alignment.Tracy2008;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment;

/// <summary>
/// Learns an <see cref="AlignmentModel"/> from a sample of a dataset, and from spectra of the kinds that the sample missed.
/// </summary>
internal sealed class LandmarkLearner
{
    private readonly AlignmentSettings settings;
    private readonly bool isMass;
    private readonly double gridStep, listWidthShare;
    private readonly List<Member> members;
    private readonly KindGathering gathering;

    /// <param name="sample">It may be empty, and its order does not matter.</param>
    public LandmarkLearner(IReadOnlyList<PeakList> sample, AlignmentSettings settings)
    {
        this.settings = settings;
        PeakList[] spectra = [.. sample.Where(spectrum => spectrum.Peaks.Length > 0)];
        List<Member> all = [.. spectra.Select(MemberOf)];
        listWidthShare = ListWidth.Learn(InCanonicalOrder(all), settings.MaxShift());
        all = listWidthShare > 0 ? [.. spectra.Select(MemberOf)] : all;

        isMass = all.Count == 0 || all.Exists(member => member.Peaks.IsMass);
        gridStep = Consensus.GridStep(all, isMass);
        members = InCanonicalOrder(all);
        gathering = new KindGathering(isMass, settings.MaxShift());
        if (settings.Method == AlignmentMethod.Weighted)
        {
            members.ForEach(member => gathering.Add(member));
        }
    }

    /// <inheritdoc cref="KindGathering.IsSpent"/>
    public bool IsSpent => gathering.IsSpent;

    /// <summary>Offers a spectrum from outside the sample, one that <see cref="SpectrumAlignment.WantsLandmarks"/>.</summary>
    /// <returns>How many spectra of its kind are now held, or 0 when it was not needed or there was no room.</returns>
    public int Offer(PeakList spectrum) =>
        gathering.Add(new Member(spectrum.Lab, FlightPeaks.Of(spectrum.Peaks).Widened(listWidthShare)) { IsLate = true });

    /// <summary>Call it once.</summary>
    public AlignmentModel ToModel(int threads = 1) => new()
    {
        IsMassAxis = isMass,
        Settings = settings,
        GridStep = gridStep,
        ListWidthShare = listWidthShare,
        MayMissKinds = gathering.MayMissKinds,
        Groups = new KindSorter(isMass, settings).Learn(gathering.LargestFirst(), threads),
        MasterLists = settings.Method == AlignmentMethod.Tracy2008 ? MasterLists.Learn(members, isMass, settings.MaxShift()) : null,
    };

    private Member MemberOf(PeakList spectrum) => new(spectrum.Lab, FlightPeaks.Of(spectrum.Peaks).Widened(listWidthShare));

    /// <summary>
    /// The first spectra found the groups, so calibrated ones with an ordinary number of peaks come first: the richest list is often
    /// a faulty one. Exact copies are dropped.
    /// </summary>
    private static List<Member> InCanonicalOrder(List<Member> members)
    {
        List<Member> sorted = members.FindAll(member => member.Signature.Count >= Signature.MinSize);

        // The quarter breaks ties between counts above and below the median.
        double usual = Robust.Median([.. sorted.ConvertAll(member => (double)member.Peaks.Count)]) + 0.25;
        sorted.Sort((a, b) => Compare(a.Peaks, b.Peaks) is not 0 and int order ? order : string.CompareOrdinal(a.Lab, b.Lab));
        var distinct = new List<Member>(sorted.Count);
        foreach (Member member in sorted)
        {
            if (distinct.Count == 0 || Compare(distinct[^1].Peaks, member.Peaks) != 0)
            {
                distinct.Add(member);
            }
        }

        return distinct;

        int Compare(FlightPeaks a, FlightPeaks b) =>
            a.IsMass != b.IsMass ? b.IsMass.CompareTo(a.IsMass)
            : a.Count != b.Count ? Math.Abs(a.Count - usual).CompareTo(Math.Abs(b.Count - usual))
            : a.Flights.AsSpan().SequenceCompareTo(b.Flights);
    }
}
