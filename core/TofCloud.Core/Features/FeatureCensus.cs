using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Clustering;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Features;

/// <summary>Where the aligned peaks of many spectra fall. Its size does not grow with the number of spectra.</summary>
internal sealed class FeatureCensus : IStorable<FeatureCensus>
{
    /// <summary>Noise does not reach this signal-to-noise ratio.</summary>
    private const float ClearSnr = 10;

    private readonly bool isMass;
    private readonly PeakHistogram histogram;
    private long spectra;
    private CountedPeak[] buffer = [];

    public FeatureCensus(AlignmentModel model)
        : this(model.IsMassAxis, 0, new PeakHistogram(model.GridStep))
    {
    }

    private FeatureCensus(bool isMass, long spectra, PeakHistogram histogram) =>
        (this.isMass, this.spectra, this.histogram) = (isMass, spectra, histogram);

    public static FeatureCensus ReadFrom(BinaryReader reader) =>
        new(reader.ReadBoolean(), reader.ReadInt64(), PeakHistogram.ReadFrom(reader));

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(isMass);
        writer.Write(spectra);
        histogram.WriteTo(writer);
    }

    /// <summary>Counts one spectrum, aligned or not.</summary>
    public void Add(ReadOnlySpan<AlignedPeak> peaks)
    {
        buffer = buffer.Length >= peaks.Length ? buffer : new CountedPeak[2 * peaks.Length];
        int count = 0;
        foreach (AlignedPeak peak in peaks)
        {
            if (double.IsFinite(peak.MzOrNs) && peak.Fwhm > 0)
            {
                double place = FlightAxis.FromMzOrNs(peak.MzOrNs, isMass), unit = 1 / FlightAxis.DaOrNsPerUnit(place, isMass);

                // Whoever made a centroided list, which has no ratio, has already judged its peaks.
                bool isClear = !(peak.Snr < ClearSnr);
                buffer[count++] = new CountedPeak(place, peak.Fwhm * unit, peak.Sigma > 0 ? peak.Sigma * unit : 0, isClear);
            }
        }

        histogram.Add(buffer.AsSpan(0, count));
        spectra += count > 0 ? 1 : 0;
    }

    public void Merge(FeatureCensus other)
    {
        histogram.Merge(other.histogram);
        spectra += other.spectra;
    }

    public FeatureSet ToFeatures(FeatureSettings settings)
    {
        PeakCluster[] cells = histogram.ToCells();
        var support = new FeatureSupport(cells, spectra);
        List<PeakCluster> kept = PeakClustering.Find(cells)
            .FindAll(cluster => settings.MinShare is { } share ? cluster.Count >= share * spectra : support.IsBeyondNoise(cluster));
        return new FeatureSet(
            [.. kept.ConvertAll(cluster => FlightAxis.ToMzOrNs(cluster.Flight, isMass))],
            [.. kept.ConvertAll(cluster => cluster.Width * FlightAxis.DaOrNsPerUnit(cluster.Flight, isMass))]);
    }
}
