using TofCloud.Core.Intensities;

namespace TofCloud.Core.Studies.Differences;

/// <summary>The compared column as the first columns of a design: one per group, or one for a quantity.</summary>
/// <param name="TermOf">Each sample's entry; null for a sample that takes no part.</param>
/// <param name="LoneGroups">Groups of one sample, which take no part.</param>
internal sealed record ComparedColumn(int Columns, (int Column, double Value)?[] TermOf, Contrast[] Contrasts, string[] LoneGroups)
{
    private const int MostGroups = 30, MostGroupsInPairs = 5;

    // Amounts that span this much are a dilution series, which acts by its logarithm.
    private const double SeriesSpan = 100;

    private static readonly string[] Controls =
        ["control", "controls", "ctrl", "normal", "healthy", "untreated", "vehicle", "wt", "negative", "susceptible", "no", "false"];

    /// <param name="values">One per sample; null where it takes no part.</param>
    /// <exception cref="UnanswerableException">There is nothing to compare.</exception>
    public static ComparedColumn Of(string name, string?[] values, ComparisonSettings settings)
    {
        KeyValuePair<string, int>[] sizes = [.. values.OfType<string>().CountBy(value => value)];
        if (sizes.Length < 2)
        {
            throw new UnanswerableException($"the samples have fewer than two different values of '{name}'. Check the sheet.");
        }

        bool areNumbers = sizes.All(group => SheetNumber.Parse(group.Key) is not null);
        bool looksMeasured = sizes.Length > MostGroups || (sizes.Length > 2 && 2 * sizes.Count(group => group.Value == 1) > sizes.Length);
        if (settings.Trend ?? (areNumbers && looksMeasured))
        {
            return areNumbers
                ? OfQuantity(name, Array.ConvertAll(values, SheetNumber.Parse))
                : throw new UnanswerableException($"a trend needs numbers, and '{name}' holds other text. Unset comparison.trend.");
        }

        string[] groups =
        [
            .. sizes.Where(group => group.Value > 1).Select(group => group.Key)
                .OrderByDescending(group => Controls.Contains(group, StringComparer.OrdinalIgnoreCase))
                .ThenBy(SheetNumber.Parse).ThenBy(group => group, StringComparer.Ordinal),
        ];
        if (groups.Length < 2)
        {
            throw new UnanswerableException(
                $"it takes two groups of '{name}' with two or more samples each, and replicates of one sample count once.");
        }

        Dictionary<string, int> numbers = groups.Index().ToDictionary(group => group.Item, group => group.Index);
        int[] groupOf = Array.ConvertAll(values, value => value is null ? -1 : numbers.GetValueOrDefault(value, -1));
        Contrast Between((int Group, int Baseline) pair) => new(
            $"{groups[pair.Group]} vs {groups[pair.Baseline]}",
            [(pair.Group, 1), (pair.Baseline, -1)],
            sample => groupOf[sample] == pair.Group ? 1 : groupOf[sample] == pair.Baseline ? 0 : double.NaN);
        return new ComparedColumn(
            groups.Length,
            [.. groupOf.Select(group => group < 0 ? null : ((int, double)?)(group, 1))],
            [.. PairsOf(name, groups, settings.Baseline).Select(Between)],
            [.. sizes.Where(group => group.Value == 1).Select(group => group.Key)]);
    }

    private static IEnumerable<(int Group, int Baseline)> PairsOf(string name, string[] groups, string? baseline)
    {
        IEnumerable<int> all = Enumerable.Range(0, groups.Length);
        int chosen = baseline is null ? 0 : Array.IndexOf(groups, baseline);
        return chosen < 0
            ? throw new UnanswerableException(
                $"the baseline '{baseline}' is no group of '{name}' with two or more samples. Check its spelling.")
            : baseline is null && groups.Length <= MostGroupsInPairs
                ? all.SelectMany(first => all.Skip(first + 1).Select(group => (group, first)))
                : all.Where(group => group != chosen).Select(group => (group, chosen));
    }

    private static ComparedColumn OfQuantity(string name, double?[] amounts)
    {
        double[] positive = [.. amounts.OfType<double>().Where(amount => amount > 0).Distinct().Order()];
        bool isSeries = positive.Length > 2 && positive[^1] >= SeriesSpan * positive[0] && !amounts.Any(amount => amount < 0);

        // A blank stands one dilution below the lowest amount.
        double ScoreOf(double amount) => isSeries ? Math.Log2(amount > 0 ? amount : positive[0] * positive[0] / positive[1]) : amount;
        double[] scores = Array.ConvertAll(amounts, amount => amount is { } known ? ScoreOf(known) : double.NaN);
        double mean = scores.Where(double.IsFinite).Average();
        return new ComparedColumn(
            1,
            [.. scores.Select(score => double.IsNaN(score) ? null : ((int, double)?)(0, score - mean))],
            [new Contrast($"per {(isSeries ? "doubling" : "unit")} of {name}", [(0, 1)], sample => scores[sample])],
            []);
    }
}
