using System.Globalization;
using Parquet;
using Parquet.Schema;

namespace TofCloud.Functions.Queries;

/// <summary>Reads a result table as rows, whatever its columns are, in the types that Azure Tables have.</summary>
internal sealed class ParquetRows(Stream stream, ParquetReader reader) : IAsyncDisposable
{
    public int Groups => reader.RowGroupCount;

    public IEnumerable<string> Columns => reader.Schema.DataFields.Select(column => column.Name);

    /// <param name="stream">Is disposed with the result.</param>
    public static async Task<ParquetRows> OpenAsync(Stream stream, CancellationToken cancellation) =>
        new(stream, await ParquetReader.CreateAsync(stream, cancellationToken: cancellation));

    /// <summary>The double that prints as the float does, so that Tables and CSV show the same digits.</summary>
    public static double Widen(float value) => double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public long RowsBefore(int group) => reader.RowGroups.Take(group).Sum(earlier => earlier.RowCount);

    public async Task<OrderedDictionary<string, object?>[]> ReadAsync(int group, CancellationToken cancellation)
    {
        using ParquetRowGroupReader rowGroup = reader.OpenRowGroupReader(group);
        OrderedDictionary<string, object?>[] rows =
            [.. Enumerable.Range(0, (int)rowGroup.RowCount).Select(_ => new OrderedDictionary<string, object?>())];
        foreach (DataField column in reader.Schema.DataFields)
        {
            object?[] values = Type.GetTypeCode(column.ClrType) switch
            {
                TypeCode.Boolean => await ValuesAsync<bool>(rowGroup, column, value => value, cancellation),
                TypeCode.Int32 => await ValuesAsync<int>(rowGroup, column, value => value, cancellation),
                TypeCode.Int64 => await ValuesAsync<long>(rowGroup, column, value => value, cancellation),
                TypeCode.Single => await ValuesAsync<float>(rowGroup, column, value => Widen(value), cancellation),
                TypeCode.Double => await ValuesAsync<double>(rowGroup, column, value => value, cancellation),
                _ => await TextsAsync(rowGroup, column, cancellation),
            };
            foreach ((OrderedDictionary<string, object?> row, object? value) in rows.Zip(values))
            {
                row[column.Name] = value;
            }
        }

        return rows;
    }

    public async ValueTask DisposeAsync()
    {
        await reader.DisposeAsync();
        await stream.DisposeAsync();
    }

    private static async Task<object?[]> ValuesAsync<T>(
        ParquetRowGroupReader rowGroup, DataField column, Func<T, object> convert, CancellationToken cancellation)
        where T : struct
    {
        var values = new T?[rowGroup.RowCount];
        await rowGroup.ReadAsync(column, values.AsMemory(), cancellationToken: cancellation);
        return Array.ConvertAll(values, value => value is T known ? convert(known) : null);
    }

    private static async Task<object?[]> TextsAsync(ParquetRowGroupReader rowGroup, DataField column, CancellationToken cancellation)
    {
        string?[] texts = new string?[rowGroup.RowCount];
        await rowGroup.ReadAsync(column, texts.AsMemory(), cancellationToken: cancellation);
        return texts;
    }
}
