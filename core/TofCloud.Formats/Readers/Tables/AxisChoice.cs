using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Tables;

/// <summary>An axis, with the columns among which its intensities are.</summary>
internal sealed record ColumnBlock(SavedColumn Axis, SavedColumn[] Others);

/// <summary>Finds a table's m/z column, or several where spectra stand side by side.</summary>
internal static class AxisChoice
{
    /// <param name="numeric">The columns of numbers, in order.</param>
    /// <returns>Empty when no column can be an axis.</returns>
    public static ColumnBlock[] Of(SavedColumn[] numeric)
    {
        SavedColumn[] named = Array.FindAll(numeric, column => column.Role == ColumnRole.Mz);
        named = named.Length > 0 ? named : Array.FindAll(numeric, column => column.Role == ColumnRole.FlightTime && IsOrdered(column));
        if ((named.Length > 0 ? named.MinBy(Unlikeliness) : Unnamed(numeric)) is not { } axis)
        {
            return [];
        }

        ColumnBlock[] blocks = named.Length > 0 ? PairedByName(named, numeric) : Blocks([.. numeric.Where(c => IsLike(c, axis))], numeric);
        return blocks.Length > 1 ? blocks : [new ColumnBlock(axis, [.. numeric.Where(column => column != axis)])];
    }

    /// <summary>Whether the axis is a digitiser's samples, by its first spectrum.</summary>
    public static bool IsSampled(SavedColumn axis)
    {
        double[] start = [.. axis.Start.Where(value => value > 0).Distinct()];
        double[] mz = Rising.LengthOf(start) is > 1 and int rising ? start[..rising] : [.. start.Order()];
        return RepresentationGuess.Of(mz, mz, msLevel: 1).Representation == Representation.Profile;
    }

    public static bool IsRowNumber(SavedColumn column) => column.Role == ColumnRole.RowNumber
        || (column.Start is [0 or 1, _, ..] && ValueRuns.ShareOfSteps(column.Start, step => step == 1) > 0.8);

    // "m/z" beats "substance mass" and "m/z error".
    private static int Unlikeliness(SavedColumn column) =>
        (2 * ColumnRoles.SampleIn(column.Name).Count(char.IsLetter)) + (ColumnNames.WordsOf(column.Name).Contains("mass") ? 1 : 0);

    /// <summary>A long table's axis starts again with each spectrum, or repeats each value.</summary>
    private static bool IsOrdered(SavedColumn column) =>
        ValueRuns.ShareOfSteps(column.Start, step => step >= 0) >= 0.8 && ValueRuns.ShareOfSteps(column.Start, step => step > 0) > 0;

    private static SavedColumn? Unnamed(SavedColumn[] numeric)
    {
        SavedColumn[] free = [.. numeric.Where(column => column.Role is ColumnRole.Unnamed or ColumnRole.Free && !IsRowNumber(column))];

        // Whole numbers in front are row numbers or ids, if a better axis follows.
        SavedColumn[] rest = [.. free.SkipWhile(column => ValueRuns.AreWhole(column.Start))];
        SavedColumn? axis = rest is [var next, ..] && IsOrdered(next) ? next
            : Array.Find(free, column => IsOrdered(column) && column.Start.Length >= TableFaults.FewestUnnamedRows && IsSampled(column))
            ?? free.FirstOrDefault();
        if (axis is not null && !IsOrdered(axis)
            && Array.Exists(free, column => column.Start.Length >= 8 && Rising.Throughout(column.Start)))
        {
            return free.All(column => column.Role == ColumnRole.Free) ? null
                : throw Refusal.Of("A later column rises as m/z would, and the first does not.", TableFaults.NameColumns);
        }

        return axis is null ? null : Array.Find(free, column => IsFlightTimeOf(axis, column)) ?? axis;
    }

    public static bool IsFlightTimeOf(SavedColumn times, SavedColumn mz) =>
        times.Start.Length == mz.Start.Length && ValueRuns.AreFlightTimes(times.Start, mz.Start);

    private static bool IsLike(SavedColumn column, SavedColumn axis) => column == axis
        || (column.Start.Length >= 5 && Rising.Throughout(column.Start) && !IsFlightTimeOf(column, axis) && !IsRowNumber(column)
            && column.Start[0] < axis.Start[^1] && axis.Start[0] < column.Start[^1]);

    private static ColumnBlock[] PairedByName(SavedColumn[] axes, SavedColumn[] numeric)
    {
        // Two columns of masses may as well describe the same peaks, such as "m/z" and "neutral mass".
        bool areAlike = axes.DistinctBy(axis => string.Concat(ColumnNames.WordsOf(axis.Name))).Count() == 1;
        SavedColumn[] intensities = Array.FindAll(numeric, column => column.Role == ColumnRole.Intensity);
        static string SampleOf(SavedColumn column) => ColumnRoles.SampleIn(column.Name);
        bool nameSameSamples = axes.Select(SampleOf).Distinct().SequenceEqual(intensities.Select(SampleOf));
        return intensities.Length == axes.Length && (areAlike || nameSameSamples)
            ? [.. axes.Zip(intensities, (axis, intensity) => new ColumnBlock(axis, [intensity]))]
            : areAlike ? Blocks(axes, numeric) : [];
    }

    /// <summary>Each axis with the columns up to the next, if that gives all of them the same number.</summary>
    private static ColumnBlock[] Blocks(SavedColumn[] axes, SavedColumn[] numeric)
    {
        ColumnBlock[] blocks =
        [
            .. axes.Select(axis =>
                new ColumnBlock(axis, [.. numeric.Where(column => column.Index > axis.Index).TakeWhile(column => !axes.Contains(column))])),
        ];
        return blocks.All(block => block.Others.Length > 0 && block.Others.Length == blocks[0].Others.Length) ? blocks : [];
    }
}
