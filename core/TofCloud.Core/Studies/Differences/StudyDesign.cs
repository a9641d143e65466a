using TofCloud.Core.Intensities;
using TofCloud.Core.Studies.Replicates;

namespace TofCloud.Core.Studies.Differences;

/// <summary>A column of the sample sheet, with one value per sample; null for an empty cell.</summary>
internal sealed record SampleTrait(string Name, string?[] Values);

/// <summary>The linear model of a comparison: a row per sample, and columns for groups, laboratories and covariates.</summary>
internal sealed class StudyDesign
{
    private const int MostColumns = 400;

    private StudyDesign(SampleLayout layout, ComparedColumn compared, IReadOnlyList<SampleTrait> covariates)
    {
        (Layout, Contrasts, LoneGroups) = (layout, compared.Contrasts, compared.LoneGroups);
        Samples = [.. Enumerable.Range(0, layout.Samples).Where(sample => compared.TermOf[sample] is not null)];
        List<(int Column, double Value)>[] rows = [.. Samples.Select(sample => new List<(int, double)> { compared.TermOf[sample]!.Value })];

        // A sample that several laboratories measured is the mean of their means, and so has an equal share of each effect.
        ILookup<int, int> labsOf = Enumerable.Range(0, layout.Sets).ToLookup(set => layout.SampleOfSet[set], set => layout.LabOfSet[set]);
        foreach ((int row, int sample) in Samples.Index())
        {
            rows[row].AddRange(labsOf[sample].Select(lab => (compared.Columns + lab, 1.0 / labsOf[sample].Count())));
        }

        Columns = compared.Columns + layout.Labs;
        foreach (SampleTrait covariate in covariates)
        {
            Columns += Append(rows, Array.ConvertAll(Samples, sample => covariate.Values[sample]!), Columns);
        }

        Rows = [.. rows.Select(row => row.ToArray())];
    }

    public SampleLayout Layout { get; }

    /// <summary>The samples that take part, one for each of <see cref="Rows"/>.</summary>
    public int[] Samples { get; }

    public (int Column, double Value)[][] Rows { get; }

    public int Columns { get; }

    /// <summary>Those that the design can answer.</summary>
    public Contrast[] Contrasts { get; private set; }

    /// <summary>The names of those that it cannot.</summary>
    public string[] Refused { get; private set; } = [];

    public string[] LoneGroups { get; }

    /// <exception cref="UnanswerableException">The design can answer nothing.</exception>
    public static StudyDesign Of(SampleLayout layout, SampleTrait trait, IReadOnlyList<SampleTrait> covariates, ComparisonSettings settings)
    {
        bool IsComplete(int sample) => covariates.All(covariate => covariate.Values[sample] is not null);
        string?[] values = [.. trait.Values.Select((value, sample) => IsComplete(sample) ? value : null)];
        var compared = ComparedColumn.Of(trait.Name, values, settings);
        var design = new StudyDesign(layout, compared, covariates);
        if (design.Columns > MostColumns)
        {
            throw new UnanswerableException(
                $"groups, laboratories and covariates have {design.Columns} levels together, and {MostColumns} is the most. Use fewer.");
        }

        var model = new LinearModel(design.Rows, design.Columns);
        ILookup<bool, Contrast> byAnswer = design.Contrasts.ToLookup(contrast => model.VarianceOf(contrast.Terms) > 0);
        (design.Contrasts, design.Refused) = ([.. byAnswer[true]], [.. byAnswer[false].Select(contrast => contrast.Name)]);
        if (design.Contrasts.Length == 0)
        {
            var plain = new StudyDesign(layout, compared, []);
            var withLabs = new LinearModel(plain.Rows, plain.Columns);
            throw new UnanswerableException(plain.Contrasts.Any(contrast => withLabs.VarianceOf(contrast.Terms) > 0)
                ? $"'{trait.Name}' is confounded with the covariates, so their effects cannot be told apart. Leave out a covariate."
                : $"'{trait.Name}' is confounded with the laboratory: none measured two of its groups, so a difference could as well be "
                    + "the laboratory's. Have some samples measured in a second laboratory.");
        }

        return model.Freedom > 0 ? design : throw new UnanswerableException(
            $"{design.Samples.Length} samples leave nothing to estimate the variance from. Measure more, or use fewer covariates.");
    }

    /// <returns>How many columns the covariate takes.</returns>
    private static int Append(List<(int Column, double Value)>[] rows, string[] values, int first)
    {
        double?[] numbers = Array.ConvertAll(values, SheetNumber.Parse);
        double? mean = numbers.Contains(null) ? null : numbers.Average();
        double scale = mean is null ? 0 : numbers.Max(number => Math.Abs(number!.Value - mean.Value));
        Dictionary<string, int> levels = [];
        for (int row = 0; row < rows.Length; row++)
        {
            levels.TryAdd(values[row], levels.Count);
            rows[row].Add(scale > 0 ? (first, (numbers[row] - mean)!.Value / scale) : (first + levels[values[row]], 1));
        }

        return scale > 0 ? 1 : levels.Count;
    }
}
