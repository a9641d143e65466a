using TofCloud.Functions.Common;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Storage;
using TofCloud.Pipeline.Tables.Reading;

namespace TofCloud.Functions.Search;

/// <summary>Conditions such as <c>group=case</c>. They are tested on the Parquet file, which has every column whole.</summary>
internal static class SpectrumFilter
{
    /// <returns>The paths of the spectra that meet all conditions, or null when there is no condition.</returns>
    public static async Task<HashSet<string>?> PathsAsync(IStore results, IReadOnlyList<string?> conditions, CancellationToken cancellation)
    {
        if (conditions.Count == 0)
        {
            return null;
        }

        IReadOnlyList<string> columns = await RowGroup.TextColumnsAsync(results, "spectra", cancellation);
        ILookup<string, string> wanted =
            conditions.Select(condition => Parse(condition ?? "", columns)).ToLookup(pair => pair.Column, pair => pair.Value);
        HashSet<string> paths = [];
        bool IsNeeded(string column) => column == "path" || wanted.Contains(column);
        await foreach (RowGroup group in RowGroup.ReadAsync(results, "spectra", IsNeeded, cancellation))
        {
            bool Meets(int row) => wanted.All(values => values.Contains(group.Texts(values.Key)[row] ?? ""));
            paths.UnionWith(group.Texts("path").Where((_, row) => Meets(row))!);
        }

        return paths;
    }

    /// <summary>Both a column's name and a value may hold an equals sign, so the longest name that fits is taken.</summary>
    private static (string Column, string Value) Parse(string condition, IReadOnlyList<string> columns)
    {
        IEnumerable<string> fitting = columns.Where(name => condition.StartsWith(name + "=", StringComparison.OrdinalIgnoreCase));
        if (fitting.MaxBy(name => name.Length) is { } column)
        {
            return (column, condition[(column.Length + 1)..]);
        }

        throw ServiceException.BadRequest(Names.Printable(condition.Split('=') is [var unknown, _, ..]
            ? $"The spectra have no column of text '{unknown}'. They have {string.Join(", ", columns)}."
            : $"'{condition}' is no condition. Write COLUMN=VALUE, such as group=case."));
    }
}
