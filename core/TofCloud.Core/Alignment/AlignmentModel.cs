using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Alignment.Recognising;
using TofCloud.Core.Alignment.Tracy2008;

namespace TofCloud.Core.Alignment;

/// <summary>
/// The dataset's landmarks. It is published with a run as JSON, so that later spectra can be aligned to it.
/// </summary>
internal sealed class AlignmentModel
{
    /// <summary>The most spectra that <see cref="Fit"/> should be given.</summary>
    public const int SampleSize = 400;

    /// <summary>Landmarks that were learned from fewer spectra lack ions that a part of their kind has.</summary>
    private const int EnoughSpectra = 12;

    private Signature[]? signatures;

    /// <summary>False when no spectrum had a calibration, so that aligned places are flight times in ns.</summary>
    public required bool IsMassAxis { get; init; }

    /// <summary>Those that the model was fitted with, which later spectra must be aligned with too.</summary>
    public required AlignmentSettings Settings { get; init; }

    /// <summary>A length on the <see cref="FlightAxis"/> that is small beside the narrowest peaks.</summary>
    public required double GridStep { get; init; }

    /// <summary>The least peak width of a centroided list, as a share of the flight time. At 0 each list keeps its own guess.</summary>
    public double ListWidthShare { get; init; }

    /// <summary>Whether the dataset had more kinds of sample than one run can search.</summary>
    public bool MayMissKinds { get; init; }

    /// <summary>One for each kind of sample.</summary>
    public required LandmarkGroup[] Groups { get; init; }

    /// <summary>Takes the place of <see cref="Groups"/> under <see cref="AlignmentMethod.Tracy2008"/>.</summary>
    public MasterLists? MasterLists { get; init; }

    // Threads that race here compute the same value.
    private Signature[] Signatures => signatures ??= Array.ConvertAll(Groups, group => group.ToSignature(IsMassAxis));

    /// <summary>Learns the landmarks from a sample of the dataset, which may be empty. Its order does not matter.</summary>
    public static AlignmentModel Fit(IReadOnlyList<PeakList> sample, AlignmentSettings settings, int threads = 1) =>
        new LandmarkLearner(sample, settings).ToModel(threads);

    /// <summary>Whether it has kinds with replicates that another lacks, or has learned rare kinds from more spectra.</summary>
    public bool KnowsMoreThan(AlignmentModel other)
    {
        static int Replicates(LandmarkGroup kind) => Math.Min(kind.Spectra, EnoughSpectra) - 1;
        return Groups.Sum(Replicates) > other.Groups.Sum(Replicates);
    }

    /// <summary>Aligns one spectrum, in the sample or not, of a known laboratory or not. Pure and thread-safe.</summary>
    public SpectrumAlignment Align(PeakList spectrum)
    {
        FlightPeaks peaks = FlightPeaks.Of(spectrum.Peaks).Widened(ListWidthShare);
        var verdict = new AlignmentVerdict(spectrum, peaks, IsMassAxis, ListWidthShare);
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
        var fitter = new SpectrumFitter(Settings.MaxDegree);
        if (found < 0 || IsOnlySourceOf(Groups[found], peaks) || !fitter.TryFit(peaks, Groups[found], capture.Correction))
        {
            return verdict.Unaligned(signature.Count, MayMissKinds) with { WantsLandmarks = signature.Count >= Signature.MinSize };
        }

        return verdict.Aligned(Groups[found], fitter.Matches, fitter.Fit) with
        {
            Kind = found,
            WantsLandmarks = capture.Share < KindGathering.SameKindShare || Groups[found].Spectra < EnoughSpectra,
        };
    }

    /// <summary>A spectrum without relatives is kept as a group, for later ones to be aligned to. It is no evidence for itself.</summary>
    private static bool IsOnlySourceOf(LandmarkGroup group, FlightPeaks peaks) =>
        group.Spectra == 1 && group.Flights.AsSpan().SequenceEqual(peaks.Flights);
}
