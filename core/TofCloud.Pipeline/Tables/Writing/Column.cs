using nietras.SeparatedValues;
using Parquet;
using Parquet.Schema;

namespace TofCloud.Pipeline.Tables.Writing;

/// <summary>Some rows of one column, which can write themselves as Parquet and as CSV.</summary>
internal abstract class Column(string name, int rows)
{
    /// <summary>Stands for null in a column of whole numbers, as NaN does in a column of real ones.</summary>
    public const int NoInteger = int.MinValue;

    public string Name => name;

    public int Rows => rows;

    public abstract Type Type { get; }

    public static Column Text(string name, ReadOnlyMemory<string?> values) => new StringColumn(name, values);

    public static Column Real(string name, ReadOnlyMemory<double> values) => new NumberColumn<double, RealNull<double>>(name, values);

    public static Column Real(string name, ReadOnlyMemory<float> values) => new NumberColumn<float, RealNull<float>>(name, values);

    public static Column Whole(string name, ReadOnlyMemory<int> values) => new NumberColumn<int, WholeNull>(name, values);

    /// <summary>True where the value is not zero, and null for NaN.</summary>
    public static Column Flag(string name, ReadOnlyMemory<float> values) => new FlagColumn(name, values);

    public static Column Of<TRow>(string name, IReadOnlyList<TRow> rows, Func<TRow, string?> value) =>
        Text(name, rows.Select(value).ToArray());

    public static Column Of<TRow>(string name, IReadOnlyList<TRow> rows, Func<TRow, int?> value) =>
        Whole(name, rows.Select(row => value(row) ?? NoInteger).ToArray());

    public static Column Of<TRow>(string name, IReadOnlyList<TRow> rows, Func<TRow, double?> value) =>
        Real(name, rows.Select(row => value(row) ?? double.NaN).ToArray());

    /// <summary>As ISO 8601 text, which keeps the instrument's local time and its offset.</summary>
    public static Column Of<TRow>(string name, IReadOnlyList<TRow> rows, Func<TRow, DateTimeOffset?> value) =>
        Of(name, rows, row => value(row)?.ToString("yyyy-MM-dd'T'HH:mm:ssK", System.Globalization.CultureInfo.InvariantCulture));

    public abstract Task WriteAsync(ParquetRowGroupWriter writer, DataField field, CancellationToken cancellation);

    public abstract void Write(SepWriter.Col cell, int row);
}
