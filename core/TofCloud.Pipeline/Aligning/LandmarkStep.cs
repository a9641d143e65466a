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
        await model.SaveAsync(context.Scratch, ScratchNames.AxisModel, cancellation);
    }

    private static async Task<RunModel> FitAsync(RunContext context, CancellationToken cancellation)
    {
        CatalogEntry[] entries = await context.Scratch.LoadListAsync<CatalogEntry>(ScratchNames.FitSample, cancellation);
        SpectrumResult?[] results = await StoredSpectra.ResultsAsync(context, entries, withTraces: false, cancellation);
        IEnumerable<PeakList> lists = entries.Zip(results, (entry, result) => new PeakList(entry.Lab, result!.Peaks));
        PeakList[] sample = [.. lists.Where(list => list.Peaks.Length > 0)];
        var alignment = AlignmentModel.Fit(sample, (await context.SettingsAsync(cancellation)).Alignment);
        return new RunModel { Alignment = alignment, Calibration = await RunCalibration.FitAsync(context, alignment, cancellation) };
    }
}
