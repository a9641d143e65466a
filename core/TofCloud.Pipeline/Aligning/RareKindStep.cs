using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Aligning;

/// <summary>
/// Looks for replicates among the spectra that the sample's landmarks served poorly, and learns the landmarks again with them.
/// </summary>
internal static class RareKindStep
{
    /// <summary>Calibration needs a few spectra of each kind, to carry the standards' law over to it.</summary>
    private const int CalibrationWitnesses = 3;

    /// <summary>Whether the run learns its landmarks from a sample that is less than the dataset.</summary>
    public static async Task<bool> IsNeededAsync(RunContext context, CancellationToken cancellation) =>
        context.Reference is null && (await context.CatalogAsync(cancellation)).Surveys > AlignmentModel.SampleSize;

    public static async Task RunAsync(RunContext context, CancellationToken cancellation)
    {
        RunModel? model = await IsNeededAsync(context, cancellation) ? await RelearnAsync(context, cancellation) : null;
        if (model is not null)
        {
            await model.SaveAsync(context.Scratch, AlignmentPass.Second.ModelName, cancellation);
        }

        await context.Scratch.SaveAsync(AlignmentPass.LastName, model is null ? AlignmentPass.First : AlignmentPass.Second, cancellation);
    }

    /// <returns>Null when the first landmarks stand.</returns>
    private static async Task<RunModel?> RelearnAsync(RunContext context, CancellationToken cancellation)
    {
        RunModel model = await AlignmentPass.First.ModelAsync(context, cancellation);
        AlignmentModel first = model.Alignment;
        CatalogEntry[] sample = await context.Scratch.LoadListAsync<CatalogEntry>(ScratchNames.FitSample, cancellation);
        sample = Array.FindAll(sample, model.IsInMainMode);
        HashSet<string> sampled = new(sample.Select(entry => entry.Path), StringComparer.Ordinal);
        LandmarkLearner? learner = null;
        List<CatalogEntry> witnesses = [.. sample];
        int[] chunks = [.. FitSample.InSpreadOrder((await context.CatalogAsync(cancellation)).Chunks)];
        Task<CatalogEntry[]> LoadAsync(int turn) =>
            context.Scratch.LoadListAsync<CatalogEntry>(ScratchNames.WantingLandmarks(chunks[turn]), cancellation);
        await foreach (CatalogEntry[] all in context.InOrderAsync(chunks.Length, LoadAsync).TakeWhile(_ => learner?.IsSpent != true))
        {
            CatalogEntry[] wanting = Array.FindAll(all, entry => !sampled.Contains(entry.Path));
            foreach ((CatalogEntry entry, PeakList peaks) in wanting.Zip(await LandmarkStep.PeaksAsync(context, wanting, cancellation)))
            {
                learner ??= new LandmarkLearner(await LandmarkStep.PeaksAsync(context, sample, cancellation), first.Settings);
                if (learner.Offer(peaks) is > 1 and <= 1 + CalibrationWitnesses)
                {
                    witnesses.Add(entry);
                }
            }
        }

        return learner?.ToModel(context.Threads ?? 1) is { } second && second.KnowsMoreThan(first)
            ? await LandmarkStep.CalibrateAsync(context, model with { Alignment = second }, [.. witnesses], cancellation)
            : null;
    }
}
