using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Features;

namespace TofCloud.Core.Tests.Alignment;

/// <summary>Peak lists taken through alignment and features, as the pipeline does.</summary>
internal sealed class AlignedDataset
{
    public AlignedDataset(IReadOnlyList<PeakList> spectra, AlignmentSettings settings = null)
        : this(spectra, Learn(spectra, settings ?? new AlignmentSettings()))
    {
    }

    public AlignedDataset(IReadOnlyList<PeakList> spectra, AlignmentModel model)
    {
        Spectra = spectra;
        Model = model;
        Alignments = [.. spectra.Select(Model.Align)];
        Peaks = [.. spectra.Select((spectrum, i) => Alignments[i].Apply(spectrum.Peaks))];
        Features = Census(Enumerable.Range(0, spectra.Count)).ToFeatures(new FeatureSettings());
    }

    public IReadOnlyList<PeakList> Spectra { get; }

    public AlignmentModel Model { get; }

    public SpectrumAlignment[] Alignments { get; }

    public AlignedPeak[][] Peaks { get; }

    public FeatureSet Features { get; }

    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[sorted.Length / 2] + sorted[(sorted.Length - 1) / 2]) / 2;
    }

    public static double Deviation(IReadOnlyCollection<double> values)
    {
        double mean = values.Average();
        return Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Count - 1));
    }

    public FeatureCensus Census(IEnumerable<int> spectra)
    {
        var census = new FeatureCensus(Model);
        foreach (int i in spectra)
        {
            census.Add(Spectra[i].Lab, Peaks[i]);
        }

        return census;
    }

    /// <summary>The peaks of each feature that a share of the spectra has.</summary>
    public (int Spectrum, int Peak)[][] Sightings(double minShare) =>
    [
        .. Peaks.SelectMany((peaks, s) => Features.Assign(peaks).Select((feature, i) => (Feature: feature, At: (s, i))))
            .GroupBy(entry => entry.Feature, entry => entry.At)
            .Where(feature => feature.Key >= 0 && feature.Count() >= minShare * Spectra.Count)
            .Select(feature => feature.ToArray()),
    ];

    /// <summary>The aligned peaks of each ion of a <see cref="Specimen"/>, in some of the spectra.</summary>
    public Dictionary<int, AlignedPeak[]> Ions(Range? range = null) => Enumerable.Range(0, Spectra.Count).Take(range ?? Range.All)
        .SelectMany(s => Peaks[s].Select((peak, i) => (Ion: (int)Spectra[s].Peaks[i].Area, Peak: peak)))
        .Where(entry => entry.Ion >= 0)
        .GroupBy(entry => entry.Ion, entry => entry.Peak)
        .ToDictionary(group => group.Key, group => group.ToArray());

    /// <summary>
    /// The median over the ions of their scatter, in peak widths. The noise of a <see cref="Specimen"/> alone gives about 0.013.
    /// </summary>
    public double ScatterInWidths(Range? range = null) =>
        Median(Ions(range).Values.Select(peaks => Deviation([.. peaks.Select(peak => peak.MzOrNs)]) / peaks.Average(peak => peak.Fwhm)));

    private static AlignmentModel Learn(IReadOnlyList<PeakList> spectra, AlignmentSettings settings)
    {
        int sampled = Math.Min(spectra.Count, AlignmentModel.SampleSize);
        return AlignmentModel.Fit([.. Enumerable.Range(0, sampled).Select(k => spectra[k * spectra.Count / sampled])], settings);
    }
}
