using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Aligning;

/// <summary>Learns the dataset's axis from a sample of its spectra, or takes it from the reference run.</summary>
internal static class LandmarkStep
{
    public static async Task RunAsync(RunContext context, CancellationToken cancellation)
    {
        RunModel model = context.Reference is { } reference
            ? await RunModel.ReadReferenceAsync(reference, "The reference run", cancellation)
            : await FitAsync(context, cancellation);
        await model.SaveAsync(context.Scratch, AlignmentPass.First.ModelName, cancellation);
    }

    public static async Task<PeakList[]> PeaksAsync(RunContext context, CatalogEntry[] entries, CancellationToken cancellation)
    {
        SpectrumResult?[] results = await StoredSpectra.ResultsAsync(context, entries, withTraces: false, cancellation);
        return [.. entries.Zip(results, (entry, result) => new PeakList(entry.Lab, result!.Peaks))];
    }

    public static async Task<RunModel> CalibrateAsync(
        RunContext context, AlignmentModel alignment, CatalogEntry[] sample, CancellationToken cancellation) =>
        new() { Alignment = alignment, Calibration = await RunCalibration.FitAsync(context, alignment, sample, cancellation) };

    private static async Task<RunModel> FitAsync(RunContext context, CancellationToken cancellation)
    {
        CatalogEntry[] sample = await context.Scratch.LoadListAsync<CatalogEntry>(ScratchNames.FitSample, cancellation);
        AlignmentSettings settings = (await context.SettingsAsync(cancellation)).Alignment;
        var alignment = AlignmentModel.Fit(await PeaksAsync(context, sample, cancellation), settings);
        return await CalibrateAsync(context, alignment, sample, cancellation);
    }
}
