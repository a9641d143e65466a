using TofCloud.Core.Alignment;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Queries;

/// <summary>The highest peak that a feature has in one spectrum. NaN stands for unknown.</summary>
internal readonly record struct CellPeak(int Feature, double Mz, float MzSigma, float Snr);

/// <param name="Values">Its row of the matrix; NaN for null.</param>
internal sealed record SpectrumCells(string Path, string Lab, string Sample, float[] Values, bool[] IsDetected, CellPeak[] Peaks);

/// <summary>
/// The cells of up to 200 spectra. The compact layout publishes each chunk as a blob, so these bytes are a stored format,
/// which every later release must read.
/// </summary>
internal sealed record CellChunk(string[] Features, SpectrumCells[] Spectra) : IStorable<CellChunk>
{
    public static async Task<CellChunk> OfAsync(RunContext context, int chunk, CancellationToken cancellation)
    {
        RunModel model = await RunModel.CompleteAsync(context, cancellation);
        Dictionary<string, PeakRows> peaks = (await context.Scratch.LoadListAsync<PeakRows>(ScratchNames.PeakRows(chunk), cancellation))
            .ToDictionary(spectrum => spectrum.Path, StringComparer.Ordinal);
        SpectrumCells CellsOf(MatrixRow row) => new(
            row.Path, row.Lab, row.Sample, row.Values, row.IsDetected, PeaksOf(peaks.GetValueOrDefault(row.Path), model.HasMasses));
        return new(model.FeatureNames, Array.ConvertAll(await MatrixRow.NormalisedAsync(context, model, chunk, cancellation), CellsOf));
    }

    public static CellChunk ReadFrom(BinaryReader reader) => new(reader.ReadTexts(), reader.ReadList(from => new SpectrumCells(
        from.ReadString(),
        from.ReadString(),
        from.ReadString(),
        from.ReadArray<float>(),
        from.ReadArray<bool>(),
        from.ReadList(peak => new CellPeak(peak.ReadInt32(), peak.ReadDouble(), peak.ReadSingle(), peak.ReadSingle())))));

    public void WriteTo(BinaryWriter writer)
    {
        writer.WriteTexts(Features);
        writer.WriteList(Spectra, (spectrum, to) =>
        {
            Array.ForEach([spectrum.Path, spectrum.Lab, spectrum.Sample], to.Write);
            to.WriteArray<float>(spectrum.Values);
            to.WriteArray<bool>(spectrum.IsDetected);
            to.WriteList(spectrum.Peaks, (peak, _) =>
            {
                to.Write(peak.Feature);
                to.Write(peak.Mz);
                to.Write(peak.MzSigma);
                to.Write(peak.Snr);
            });
        });
    }

    /// <summary>The cells that are not null.</summary>
    public Measurement[] CellsOf(SpectrumCells spectrum) =>
        [.. Features.Select((_, feature) => CellOf(spectrum, feature)).OfType<Measurement>()];

    public Measurement? CellOf(SpectrumCells spectrum, int feature)
    {
        if (!float.IsFinite(spectrum.Values[feature]))
        {
            return null;
        }

        CellPeak peak = spectrum.Peaks.FirstOrDefault(found => found.Feature == feature, new(feature, double.NaN, float.NaN, float.NaN));
        static double? Known(float value) => float.IsFinite(value) ? ParquetRows.Widen(value) : null;
        return new Measurement(
            Features[feature],
            ParquetRows.Widen(spectrum.Values[feature]),
            spectrum.IsDetected[feature],
            double.IsFinite(peak.Mz) ? peak.Mz : null,
            Known(peak.MzSigma),
            Known(peak.Snr));
    }

    private static CellPeak[] PeaksOf(PeakRows? peaks, bool hasMasses) =>
    [
        .. from peak in (peaks?.Features ?? []).Index()
           where peak.Item >= 0
           group peak.Index by peak.Item into feature
           let highest = feature.MaxBy(index => peaks!.Raw[index].Height)
           let aligned = hasMasses ? peaks!.Aligned[highest] : new AlignedPeak(double.NaN, float.NaN, float.NaN, float.NaN)
           select new CellPeak(feature.Key, aligned.MzOrNs, aligned.Sigma, peaks!.Raw[highest].Snr),
    ];
}
