using TofCloud.Core.Ionization;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Tables.Writing;

namespace TofCloud.Pipeline.Tables;

/// <summary>The tables with a row per survey spectrum and a column per feature.</summary>
internal static class MatrixTables
{
    public static Task WriteMatrixAsync(RunContext context, CancellationToken cancellation) =>
        WriteAsync(context, "matrix", row => row.Values, asFlags: false, cancellation);

    public static Task WriteDetectedAsync(RunContext context, CancellationToken cancellation) =>
        WriteAsync(context, "matrix_detected", DetectionsOf, asFlags: true, cancellation);

    public static async Task WriteCorrectedAsync(RunContext context, CancellationToken cancellation)
    {
        if (await LabCorrection.OfAsync(context, await RunModel.CompleteAsync(context, cancellation), cancellation) is { } correction)
        {
            await WriteAsync(context, "matrix_corrected", correction.Apply, asFlags: false, cancellation);
        }
    }

    /// <summary>The matrix in which each molecule appears once, whatever ions it formed.</summary>
    public static async Task WriteMolecularAsync(RunContext context, CancellationToken cancellation)
    {
        Settings settings = await context.SettingsAsync(cancellation);
        if (settings.Ionization.Method != IonizationMethod.None)
        {
            RunModel model = await RunModel.CompleteAsync(context, cancellation);
            MolecularFold fold = model.Ions!.Fold(settings.Molecules.States);
            IAsyncEnumerable<WideRow> rows = MatrixRow.NormalisedAsync(context, model, cancellation)
                .Select(row => new WideRow([row.Path, row.Lab, row.Sample], fold.Apply(row.Values)));
            string[] names = [.. fold.Molecules.Select(feature => model.FeatureNames[feature])];
            await WideTable.WriteAsync(context, "matrix_molecular", WideTable.SpectrumLabels, names, rows, asFlags: false, cancellation);
        }
    }

    private static float[] DetectionsOf(MatrixRow row)
    {
        float[] values = row.Values;
        for (int feature = 0; feature < values.Length; feature++)
        {
            values[feature] = row.IsDetected[feature] ? 1 : float.IsNaN(values[feature]) ? float.NaN : 0;
        }

        return values;
    }

    private static async Task WriteAsync(
        RunContext context, string name, Func<MatrixRow, float[]> valuesOf, bool asFlags, CancellationToken cancellation)
    {
        RunModel model = await RunModel.CompleteAsync(context, cancellation);
        IAsyncEnumerable<WideRow> rows = MatrixRow.NormalisedAsync(context, model, cancellation)
            .Select(row => new WideRow([row.Path, row.Lab, row.Sample], valuesOf(row)));
        await WideTable.WriteAsync(context, name, WideTable.SpectrumLabels, model.FeatureNames, rows, asFlags, cancellation);
    }
}
