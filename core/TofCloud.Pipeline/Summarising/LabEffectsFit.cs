using TofCloud.Core.Intensities;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Summarising;

/// <summary>Settles the laboratory effects of a run, and says whatever was left uncorrected.</summary>
internal static class LabEffectsFit
{
    // Each feature of each laboratory keeps the square of this in sums. A column of names would have a term per sample.
    private const int MostTerms = 20;

    private const string NotWritten = "matrix_corrected was not written:";

    /// <summary>The reference run's effects where it has them, and otherwise a new fit. Null when there is none.</summary>
    public static async Task<LabEffects?> SettleAsync(
        RunContext context, RunModel model, List<string> warnings, CancellationToken cancellation)
    {
        MatrixSettings settings = (await context.SettingsAsync(cancellation)).Matrix;
        if (!settings.CorrectLabEffects)
        {
            warnings.AddRange(settings.Protect is [_, ..] ? ["matrix.protect does nothing without matrix.correct_lab_effects."] : []);
            return model.LabEffects;
        }

        if (model.LabEffects is null && context.Reference is not null)
        {
            warnings.Add("The reference run holds no laboratory effects, so they were fitted to the new spectra alone, and "
                + "matrix_corrected is not comparable with the reference's. Repeat the reference run with matrix.correct_lab_effects.");
        }

        LabEffects? effects = model.LabEffects ?? await FitAsync(context, model, settings.Protect ?? [], warnings, cancellation);
        if (effects is not null)
        {
            await CheckRowsAsync(context, effects, warnings, cancellation);
        }

        return effects;
    }

    private static async Task<LabEffects?> FitAsync(
        RunContext context, RunModel model, IReadOnlyList<string> protect, List<string> warnings, CancellationToken cancellation)
    {
        Catalog catalog = await context.CatalogAsync(cancellation);
        if (protect.Where(name => LabCorrection.ColumnOf(name, catalog) < 0).ToArray() is [var unknown, ..])
        {
            string known = catalog.SheetColumns.Count > 0 ? $"It has {Listing.Of(catalog.SheetColumns)}." : "Give one with --sheet.";
            warnings.Add($"{NotWritten} matrix.protect names '{unknown}', which is no column of the sample sheet. {known}");
            return null;
        }

        Covariate[] covariates = await CovariatesAsync(context, catalog, protect, cancellation);
        int features = model.FeatureNames.Length, terms = covariates.Sum(covariate => covariate.Means.Length);
        if (terms > MostTerms)
        {
            warnings.Add($"{NotWritten} the protected columns need {terms} terms, and at most {MostTerms} can be fitted. "
                + "Protect groups or measurements, and not the names of samples.");
            return null;
        }

        var design = new LabCorrection(new LabEffects(covariates, [], []), catalog);
        SortedDictionary<string, LabSums> labs = new(StringComparer.Ordinal);
        await foreach (MatrixRow row in MatrixRow.NormalisedAsync(context, model, cancellation))
        {
            LabSums sums = labs.TryGetValue(row.Lab, out LabSums? lab) ? lab : labs[row.Lab] = new LabSums(features, terms);
            double[] rowTerms = design.TermsOf(row);
            if (rowTerms.All(double.IsFinite) && row.Values.Any(area => area > 0))
            {
                sums.Add(row.Values, rowTerms);
            }
        }

        if (terms > 0 && !ComBat.CanSeparate(labs.Values))
        {
            warnings.Add($"{NotWritten} the laboratories' effects cannot be told from those of {Listing.Of(protect)}. Each protected "
                + "column must vary within a laboratory, and not only together with another. Have a laboratory measure several groups.");
            return null;
        }

        string[] lone = [.. labs.Where(lab => lab.Value.Spectra < 2).Select(lab => lab.Key)];
        if (labs.Count - lone.Length < 2)
        {
            warnings.Add("matrix_corrected equals matrix: a correction needs two laboratories with two spectra each.");
        }
        else if (lone.Length > 0)
        {
            warnings.Add($"matrix_corrected leaves {Listing.Of(lone)} uncorrected: a laboratory needs at least two usable spectra.");
        }

        return ComBat.Fit(labs, covariates, features);
    }

    private static async Task<Covariate[]> CovariatesAsync(
        RunContext context, Catalog catalog, IReadOnlyList<string> protect, CancellationToken cancellation)
    {
        List<Covariate> covariates = [];
        foreach (int column in protect.Select(name => LabCorrection.ColumnOf(name, catalog)).Distinct())
        {
            Dictionary<string, int> counts = await MatrixRow.LabelsAsync(context, cancellation)
                .Select(row => row.SheetValue(column))
                .OfType<string>()
                .CountBy(value => value)
                .ToDictionaryAsync(cancellationToken: cancellation);
            covariates.Add(Covariate.Of(catalog.SheetColumns[column], counts));
        }

        return [.. covariates];
    }

    private static async Task CheckRowsAsync(RunContext context, LabEffects effects, List<string> warnings, CancellationToken cancellation)
    {
        var correction = new LabCorrection(effects, await context.CatalogAsync(cancellation));
        SortedSet<string> unseen = new(StringComparer.Ordinal);
        var unlabelled = new Listing();
        await foreach (MatrixRow row in MatrixRow.LabelsAsync(context, cancellation))
        {
            if (!effects.Labs.ContainsKey(row.Lab))
            {
                unseen.Add(row.Lab);
            }
            else if (!correction.TermsOf(row).All(double.IsFinite))
            {
                unlabelled.Add(row.Path);
            }
        }

        if (unseen.Count > 0)
        {
            warnings.Add($"matrix_corrected is empty for the laboratory {Listing.Of(unseen)}, which the reference run has not seen. "
                + $"It knows {Listing.Of(effects.Labs.Keys)}. Use one of those names, or repeat the reference run with spectra "
                + "of the new laboratory.");
        }

        if (unlabelled.Count > 0)
        {
            warnings.Add($"The sample sheet gives no known value of {Listing.Of(effects.Protected.Select(covariate => covariate.Name))} "
                + $"for {unlabelled}. In matrix_corrected they are corrected as an average sample.");
        }
    }
}
