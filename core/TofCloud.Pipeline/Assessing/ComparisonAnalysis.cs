using TofCloud.Core.Studies.Differences;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;
using TofCloud.Pipeline.Summarising;

namespace TofCloud.Pipeline.Assessing;

/// <summary>Turns the fits of all features into tests.</summary>
internal static class ComparisonAnalysis
{
    private const int MostNamed = 5;

    /// <returns>Null when no comparison was asked for.</returns>
    public static async Task<ComparisonOutcome?> RunAsync(RunContext context, Roster roster, CancellationToken cancellation)
    {
        if ((await context.SettingsAsync(cancellation)).Comparison.Column is not { } column)
        {
            return null;
        }

        if (roster.Design is not { } design)
        {
            return new ComparisonOutcome(column, Samples: 0, [], [$"The comparison was refused: {roster.Refusal}"]);
        }

        List<FeatureFit> fits = [];
        for (int block = 0; block < roster.Blocks.Length; block++)
        {
            fits.AddRange(await context.Scratch.LoadListAsync<FeatureFit>(AssessmentNames.Fits(block), cancellation));
        }

        Difference[] differences = ModeratedTests.Of(fits, design.Contrasts.Length);
        await context.Scratch.SaveArrayAsync(AssessmentNames.Differences, differences, cancellation);
        ILookup<int, double> q = differences.Where(test => test.Q >= 0).ToLookup(test => test.Contrast, test => test.Q);
        ContrastCount CountOf(Contrast contrast, int i) =>
            new(contrast.Name, q[i].Count(), q[i].Count(rate => rate < ModeratedTests.Level));
        return new ComparisonOutcome(column, design.Samples.Length, [.. design.Contrasts.Select(CountOf)], [.. WarningsOf(design, column)]);
    }

    /// <summary>Contrast by contrast. The ions of one molecule stand together, and the molecule with the lowest p comes first.</summary>
    public static async Task<Difference[]> LoadAsync(RunContext context, CancellationToken cancellation)
    {
        RunModel model = await RunModel.CompleteAsync(context, cancellation);
        static double Rank(Difference test) => double.IsNaN(test.P) ? 2 : test.P;
        return
        [
            .. (await context.Scratch.LoadArrayAsync<Difference>(AssessmentNames.Differences, cancellation))
                .GroupBy(test => (test.Contrast, model.Ions!.MoleculeOf(test.Feature)))
                .OrderBy(molecule => molecule.Key.Contrast).ThenBy(molecule => molecule.Min(Rank))
                .SelectMany(molecule => molecule.OrderBy(Rank)),
        ];
    }

    private static IEnumerable<string> WarningsOf(StudyDesign design, string column)
    {
        static string Some(string[] names) => string.Join(", ", names.Take(MostNamed)) + (names.Length > MostNamed ? " and more" : "");
        if (design.LoneGroups.Length > 0)
        {
            yield return $"The comparison leaves out these values of '{column}', which have one sample each: {Some(design.LoneGroups)}.";
        }

        if (design.Layout.Samples - design.Samples.Length - design.LoneGroups.Length is > 0 and int unlabelled)
        {
            yield return $"The comparison leaves out {unlabelled} of {design.Layout.Samples} samples, "
                + $"for which the sheet gives no '{column}' or lacks a covariate.";
        }

        if (design.Refused.Length > 0)
        {
            yield return $"These contrasts are confounded with the laboratory or a covariate, and were refused: {Some(design.Refused)}.";
        }
    }
}
