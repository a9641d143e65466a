using TofCloud.Core.Intensities;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Studies.Pooling;

/// <summary>Finds sheet columns that go together with the laboratory, the plate or the day.</summary>
internal static class Confounding
{
    // Batches with 25 to 75 % cases explain about a tenth; with 10 or 90 %, two thirds.
    private const double MatteringShare = 0.3, Chance = 0.01;

    /// <summary>The share of a column's variation that the batch explains, where that matters and is no chance.</summary>
    /// <param name="units">Each sample's value, once for every batch that it was measured in.</param>
    /// <returns>1 where no batch has two values, or no value occurs in two batches. Null where there is no cause for concern.</returns>
    public static double? ShareOf(IReadOnlyList<(string Value, string Batch)> units)
    {
        IGrouping<string, string>[] batches = [.. units.GroupBy(unit => unit.Batch, unit => unit.Value)];
        int count = units.Count, values = units.DistinctBy(unit => unit.Value).Count();
        bool isMeasure = values > 2 && units.All(unit => SheetNumber.Parse(unit.Value) is not null);

        // Where nearly every sample has a value of its own, the column only names them.
        bool areGroups = 2 * values <= count;
        if (batches.Length < 2 || values < 2 || count <= batches.Length || !(areGroups || isMeasure))
        {
            return null;
        }

        if (areGroups && units.Distinct().Count() is int pairs && (pairs == batches.Length || pairs == values))
        {
            return 1;
        }

        Func<IEnumerable<string>, double> variationOf = isMeasure ? SumOfSquares : Impurity;
        double total = variationOf(units.Select(unit => unit.Value)), within = batches.Sum(variationOf);
        double upper = batches.Length - 1, lower = count - batches.Length, dimensions = isMeasure ? 1 : values - 1;
        double share = 1 - (within / lower / (total / (count - 1)));
        double p = Significance.OfF((total - within) / upper / (within / lower), dimensions * upper, dimensions * lower);
        return share >= MatteringShare && p < Chance ? share : null;
    }

    private static double SumOfSquares(IEnumerable<string> values)
    {
        Moments numbers = default;
        foreach (string value in values)
        {
            numbers.Add(SheetNumber.Parse(value)!.Value);
        }

        return numbers.SumOfSquares;
    }

    // The sum of squares of a column of categories (Light and Margolin, J. Am. Stat. Assoc. 66, 534, 1971).
    private static double Impurity(IEnumerable<string> values)
    {
        double[] counts = [.. values.CountBy(value => value).Select(value => (double)value.Value)];
        return counts.Sum() - (counts.Sum(count => count * count) / counts.Sum());
    }
}
