using System.Runtime.InteropServices;
using TofCloud.Core.Alignment;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Studies;

/// <summary>How precisely one feature was measured. Scatter is one standard deviation, in ppm of m/z; NaN when unknown.</summary>
/// <param name="Aligned">Of its spectra, those that the scatter rests on.</param>
/// <param name="RawCvPpm">Under the files' own calibrations.</param>
/// <param name="WithinLabPpm">Pooled over the laboratories.</param>
/// <param name="BetweenLabPpm">Of the laboratories' means.</param>
/// <param name="PredictedPpm">The root mean square of the peaks' own uncertainties.</param>
internal sealed record FeatureQuality(
    int Spectra, int Aligned, int Labs,
    double CvPpm, double RawCvPpm, double WithinLabPpm, double BetweenLabPpm, double PredictedPpm, double MeanSnr);

/// <summary>The scatter of each feature's peaks, by laboratory. Mergeable, and of a size that does not grow with the spectra.</summary>
/// <param name="isMassAxis">False when places are flight times, whose relative scatter is half that of m/z.</param>
internal sealed class FeatureStatistics(int features, bool isMassAxis) : IStorable<FeatureStatistics>
{
    private const int MostKeyFeatures = 30;
    private const int FewestSpectraForScatter = 3;

    // Where each species has a folder, there are hundreds of laboratories, and each has few of the features.
    private readonly SortedDictionary<string, Dictionary<int, Tally>> byLab = new(StringComparer.Ordinal);

    public KindScatter Kinds { get; } = new(isMassAxis);

    public static FeatureStatistics ReadFrom(BinaryReader reader)
    {
        var statistics = new FeatureStatistics(reader.ReadInt32(), reader.ReadBoolean());
        for (int labs = reader.ReadInt32(); labs > 0; labs--)
        {
            statistics.byLab.Add(reader.ReadString(), reader.ReadArray<int>().Zip(reader.ReadArray<Tally>()).ToDictionary());
        }

        statistics.Kinds.Read(reader);
        return statistics;
    }

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(features);
        writer.Write(isMassAxis);
        writer.Write(byLab.Count);
        foreach ((string lab, Dictionary<int, Tally> tallies) in byLab)
        {
            writer.Write(lab);
            writer.WriteArray<int>([.. tallies.Keys]);
            writer.WriteArray<Tally>([.. tallies.Values]);
        }

