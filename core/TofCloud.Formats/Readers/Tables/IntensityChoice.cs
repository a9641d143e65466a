using TofCloud.Core.Numerics;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Tables;

/// <summary>Finds the intensities beside an axis: one column, or one for each sample of a wide table.</summary>
internal static class IntensityChoice
{
    // The samples of one study agree within this factor, while heights, widths and ratios do not.
    private const double SampleSpread = 20;

    /// <returns>Empty when there are none, so that the table is no spectrum.</returns>
    /// <exception cref="InvalidDataException">The numbers do not tell which column it is.</exception>
    public static SavedColumn[] Of(ColumnBlock block)
    {
        SavedColumn axis = block.Axis;
        SavedColumn[] named = Array.FindAll(block.Others, column => column.Role == ColumnRole.Intensity);
        SavedColumn[] free = Array.FindAll(block.Others, column => IsFree(column, axis));
        if (named.Length > 0)
        {
            return OfNamed(named, free);
        }

        if (Array.Find(block.Others, column => column.Role == ColumnRole.Area) is { } area)
        {
            return [area];
        }

        // A column that never changes is a fact about the file, unless it has a sample's name.
        free = free.Length > 1
            ? Array.FindAll(free, column => column.Role == ColumnRole.Free || column.Start.Distinct().Skip(1).Any())
            : free;
        if (free.Length <= 1)
        {
            return free;
        }

        bool areNamed = free.All(column => column.Role == ColumnRole.Free);
        if (AxisChoice.IsSampled(axis))
        {
            return areNamed ? free : [.. free.Where(column => column == free[0] || !IsDerived(column, free[0]))];
        }

        double[] sizes = [.. free.Select(TypicalSize)];
        bool areAlike = sizes.Max() <= SampleSpread * sizes.Min();
        if (areAlike && (areNamed ? axis.Role == ColumnRole.Mz || free.Length > 3 : axis.Role == ColumnRole.Mz))
        {
            return free;
        }

        // flexAnalysis lists m/z, time and height. Elsewhere the height comes first too, and outweighs S/N and width.
        bool followsTime = block.Others.Any(column => column.Index < free[0].Index && AxisChoice.IsFlightTimeOf(column, axis));
        bool variesAsHeights = free[0].Start.Max() > 3 * free[0].Start.Min();
        return followsTime || (variesAsHeights && sizes[0] > 3 * sizes[1..].Max()) ? [free[0]] : throw Refusal.Of(
            $"The peak list has {free.Length} columns of numbers beside m/z, and nothing tells which holds the heights.",
            TableFaults.NameColumns);
    }

    private static SavedColumn[] OfNamed(SavedColumn[] named, SavedColumn[] free)
    {
        // "intensity" beside "height" or "raw counts" is one spectrum; "intensity_1" or "S1 intensity" is one of several.
        static bool NamesSample(SavedColumn column) => column.Name.Any(char.IsAsciiDigit)
            || ColumnNames.WordsOf(ColumnRoles.SampleIn(column.Name))
                .Any(word => word is not ("raw" or "abs" or "absolute" or "peak" or "max"
                or "signal" or "value" or "abundance" or "amplitude" or "cps" or "au" or "apex" or "total" or "y" or "i"));
        bool areRepeated = named.Length > 1 && named.DistinctBy(column => string.Concat(ColumnNames.WordsOf(column.Name))).Count() == 1;

        // pandas' merge ends the two in _x and _y.
        bool areMerged = named.Length > 1 && named[0].Name.EndsWith('x') && named[1].Name.EndsWith('y');
        if (areRepeated || areMerged || named.Count(NamesSample) > 1)
        {
            bool areOnlyNames = named.All(column => ColumnRoles.SampleIn(column.Name) == column.Name);
            return areOnlyNames ? [.. named.Concat(free).OrderBy(column => column.Index)] : named;
        }

        // A lone "I2" among "H2" and "J2" is a well.
        SavedColumn best = named.MinBy(column => NamesSample(column) ? 1 : 0)!;
        return best.Name.Length <= 5 && best.Name.Any(char.IsAsciiDigit) ? [.. free.Append(best).OrderBy(column => column.Index)] : [best];
    }

    private static bool IsFree(SavedColumn column, SavedColumn axis)
    {
        bool isRowName = AxisChoice.IsRowNumber(column)
            || (column.Index < axis.Index && ValueRuns.AreWhole(column.Start) && column.Index == 0
            && column.Role == ColumnRole.Unnamed);
        bool restatesAxis = column.Start.Length == axis.Start.Length && column.Start.Length >= 4
            && (AxisChoice.IsFlightTimeOf(column, axis) || ValueRuns.Correlation(column.Start, axis.Start) > 1 - 1e-9);
        return column.Role is ColumnRole.Free or ColumnRole.Unnamed && !isRowName && !restatesAxis;
    }

    /// <summary>A baseline or a smoothed trace has lost the noise, and a corrected one has the very same. A sample has its own.</summary>
    private static bool IsDerived(SavedColumn column, SavedColumn raw)
    {
        double noise = ValueRuns.Roughness(raw.Start);
        bool isNoisy = ValueRuns.ShareBendingAlike(raw.Start, raw.Start.AsSpan(1)) < 0.5;
        bool isSmooth = ValueRuns.ShareBendingAlike(column.Start, column.Start.AsSpan(1)) > 0.6
            || ValueRuns.Roughness(column.Start) < 0.2 * noise;
        return isNoisy && noise > 0 && (isSmooth || ValueRuns.ShareBendingAlike(column.Start, raw.Start) > 0.85);
    }

    private static double TypicalSize(SavedColumn column) =>
        Robust.Median<double>([.. column.Start.Where(value => value != 0).Select(Math.Abs).DefaultIfEmpty(1)]);
}
