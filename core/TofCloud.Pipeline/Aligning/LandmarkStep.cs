using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Spectra;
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

    /// <param name="sample">Spectra of the main mode.</param>
    public static async Task<RunModel> CalibrateAsync(
        RunContext context, RunModel model, CatalogEntry[] sample, CancellationToken cancellation) =>
        model with { Calibration = await RunCalibration.FitAsync(context, model, sample, cancellation) };

    private static async Task<RunModel> FitAsync(RunContext context, CancellationToken cancellation)
    {
        CatalogEntry[] sample = await context.Scratch.LoadListAsync<CatalogEntry>(ScratchNames.FitSample, cancellation);
        AlignmentSettings settings = (await context.SettingsAsync(cancellation)).Alignment;
        ILookup<IonMode, CatalogEntry> byMode = sample.ToLookup(entry => entry.Mode);
        List<ModeLandmarks> modes = [];
        foreach (IonMode mode in byMode.OrderByDescending(same => same.Count()).ThenBy(same => same.Key).Select(same => same.Key)
            .DefaultIfEmpty())
        {
            PeakList[] peaks = await PeaksAsync(context, [.. byMode[mode]], cancellation);
            modes.Add(new ModeLandmarks(mode, AlignmentModel.Fit(peaks, settings, context.Threads ?? 1)));
        }

        (IonMode main, AlignmentModel alignment) = modes[0];
        IonMode stated = sample.Aggregate(default(IonMode), (all, entry) => all | entry.StatedMode);
        ModeLandmarks[] others = [.. modes.Skip(1).Where(other => other.Alignment.IsMassAxis == alignment.IsMassAxis)];
        var model = new RunModel { Alignment = alignment, Modes = new DatasetModes(main, stated, others) };
        return await CalibrateAsync(context, model, [.. byMode[main]], cancellation);
    }
}