        Kinds.WriteTo(writer);
    }

    /// <param name="featureOfPeak">-1 for a peak in no feature.</param>
    /// <param name="isAligned">An unaligned spectrum's peaks are counted, but say nothing about precision: they may meet a
    /// feature by chance.</param>
    public void Add(string lab, bool isAligned, ReadOnlySpan<Peak> raw, ReadOnlySpan<AlignedPeak> aligned, ReadOnlySpan<int> featureOfPeak)
    {
        Dictionary<int, Tally> tallies = TalliesOf(lab);
        for (int i = 0; i < raw.Length; i++)
        {
            if (featureOfPeak[i] >= 0)
            {
                ref Tally tally = ref CollectionsMarshal.GetValueRefOrAddDefault(tallies, featureOfPeak[i], out _);
                tally.Spectra++;
                tally.Snr.Add(raw[i].Snr);
                if (isAligned)
                {
                    tally.Aligned.Add(aligned[i].MzOrNs);
                    tally.Raw.Add(isMassAxis ? raw[i].Mz : raw[i].TimeNs);
                    tally.Variance.Add(aligned[i].Sigma * (double)aligned[i].Sigma);
                }
            }
        }
    }

    public void Merge(FeatureStatistics other)
    {
        foreach ((string lab, Dictionary<int, Tally> theirs) in other.byLab)
        {
            Dictionary<int, Tally> ours = TalliesOf(lab);
            foreach ((int feature, Tally more) in theirs)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(ours, feature, out _).Merge(more);
            }
        }

        Kinds.Merge(other.Kinds);
    }

    /// <summary>The quality of every feature, in one laboratory or in all.</summary>
    public FeatureQuality[] Qualities(string? lab = null)
    {
        ILookup<int, Tally> byFeature = byLab.Where(pair => lab is null || pair.Key == lab)
            .SelectMany(pair => pair.Value)
            .ToLookup(pair => pair.Key, pair => pair.Value);
        return [.. Enumerable.Range(0, features).Select(feature => QualityOf(byFeature[feature]))];
    }

    /// <summary>
    /// The features that a verdict rests on: the strongest of those found in at least half as many spectra as the commonest.
    /// </summary>
    public static FeatureQuality[] KeyFeatures(FeatureQuality[] qualities)
    {
        int needed = Math.Max(FewestSpectraForScatter, (qualities.Select(quality => quality.Aligned).DefaultIfEmpty().Max() + 1) / 2);
        IEnumerable<FeatureQuality> common = qualities.Where(quality => quality.Aligned >= needed);

        // Centroided lists have no S/N, and their commonest peaks are their strongest.
        return [.. common.OrderByDescending(quality => (quality.MeanSnr, quality.Aligned)).Take(MostKeyFeatures)];
    }

    /// <summary>
    /// The key features of one laboratory or of all. With several kinds of sample each kind has its own, measured on its own spectra,
    /// and gives as many of them as its size warrants.
    /// </summary>
    public FeatureQuality[] KeyFeaturesOf(string? lab = null)
    {
        FeatureQuality[][] kinds = Kinds.Qualities(lab);
        if (kinds.Length < 2)
        {
            return KeyFeatures(Qualities(lab));
        }

        double largest = kinds.Max(SpectraOf);
        return [.. kinds.SelectMany(kind => Spread(KeyFeatures(kind), SpectraOf(kind) / largest))];

        static int SpectraOf(FeatureQuality[] kind) => kind.Max(quality => quality.Aligned);

        static IEnumerable<FeatureQuality> Spread(FeatureQuality[] all, double share)
        {
            int count = (int)Math.Ceiling(share * all.Length);
            return Enumerable.Range(0, count).Select(k => all[((2 * k) + 1) * all.Length / (2 * count)]);
        }
    }

    private FeatureQuality QualityOf(IEnumerable<Tally> labs)
    {
        Tally all = default;
        Moments labMeans = default;
        double squaresWithin = 0;
        foreach (Tally lab in labs)
        {
            all.Merge(lab);
            labMeans.Add(lab.Aligned.Mean);
            squaresWithin += lab.Aligned.SumOfSquares;
        }

        int freedom = all.Aligned.Count - labMeans.Count;
        double toPpm = (isMassAxis ? 1e6 : 2e6) / all.Aligned.Mean;
        return new FeatureQuality(
            all.Spectra,
            all.Aligned.Count,
            labs.Count(),
            all.Aligned.Deviation * toPpm,
            all.Raw.Deviation * toPpm,
            freedom > 0 ? Math.Sqrt(squaresWithin / freedom) * toPpm : double.NaN,
            labMeans.Deviation * toPpm,
            Math.Sqrt(all.Variance.Mean) * toPpm,
            all.Snr.Mean);
    }

    private Dictionary<int, Tally> TalliesOf(string lab) =>
        byLab.TryGetValue(lab, out Dictionary<int, Tally>? tallies) ? tallies : byLab[lab] = [];

    private struct Tally
    {
        public int Spectra;
        public Moments Aligned;
        public Moments Raw;
        public Moments Variance;
        public Moments Snr;

        public void Merge(in Tally other)
        {
            Spectra += other.Spectra;
            Aligned.Merge(other.Aligned);
            Raw.Merge(other.Raw);
            Variance.Merge(other.Variance);
            Snr.Merge(other.Snr);
        }
    }
}
