using TofCloud.Core.Alignment;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Queries;

/// <summary>One cell of the matrix, with the peak behind it where one was fitted.</summary>
/// <param name="Intensity">The value in the matrix.</param>
internal sealed record Measurement(string Feature, double Intensity, bool Detected, double? Mz, double? MzSigma, double? Snr)
{
    public static readonly string[] Columns = ["feature", "path", "lab", "sample", "intensity", "detected", "mz", "mz_sigma", "snr"];

    /// <summary>The spectra of one chunk, each with its cells that are not null.</summary>
    public static async Task<List<(MatrixRow Spectrum, Measurement[] Cells)>> OfChunkAsync(
        RunContext context, int chunk, CancellationToken cancellation)
    {
        RunModel model = await RunModel.CompleteAsync(context, cancellation);
        Dictionary<string, PeakRows> peaks = (await context.Scratch.LoadListAsync<PeakRows>(ScratchNames.PeakRows(chunk), cancellation))
            .ToDictionary(spectrum => spectrum.Path, StringComparer.Ordinal);
        List<(MatrixRow, Measurement[])> spectra = [];
        foreach (MatrixRow row in await MatrixRow.NormalisedAsync(context, model, chunk, cancellation))
        {
            spectra.Add((row, [.. CellsOf(row, peaks.GetValueOrDefault(row.Path), model)]));
        }

        return spectra;
    }

    private static IEnumerable<Measurement> CellsOf(MatrixRow row, PeakRows? peaks, RunModel model)
    {
        ILookup<int, int> peaksByFeature = (peaks?.Features ?? []).Index().ToLookup(peak => peak.Item, peak => peak.Index);
        foreach ((int feature, float value) in row.Values.Index().Where(cell => float.IsFinite(cell.Item)))
        {
            var cell = new Measurement(model.FeatureNames[feature], ParquetRows.Widen(value), row.IsDetected[feature], null, null, null);
            if (peaksByFeature.Contains(feature))
            {
                int peak = peaksByFeature[feature].MaxBy(index => peaks!.Raw[index].Height);
                AlignedPeak aligned = peaks!.Aligned[peak];
                cell = cell with { Snr = Known(ParquetRows.Widen(peaks.Raw[peak].Snr)) };
                cell = model.HasMasses ? cell with { Mz = Known(aligned.MzOrNs), MzSigma = Known(ParquetRows.Widen(aligned.Sigma)) } : cell;
            }

            yield return cell;
        }
    }

    private static double? Known(double value) => double.IsFinite(value) ? value : null;
}
