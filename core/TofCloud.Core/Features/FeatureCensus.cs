using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Clustering;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Features;

/// <summary>Where the aligned peaks of many spectra fall. Its size does not grow with the number of spectra.</summary>
internal sealed class FeatureCensus : IStorable<FeatureCensus>
{
    private readonly bool isMass;
    private readonly PeakHistogram histogram;
    private readonly BroadestWidths widths;
    private long spectra;
    private CountedPeak[] buffer = [];

    public FeatureCensus(AlignmentModel model)
        : this(model.IsMassAxis, 0, new PeakHistogram(model.GridStep), new BroadestWidths())
    {
    }

    private FeatureCensus(bool isMass, long spectra, PeakHistogram histogram, BroadestWidths widths) =>
        (this.isMass, this.spectra, this.histogram, this.widths) = (isMass, spectra, histogram, widths);

    public static FeatureCensus ReadFrom(BinaryReader reader) =>
        new(reader.ReadBoolean(), reader.ReadInt64(), PeakHistogram.ReadFrom(reader), BroadestWidths.ReadFrom(reader));

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(isMass);
        writer.Write(spectra);
        histogram.WriteTo(writer);
        widths.WriteTo(writer);
    }

    /// <summary>Counts one spectrum, aligned or not.</summary>
    public void Add(string lab, ReadOnlySpan<AlignedPeak> peaks)
    {
        buffer = buffer.Length >= peaks.Length ? buffer : new CountedPeak[2 * peaks.Length];
        bool tellsWidths = false;
        int count = 0;
        foreach (AlignedPeak peak in peaks)
        {
            double flight = FlightAxis.FromMzOrNs(peak.IonMzOrNs, isMass), unit = 1 / FlightAxis.DaOrNsPerUnit(flight, isMass);
            if (!(double.IsFinite(flight) && peak.Fwhm > 0))
            {
                continue;
            }

            double width = peak.Fwhm * unit, sigma = peak.Sigma > 0 ? peak.Sigma * unit : 0;
            buffer[count++] = new CountedPeak(flight, width, sigma, peak.IsClear, peak.Strength, peak.ToLandmark * unit);

            // A blank or a failed spot says nothing about its instrument. A centroided list, which has no ratio, has a guessed width.
            tellsWidths |= peak.IsLandmark && !float.IsNaN(peak.Snr);
        }

        if (tellsWidths)
        {
            widths.Add(lab, buffer.AsSpan(0, count));
        }

        histogram.Add(buffer.AsSpan(0, count));
        spectra += count > 0 ? 1 : 0;
    }

    public void Merge(FeatureCensus other)
    {
        histogram.Merge(other.histogram);
        widths.Merge(other.widths);
        spectra += other.spectra;
    }

    public FeatureSet ToFeatures(FeatureSettings settings)
    {
        // A landmark is an ion already. The other peaks must pile up beyond chance, unless the user has said what counts.
        PeakCluster[] landmarks = histogram.ToCells(ofLandmarks: true), others = histogram.ToCells(ofLandmarks: false);
        var support = new FeatureSupport(others, spectra);
        List<PeakCluster> piles = PeakClustering.Find(others).FindAll(pile => settings.MinShare is not null || support.IsBeyondNoise(pile));

        PeakCluster[] ions = [.. landmarks.Concat(piles).OrderBy(ion => ion.Flight)];
        var chooser = new ColumnChooser(ions, new MeanSpectrum(landmarks.Concat(others)), widths.ToCurve(), spectra);
        List<ChosenColumn> columns = chooser.Choose().FindAll(column => column.Peaks.Count >= (settings.MinShare ?? 0) * spectra);

        double[] Lengths(Func<ChosenColumn, double> onFlightAxis) =>
            [.. columns.Select(column => onFlightAxis(column) * FlightAxis.DaOrNsPerUnit(column.Flight, isMass))];
        double[] places = [.. columns.Select(column => FlightAxis.ToMzOrNs(column.Flight, isMass))];
        return new FeatureSet(places, Lengths(column => column.Peaks.Width))
        {
            BroadestFwhms = Lengths(column => Math.Max(column.Broadest, column.Peaks.Width)),
        };
    }
}
