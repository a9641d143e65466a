using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Schema;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Tables.Reading;

/// <summary>Some rows of a result table that has been read back, held column by column.</summary>
internal sealed class RowGroup(int count, OrderedDictionary<string, Array> columns)
{
    public int Count => count;

    public IReadOnlyList<string> Names { get; } = [.. columns.Keys];

    /// <summary>The columns of single precision, which in a matrix are the features.</summary>
    public float?[][] Singles { get; } = [.. columns.Values.OfType<float?[]>()];

    public static IAsyncEnumerable<RowGroup> ReadAsync(string path, CancellationToken cancellation = default) =>
        ReadAsync(new FolderStore(Path.GetDirectoryName(path)!), Path.GetFileNameWithoutExtension(path), _ => true, cancellation);

    /// <param name="isWanted">Chooses columns by their names. The others are not read.</param>
    /// <param name="stride">Only every so-manyth group is read.</param>
    public static async IAsyncEnumerable<RowGroup> ReadAsync(
        IStore results, string table, Func<string, bool> isWanted, [EnumeratorCancellation] CancellationToken cancellation, int stride = 1)
    {
        await using Stream file = await results.OpenAsync(table + ".parquet", cancellation);
        await using ParquetReader reader = await ParquetReader.CreateAsync(file, cancellationToken: cancellation);
        for (int index = 0; index < reader.RowGroupCount; index += stride)
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(index);
            OrderedDictionary<string, Array> columns = new(StringComparer.Ordinal);
            foreach (DataField field in reader.Schema.DataFields.Where(field => isWanted(field.Name)))
            {
                columns[field.Name] = Type.GetTypeCode(field.ClrType) switch
                {
                    TypeCode.Boolean => await ValuesAsync<bool>(group, field, cancellation),
                    TypeCode.Int32 => await ValuesAsync<int>(group, field, cancellation),
                    TypeCode.Single => await ValuesAsync<float>(group, field, cancellation),
                    TypeCode.Double => await ValuesAsync<double>(group, field, cancellation),
                    _ => await TextsAsync(group, field, cancellation),
                };
            }

            yield return new RowGroup((int)group.RowCount, columns);
        }
    }

    /// <param name="after">Leaves out this column and those before it.</param>
    public static async Task<IReadOnlyList<string>> TextColumnsAsync(
        IStore results, string table, CancellationToken cancellation, string? after = null)
    {
        await using Stream file = await results.OpenAsync(table + ".parquet", cancellation);
        await using ParquetReader reader = await ParquetReader.CreateAsync(file, cancellationToken: cancellation);
        DataField[] fields = reader.Schema.DataFields;
        IEnumerable<DataField> later = fields.Skip(Array.FindIndex(fields, field => field.Name == after) + 1);
        return [.. later.Where(field => !field.ClrType.IsPrimitive).Select(field => field.Name)];
    }

    /// <returns>Null when the table has no such column.</returns>
    public Array? Find(string name) => columns.GetValueOrDefault(name);

    public string?[] Texts(string name) => (string?[])columns[name];

    public double?[] Doubles(string name) => (double?[])columns[name];

    private static async Task<Array> ValuesAsync<T>(ParquetRowGroupReader group, DataField field, CancellationToken cancellation)
        where T : struct
    {
        var values = new T?[group.RowCount];
        await group.ReadAsync(field, values.AsMemory(), cancellationToken: cancellation);
        return values;
    }

    private static async Task<Array> TextsAsync(ParquetRowGroupReader group, DataField field, CancellationToken cancellation)
    {
        string?[] texts = new string?[group.RowCount];
        await group.ReadAsync(field, texts.AsMemory(), cancellationToken: cancellation);
        return texts;
    }
}
