using TofCloud.Core.Intensities;
using TofCloud.Core.Numerics;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Summarising;

/// <summary>The corrections of intensity that depend on the whole dataset. Each streams the matrix, and only when asked for.</summary>
internal static class IntensityModels
{
    private const int MostQuotientRows = 1000;
    private const int MostResponseRows = 400;

    /// <summary>Adds what the settings need. What a reference run settled stays, so that new rows mean what its rows meant.</summary>
    public static async Task<RunModel> CompleteAsync(
        RunContext context, RunModel model, List<string> warnings, CancellationToken cancellation)
    {
        MatrixSettings settings = (await context.SettingsAsync(cancellation)).Matrix;
        model = settings.Normalisation switch
        {
            Normalisation.Pqn when model.QuotientReference is null =>
                model with { QuotientReference = await QuotientsAsync(context, model, cancellation) },
            Normalisation.Response when model.Response is null =>
                model with { Response = await ResponseAsync(context, model, cancellation) },
            _ => model,
        };
        bool compares = (await context.SettingsAsync(cancellation)).Comparison.Column is not null;
        if (settings.CombineReplicates || compares)
        {
            string means = !compares ? "matrix_by_sample"
                : settings.CombineReplicates ? "The comparison, like matrix_by_sample,"
                : "The comparison";
            await NoteFailedReplicatesAsync(context, means, warnings, cancellation);
        }

        return model with { LabEffects = await LabEffectsFit.SettleAsync(context, model, warnings, cancellation) };
    }

    private static async Task<float[]> QuotientsAsync(RunContext context, RunModel model, CancellationToken cancellation)
    {
        static float[] DetectedShares(MatrixRow row) =>
            [.. row.Values.Select((area, i) => row.IsDetected[i] ? (float)(area / row.TotalIntensity) : float.NaN)];
        List<MatrixRow> sample = await EvenSampleAsync(context, MostQuotientRows, cancellation);
        return Normaliser.QuotientReference(sample.ConvertAll(DetectedShares), model.FeatureNames.Length);
    }

    private static async Task<ResponseModel> ResponseAsync(RunContext context, RunModel model, CancellationToken cancellation)
    {
        List<MatrixRow> sample = await EvenSampleAsync(context, MostResponseRows, cancellation);
        sample = sample.FindAll(row => row.IsAligned) is [_, ..] aligned ? aligned : sample;
        double typicalPeaks = Robust.MedianOfFinite(sample.Select(row => (double)row.DetectedCount).Where(count => count > 0));
        return ResponseLearner.Learn(sample.ConvertAll(row => row.Values), model.Features.MzOrNs, (int)typicalPeaks);
    }

    private static async Task<List<MatrixRow>> EvenSampleAsync(RunContext context, int most, CancellationToken cancellation)
    {
        int stride = 1 + ((await context.CatalogAsync(cancellation)).Surveys / most);
        return await MatrixRow.RawAsync(context, cancellation).Where((_, index) => index % stride == 0).ToListAsync(cancellation);
    }

    private static async Task NoteFailedReplicatesAsync(
        RunContext context, string means, List<string> warnings, CancellationToken cancellation)
    {
        SampleReplicates replicates = await SampleReplicates.CountAsync(context, cancellation);
        Listing failed = await MatrixRow.LabelsAsync(context, cancellation)
            .Where(replicates.HasFailed)
            .AggregateAsync(new Listing(), (listing, row) => listing.Add(row.Path), cancellation);
        if (failed.Count > 0)
        {
            warnings.Add($"{means} leaves out failed acquisitions, which are empty, unaligned or nearly blank: {failed}.");
        }
    }
}
