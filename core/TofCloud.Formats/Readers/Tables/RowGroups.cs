using TofCloud.Formats.Parsing;

namespace TofCloud.Formats.Readers.Tables;

/// <summary>Splits the rows of a long table into its spectra.</summary>
/// <param name="Keys">The columns that tell the spectra apart, or that name the only one.</param>
/// <param name="Groups">The rows of each spectrum, in order of first appearance.</param>
internal sealed record RowGroups(SavedColumn[] Keys, List<List<int>> Groups)
{
    // With fewer rows than this to a name, the names are those of peaks.
    private const int FewestRowsEach = 3;

    // The number of groups after each key.
    private int[] counts = [];

    private bool HasLongGroups => Groups.Sum(rows => rows.Count) >= FewestRowsEach * Groups.Count;

    public static RowGroups Of(IReadOnlyList<SavedColumn> columns, SavedColumn axis)
    {
        RowGroups split = new([], [[.. Enumerable.Range(0, axis.Values.Length)]]);
        foreach (SavedColumn column in columns.Where(column => column.Role == ColumnRole.SpectrumName))
        {
            // A plain "id" may number the peaks.
            bool isSure = ColumnNames.WordsOf(column.Name) is not ["id" or "key"];
            if (split.By(column) is var finer && (finer.HasLongGroups || (isSure && finer.Groups.Count < axis.Values.Length)))
            {
                split = finer;
            }
        }

        // Any other column counts only if it explains why the axis starts again or repeats. It may take several.
        RowGroups together = split;
        foreach (SavedColumn column in split.IsOrdered(axis) ? [] : columns.Where(column => MayName(column, axis)))
        {
            if (split.By(column) is { HasLongGroups: true } alone && alone.Groups.Count > split.Groups.Count)
            {
                together = together.By(column);
                if (Array.Find([alone, together], found => found.HasLongGroups && found.IsOrdered(axis)) is { } explained)
                {
                    return explained;
                }
            }
        }

        return split;
    }

    /// <summary>The values that tell a group from the others.</summary>
    public string IdOf(List<int> rows) => string.Join(
        ' ', Keys.Where((_, i) => counts[i] > (i == 0 ? 1 : counts[i - 1])).Select(key => key.TextAt(rows[0]))).Trim();

    /// <summary>The group's value in the first key whose name opens with one of the words.</summary>
    public string? ValueOf(List<int> rows, params string[] words) => Labels.NullIfBlank(
        Array.Find(Keys, key => ColumnNames.WordsOf(key.Name) is [string first, ..] && words.Contains(first))?.TextAt(rows[0]));

    private static bool MayName(SavedColumn column, SavedColumn axis)
    {
        // Counted intensities take few values too, but change from row to row, and ids do so only in a fixed round.
        bool isFewNumbers = column.IsNumeric && column.Start.Distinct().Count() * FewestRowsEach <= column.Start.Length;
        return column != axis && column.IsFull && column.Role is ColumnRole.Free or ColumnRole.Unnamed or ColumnRole.FlightTime
            && (!column.IsNumeric || (isFewNumbers && IsRegular(column.Start)));
    }

    private static bool IsRegular(double[] values)
    {
        int round = Array.IndexOf(values, values[0], 1);
        return round > 0 && values.Skip(round).Where((value, i) => value == values[i]).Count() >= 0.6 * (values.Length - round);
    }

    private RowGroups By(SavedColumn column)
    {
        List<List<int>> finer = [];
        foreach (List<int> rows in Groups)
        {
            finer.AddRange(rows.GroupBy(column.KeyAt).Select(same => same.ToList()));
        }

        return new RowGroups([.. Keys, column], finer) { counts = [.. counts, finer.Count] };
    }

    private bool IsOrdered(SavedColumn axis) => Groups.TrueForAll(rows =>
    {
        ReadOnlySpan<double> values = axis.Values;
        (int up, int down) = (0, 0);
        for (int i = 1; i < rows.Count; i++)
        {
            up += values[rows[i]] > values[rows[i - 1]] ? 1 : 0;
            down += values[rows[i]] < values[rows[i - 1]] ? 1 : 0;
        }

        // Rounded masses may repeat now and then.
        return Math.Min(up, down) == 0 && up + down >= 0.6 * (rows.Count - 1);
    });
}
