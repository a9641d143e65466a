using TofCloud.Core.Intensities;
using TofCloud.Core.Numerics;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Summarising;

/// <summary>The corrections of intensity that depend on the whole dataset. Each streams the matrix once, and only when asked for.</summary>
internal static class IntensityModels
{
    private const int MostReferenceRows = 1000;

    public static async Task<float[]?> QuotientReferenceAsync(RunContext context, RunModel model, CancellationToken cancellation)
    {
        if ((await context.SettingsAsync(cancellation)).Matrix.Normalisation != Normalisation.Pqn)
        {
            return null;
        }

        int stride = 1 + ((await context.CatalogAsync(cancellation)).Surveys / MostReferenceRows);
        List<float[]> sample = await MatrixRow.RawAsync(context, cancellation)
            .Where((_, index) => index % stride == 0)
            .Select(row => row.Values.Select((area, i) => row.IsDetected[i] ? (float)(area / row.TotalIntensity) : float.NaN).ToArray())
            .ToListAsync(cancellation);
        return Normaliser.QuotientReference(sample, model.FeatureNames.Length);
    }

    public static async Task SaveLabEffectsAsync(RunContext context, RunModel model, CancellationToken cancellation)
    {
        if (!(await context.SettingsAsync(cancellation)).Matrix.CorrectLabEffects)
        {
            return;
        }

        int features = model.FeatureNames.Length;
        SortedDictionary<string, Moments[]> logs = new(StringComparer.Ordinal);
        await foreach (MatrixRow row in MatrixRow.NormalisedAsync(context, model, cancellation))
        {
            ComBat.Observe(logs.TryGetValue(row.Lab, out Moments[]? lab) ? lab : logs[row.Lab] = new Moments[features], row.Values);
        }

        await context.Scratch.SaveAsync(ScratchNames.LabEffects, ComBat.Fit(logs, features), cancellation);
    }
}
