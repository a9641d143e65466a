using System.Runtime.InteropServices;
using TofCloud.Core.Alignment;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Studies;

/// <summary>
/// The scatter of each feature's landmarks within each kind of sample. Where several kinds put different ions into one column,
/// only this is precision. It grows with the kinds and their landmarks, not with the spectra.
/// </summary>
/// <param name="isMassAxis">False when places are flight times, whose relative scatter is half that of m/z.</param>
internal sealed class KindScatter(bool isMassAxis)
{
    private readonly SortedDictionary<string, Dictionary<(int Kind, int Feature), KindTally>> byLab = new(StringComparer.Ordinal);

    public void Read(BinaryReader reader)
    {
        for (int labs = reader.ReadInt32(); labs > 0; labs--)
        {
            byLab.Add(reader.ReadString(), reader.ReadArray<KindTally>().ToDictionary(tally => (tally.Kind, tally.Feature)));
        }
    }

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(byLab.Count);
        foreach ((string lab, Dictionary<(int, int), KindTally> tallies) in byLab)
        {
            writer.Write(lab);
            writer.WriteArray<KindTally>([.. tallies.Values]);
        }
    }

    /// <param name="kind">-1 for an unaligned spectrum, which has no landmarks.</param>
    /// <param name="featureOfPeak">-1 for a peak in no feature.</param>
    public void Add(string lab, int kind, ReadOnlySpan<Peak> raw, ReadOnlySpan<AlignedPeak> aligned, ReadOnlySpan<int> featureOfPeak)
    {
        Dictionary<(int, int), KindTally> tallies = TalliesOf(lab);
        for (int i = 0; i < raw.Length; i++)
        {
            if (featureOfPeak[i] >= 0 && aligned[i].IsLandmark)
            {
                ref KindTally tally = ref TallyOf(tallies, kind, featureOfPeak[i]);
                tally.Aligned.Add(aligned[i].MzOrNs);
                tally.Raw.Add(isMassAxis ? raw[i].Mz : raw[i].TimeNs);
                tally.Snr.Add(raw[i].Snr);
            }
        }
    }

    public void Merge(KindScatter other)
    {
        foreach ((string lab, Dictionary<(int, int), KindTally> theirs) in other.byLab)
        {
            Merge(TalliesOf(lab), theirs);
        }
    }

    /// <summary>For each kind, in one laboratory or in all, the scatter and S/N of the features that it has.</summary>
    public FeatureQuality[][] Qualities(string? lab) =>
        [.. Pooled(lab).GroupBy(tally => tally.Kind, QualityOf).Select(kind => kind.ToArray())];

    /// <summary>Each feature's scatter within kinds, pooled. NaN when no kind has it twice.</summary>
    public double[] WithinKindPpm(int features)
    {
        var (squares, freedom) = (new double[features], new int[features]);
        foreach (KindTally tally in Pooled(lab: null))
        {
            squares[tally.Feature] += tally.Aligned.SumOfSquares * ToPpm(tally) * ToPpm(tally);
            freedom[tally.Feature] += tally.Aligned.Count - 1;
        }

        return [.. squares.Zip(freedom, (sum, count) => Math.Sqrt(sum / count))];
    }

    private static ref KindTally TallyOf(Dictionary<(int, int), KindTally> tallies, int kind, int feature)
    {
        ref KindTally tally = ref CollectionsMarshal.GetValueRefOrAddDefault(tallies, (kind, feature), out _);
        (tally.Kind, tally.Feature) = (kind, feature);
        return ref tally;
    }

    private static void Merge(Dictionary<(int, int), KindTally> ours, Dictionary<(int, int), KindTally> theirs)
    {
        foreach (KindTally more in theirs.Values)
        {
            ref KindTally tally = ref TallyOf(ours, more.Kind, more.Feature);
            tally.Aligned.Merge(more.Aligned);
            tally.Raw.Merge(more.Raw);
            tally.Snr.Merge(more.Snr);
        }
    }

    private IEnumerable<KindTally> Pooled(string? lab)
    {
        Dictionary<(int, int), KindTally> pooled = [];
        foreach (string name in byLab.Keys.Where(name => lab is null || name == lab))
        {
            Merge(pooled, byLab[name]);
        }

        return pooled.Values.OrderBy(tally => tally.Kind).ThenBy(tally => tally.Feature);
    }

    private FeatureQuality QualityOf(KindTally tally) => new(
        Spectra: tally.Aligned.Count,
        Aligned: tally.Aligned.Count,
        Labs: 0,
        CvPpm: tally.Aligned.Deviation * ToPpm(tally),
        RawCvPpm: tally.Raw.Deviation * ToPpm(tally),
        WithinLabPpm: double.NaN,
        BetweenLabPpm: double.NaN,
        PredictedPpm: double.NaN,
        MeanSnr: tally.Snr.Mean);

    private double ToPpm(in KindTally tally) => (isMassAxis ? 1e6 : 2e6) / tally.Aligned.Mean;

    private Dictionary<(int, int), KindTally> TalliesOf(string lab) =>
        byLab.TryGetValue(lab, out Dictionary<(int, int), KindTally>? tallies) ? tallies : byLab[lab] = [];

    private struct KindTally
    {
        public int Kind, Feature;
        public Moments Aligned, Raw, Snr;
    }
}
