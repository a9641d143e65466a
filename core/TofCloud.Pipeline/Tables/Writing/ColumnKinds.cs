using System.Buffers;
using System.Numerics;
using nietras.SeparatedValues;
using Parquet;
using Parquet.Schema;

namespace TofCloud.Pipeline.Tables.Writing;

internal interface INullRule<in T>
{
    static abstract bool IsNull(T value);
}

internal readonly struct RealNull<T> : INullRule<T>
    where T : IFloatingPoint<T>
{
    public static bool IsNull(T value) => !T.IsFinite(value);
}

internal readonly struct WholeNull : INullRule<int>
{
    public static bool IsNull(int value) => value == Column.NoInteger;
}

/// <summary>Parquet stores the values that are present, and beside them a level per row that says which are.</summary>
internal abstract class PackedColumn<T>(string name, int rows) : Column(name, rows)
    where T : struct
{
    public sealed override async Task WriteAsync(ParquetRowGroupWriter writer, DataField field, CancellationToken cancellation)
    {
        T[] present = ArrayPool<T>.Shared.Rent(Rows);
        int[] levels = ArrayPool<int>.Shared.Rent(Rows);
        int count = Pack(present, levels);
        await writer.WriteAllPartsAsync<T>(field, present.AsMemory(0, count), levels.AsMemory(0, Rows), null, cancellation);
        ArrayPool<T>.Shared.Return(present);
        ArrayPool<int>.Shared.Return(levels);
    }

    /// <returns>The number of values present.</returns>
    protected abstract int Pack(Span<T> present, Span<int> levels);
}

internal sealed class NumberColumn<T, TNull>(string name, ReadOnlyMemory<T> values) : PackedColumn<T>(name, values.Length)
    where T : struct, ISpanFormattable
    where TNull : struct, INullRule<T>
{
    public override Type Type => typeof(T);

    public override void Write(SepWriter.Col cell, int row)
    {
        if (TNull.IsNull(values.Span[row]))
        {
            cell.Set("");
        }
        else
        {
            cell.Format(values.Span[row]);
        }
    }

    protected override int Pack(Span<T> present, Span<int> levels)
    {
        ReadOnlySpan<T> all = values.Span;
        int count = 0;
        for (int row = 0; row < all.Length; row++)
        {
            present[count] = all[row];
            count += levels[row] = TNull.IsNull(all[row]) ? 0 : 1;
        }

        return count;
    }
}

internal sealed class FlagColumn(string name, ReadOnlyMemory<float> values) : PackedColumn<bool>(name, values.Length)
{
    public override Type Type => typeof(bool);

    public override void Write(SepWriter.Col cell, int row) =>
        cell.Set(values.Span[row] switch { float.NaN => "", 0 => "false", _ => "true" });

    protected override int Pack(Span<bool> present, Span<int> levels)
    {
        ReadOnlySpan<float> all = values.Span;
        int count = 0;
        for (int row = 0; row < all.Length; row++)
        {
            present[count] = all[row] != 0;
            count += levels[row] = float.IsNaN(all[row]) ? 0 : 1;
        }

        return count;
    }
}

internal sealed class StringColumn(string name, ReadOnlyMemory<string?> values) : PackedColumn<ReadOnlyMemory<char>>(name, values.Length)
{
    public override Type Type => typeof(string);

    public override void Write(SepWriter.Col cell, int row) => cell.Set(CsvText.Guard(values.Span[row] ?? ""));

    protected override int Pack(Span<ReadOnlyMemory<char>> present, Span<int> levels)
    {
        ReadOnlySpan<string?> all = values.Span;
        int count = 0;
        for (int row = 0; row < all.Length; row++)
        {
            present[count] = all[row].AsMemory();
            count += levels[row] = all[row] is null ? 0 : 1;
        }

        return count;
    }
}
