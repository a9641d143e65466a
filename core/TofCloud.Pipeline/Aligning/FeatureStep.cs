using System.Globalization;
using TofCloud.Core.Features;
using TofCloud.Core.Intensities;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Aligning;

/// <summary>Settles the columns of the matrix. With a reference run, they are that run's.</summary>
internal static class FeatureStep
{
    private const int FewestDecimals = 2;
    private const int MostDecimals = 12;

    public static async Task RunAsync(RunContext context, CancellationToken cancellation)
    {
        AlignmentPass pass = await AlignmentPass.LastAsync(context, cancellation);
        RunModel model = await pass.ModelAsync(context, cancellation);
        if (context.Reference is null)
        {
            FeatureCensus census = RunCalibration.NewCensus(model);
            int chunks = (await context.CatalogAsync(cancellation)).Chunks;
            for (int chunk = 0; chunk < chunks; chunk++)
            {
                census.Merge(await context.Scratch.LoadAsync<FeatureCensus>(pass.CensusName(chunk), cancellation));
            }

            FeatureSet features = census.ToFeatures((await context.SettingsAsync(cancellation)).Features);
            model = model with { Features = features, FeatureNames = NamesOf(features.MzOrNs, model.HasMasses ? "mz" : "ns") };
        }

        CellMeasurement? asked = (await context.SettingsAsync(cancellation)).Matrix.Measurement;
        model = model with { Measurement = asked ?? (context.Reference is null ? CellMeasurement.JointFit : model.Measurement) };
        await model.SaveAsync(context.Scratch, ScratchNames.FeatureModel, cancellation);
    }

    /// <summary>Such as <c>mz_4964_12</c>, which needs no quoting in R, Python or SQL.</summary>
    private static string[] NamesOf(double[] places, string unit)
    {
        for (int decimals = FewestDecimals; ; decimals++)
        {
            string DigitsOf(double value) => value.ToString($"F{decimals}", CultureInfo.InvariantCulture).Replace('.', '_');
            string[] names = [.. places.Select(place => $"{unit}_{DigitsOf(place)}")];
            if (decimals == MostDecimals || names.Distinct().Count() == names.Length)
            {
                return names;
            }
        }
    }
}
