using System.Globalization;
using TofCloud.Core.Features;
using TofCloud.Core.Intensities;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Runs;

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
            IonMode[] modes = model.KnownModes.All();
            FeatureCensus[] censuses = [.. modes.Select(_ => RunCalibration.NewCensus(model))];
            await foreach (FeatureCensus[] counted in context.ChunksAsync<FeatureCensus>(pass.CensusName, cancellation))
            {
                foreach ((FeatureCensus all, FeatureCensus own) in censuses.Zip(counted))
                {
                    all.Merge(own);
                }
            }

            FeatureSettings settings = (await context.SettingsAsync(cancellation)).Features;
            var features = FeatureSet.Join([.. modes.Zip(censuses, (mode, census) => (mode, census.ToFeatures(settings)))]);
            model = model with { Features = features, FeatureNames = NamesOf(features, model.HasMasses ? "mz" : "ns") };
        }

        CellMeasurement? asked = (await context.SettingsAsync(cancellation)).Matrix.Measurement;
        model = model with { Measurement = asked ?? (context.Reference is null ? CellMeasurement.JointFit : model.Measurement) };
        await model.SaveAsync(context.Scratch, ScratchNames.FeatureModel, cancellation);
    }

    /// <summary>
    /// Such as <c>mz_4964_12</c>, which needs no quoting in R, Python or SQL. Where modes mix, <c>_neg</c> or <c>_ref</c> may
    /// follow.
    /// </summary>
    private static string[] NamesOf(FeatureSet features, string unit)
    {
        string EndingOf(int column, IonMode flag, string ending) => features.Modes?[column].HasFlag(flag) == true ? ending : "";
        string ModeOf(int column) => EndingOf(column, IonMode.Negative, "_neg") + EndingOf(column, IonMode.Reflector, "_ref");
        for (int decimals = FewestDecimals; ; decimals++)
        {
            string DigitsOf(double value) => value.ToString($"F{decimals}", CultureInfo.InvariantCulture).Replace('.', '_');
            string[] names = [.. features.MzOrNs.Select((place, column) => $"{unit}_{DigitsOf(place)}{ModeOf(column)}")];
            if (decimals == MostDecimals || names.Distinct().Count() == names.Length)
            {
                return names;
            }
        }
    }
}
