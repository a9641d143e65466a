using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Alignment.Recognising;
using TofCloud.Core.Alignment.Tracy2008;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment;

/// <summary>
/// The dataset's landmarks. It is published with a run as JSON, so that later spectra can be aligned to it.
/// </summary>
internal sealed class AlignmentModel
{
    /// <summary>The most spectra that <see cref="Fit"/> should be given.</summary>
    public const int SampleSize = 400;

    private Signature[]? signatures;

    /// <summary>False when no spectrum had a calibration, so that aligned places are flight times in ns.</summary>
    public required bool IsMassAxis { get; init; }

    /// <summary>Those that the model was fitted with, which later spectra must be aligned with too.</summary>
    public required AlignmentSettings Settings { get; init; }

    /// <summary>A length on the <see cref="FlightAxis"/> that is small beside the narrowest peaks.</summary>
    public required double GridStep { get; init; }

    /// <summary>One for each kind of sample.</summary>
    public required LandmarkGroup[] Groups { get; init; }

    /// <summary>Takes the place of <see cref="Groups"/> under <see cref="AlignmentMethod.Tracy2008"/>.</summary>
    public MasterLists? MasterLists { get; init; }

    // Threads that race here compute the same value.
    private Signature[] Signatures => signatures ??= Array.ConvertAll(Groups, group => group.ToSignature(IsMassAxis));

    /// <summary>Learns the landmarks from a sample of the dataset, which may be empty. Its order does not matter.</summary>
    public static AlignmentModel Fit(IReadOnlyList<PeakList> sample, AlignmentSettings settings)
    {
        var members = new List<Member>();
        foreach (PeakList spectrum in sample)
        {
            if (spectrum.Peaks.Length > 0)
            {
                members.Add(new Member(spectrum.Lab, FlightPeaks.Of(spectrum.Peaks)));
            }
        }

        bool isMass = members.Count == 0 || members.Exists(member => member.Peaks.IsMass);
        double gridStep = Consensus.GridStep(members, isMass);
        members = InCanonicalOrder(members);
        return new AlignmentModel
        {
            IsMassAxis = isMass,
            Settings = settings,
            GridStep = gridStep,
            Groups = settings.Method == AlignmentMethod.Weighted ? new KindSorter(isMass, settings).Learn(members) : [],
            MasterLists = settings.Method == AlignmentMethod.Tracy2008 ? MasterLists.Learn(members, isMass, settings.MaxShift()) : null,
        };
    }

    /// <summary>Aligns one spectrum, in the sample or not, of a known laboratory or not. Pure and thread-safe.</summary>
    public SpectrumAlignment Align(PeakList spectrum)
    {
        var peaks = FlightPeaks.Of(spectrum.Peaks);
        var verdict = new AlignmentVerdict(spectrum, peaks, IsMassAxis);
        if (Settings.Method == AlignmentMethod.None)
        {
            return verdict.NotAttempted();
        }

        var signature = Signature.Of(peaks);
        if (MasterLists is { } lists)
        {
            return lists.Isolated.Flights.Length < Signature.MinSize ? verdict.WithoutIsolatedPeaks()
                : lists.Fit(spectrum.Lab, peaks, IsMassAxis, Settings.MaxShift()) is var (matches, fit)
                    ? verdict.Aligned(lists.Isolated, matches, fit)
                : verdict.Unaligned(signature.Count);
        }

        AxisRelation relation = Recognition.Relation(peaks.IsMass, IsMassAxis);
        (int found, Capture capture) = Recognition.Best(signature, Signatures, relation, Settings.MaxShift());
        if (found < 0 || IsOnlySourceOf(Groups[found], peaks))
        {
            return verdict.Unaligned(signature.Count);
        }

        var fitter = new SpectrumFitter(Settings.MaxDegree);
        return fitter.TryFit(peaks, Groups[found], capture.Correction)
            ? verdict.Aligned(Groups[found], fitter.Matches, fitter.Fit)
            : verdict.Unaligned(signature.Count);
    }

    /// <summary>A spectrum without relatives is kept as a group, for later ones to be aligned to. It is no evidence for itself.</summary>
    private static bool IsOnlySourceOf(LandmarkGroup group, FlightPeaks peaks) =>
        group.Spectra == 1 && group.Flights.AsSpan().SequenceEqual(peaks.Flights);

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
