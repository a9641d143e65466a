using TofCloud.Pipeline.Tables.Reading;

namespace TofCloud.Pipeline;

/// <summary>A row of a result table. Every cell can be had by its column's name, and an unknown value is null.</summary>
public class TableRecord
{
    internal TableRecord(RowGroup rows, int index) => (Rows, Index) = (rows, index);

    /// <summary>The names of the table's columns, in order.</summary>
    public IReadOnlyList<string> Columns => Rows.Names;

    private protected RowGroup Rows { get; }

    private protected int Index { get; }

    /// <summary>The cell of a column of text, such as one of the sample sheet's.</summary>
    /// <exception cref="ArgumentException">The table has no column of text with that name.</exception>
    public string? Text(string column) => Rows.Find(column) is string?[] texts ? texts[Index] : throw Missing(column, "text");

    /// <summary>The cell of a column of numbers. True is 1 and false is 0.</summary>
    /// <exception cref="ArgumentException">The table has no column of numbers with that name.</exception>
    public double? Number(string column) => Rows.Find(column) switch
    {
        double?[] values => values[Index],
        float?[] values => values[Index],
        int?[] values => values[Index],
        bool?[] values => values[Index] is { } flag ? (flag ? 1 : 0) : null,
        _ => throw Missing(column, "numbers"),
    };

    /// <summary>The words of a cell that lists them, of which an older release's table has none.</summary>
    private protected string[] Listed(string column) => OptionalText(column)?.Split(';') ?? [];

    private protected string? OptionalText(string column) => Rows.Find(column) is null ? null : Text(column);

    private static ArgumentException Missing(string column, string kind) =>
        new($"The table has no column of {kind} named '{column}'. {nameof(Columns)} lists its columns.", nameof(column));
}
