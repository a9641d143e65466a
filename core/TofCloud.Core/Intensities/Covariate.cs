namespace TofCloud.Core.Intensities;

/// <summary>A column of the sample sheet as terms of a linear model, each centred on its mean over the fitted spectra.</summary>
/// <param name="Levels">Its values in order, of which all but the first have a term. Null for a column of numbers, which has one.</param>
internal sealed record Covariate(string Name, string[]? Levels, double[] Means)
{
    /// <param name="counts">How many spectra have each value.</param>
    public static Covariate Of(string name, IReadOnlyDictionary<string, int> counts)
    {
        string[] levels = [.. counts.Keys.Order(StringComparer.Ordinal)];
        double total = counts.Values.Sum();
        return levels.Length > 2 && levels.All(level => double.IsFinite(NumberOf(level)))
            ? new Covariate(name, null, [levels.Sum(level => NumberOf(level) * counts[level]) / total])
            : new Covariate(name, levels, [.. levels.Skip(1).Select(level => counts[level] / total)]);
    }

    /// <summary>NaN for a value that is missing or was never seen.</summary>
    public IEnumerable<double> TermsOf(string? value)
    {
        int level = Levels is null ? 0 : Array.IndexOf(Levels, value);
        return Means.Select((mean, term) => (Levels is null ? NumberOf(value) : level < 0 ? double.NaN : level == term + 1 ? 1 : 0) - mean);
    }

    private static double NumberOf(string? text) => SheetNumber.Parse(text) ?? double.NaN;
}
