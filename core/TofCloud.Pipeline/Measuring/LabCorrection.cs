using TofCloud.Core.Intensities;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Measuring;

/// <summary>Applies a model's laboratory effects to the rows of a run, whose sheet may differ from the one they were fitted with.</summary>
internal sealed class LabCorrection(LabEffects effects, Catalog catalog)
{
    private readonly int[] sheetColumns = [.. effects.Protected.Select(covariate => ColumnOf(covariate.Name, catalog))];

    /// <summary>Null when no correction was asked for, or none could be fitted.</summary>
    public static async Task<LabCorrection?> OfAsync(RunContext context, RunModel model, CancellationToken cancellation) =>
        (await context.SettingsAsync(cancellation)).Matrix.CorrectLabEffects && model.LabEffects is { } effects
            ? new LabCorrection(effects, await context.CatalogAsync(cancellation))
            : null;

    /// <summary>The index of a column among the sheet's, or -1.</summary>
    public static int ColumnOf(string? name, Catalog catalog) =>
        catalog.SheetColumns.ToList().FindIndex(column => column.Equals(name?.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>Corrects a normalised row in place.</summary>
    public float[] Apply(MatrixRow row)
    {
        effects.Correct(row.Lab, TermsOf(row), row.Values);
        return row.Values;
    }

    public double[] TermsOf(MatrixRow row) =>
        [.. effects.Protected.SelectMany((covariate, i) => covariate.TermsOf(row.SheetValue(sheetColumns[i])))];
}
