using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Tables.Writing;

/// <param name="Labels">One per label column.</param>
/// <param name="Values">One per value column; NaN for null.</param>
internal sealed record WideRow(string?[] Labels, float[] Values);

/// <summary>Writes a table that has a few labels and then very many numbers in each row.</summary>
internal static class WideTable
{
    public static readonly string[] SpectrumLabels = ["path", "lab", "sample"];

    // Parquet keeps a description of every column of every row group in memory, so groups must not be small.
    private const int RowsPerGroup = 2000;
    private const int FirstCapacity = 125;

    /// <param name="asFlags">Writes the values as true (not zero) and false.</param>
    public static Task WriteAsync(
        RunContext context,
        string name,
        string[] labelNames,
        IReadOnlyList<string> valueNames,
        IAsyncEnumerable<WideRow> rows,
        bool asFlags,
        CancellationToken cancellation) =>
        ResultTable.WriteAsync(context, name, BatchesAsync(labelNames, valueNames, rows, asFlags), cancellation);

    private static async IAsyncEnumerable<IReadOnlyList<Column>> BatchesAsync(
        string[] labelNames, IReadOnlyList<string> valueNames, IAsyncEnumerable<WideRow> rows, bool asFlags)
    {
        string?[][] labels = [.. labelNames.Select(_ => new string?[RowsPerGroup])];
        float[][] values = [.. valueNames.Select(_ => new float[FirstCapacity])];
        int count = 0;
        Column ColumnOf(string name, ReadOnlyMemory<float> cells) => asFlags ? Column.Flag(name, cells) : Column.Real(name, cells);
        IReadOnlyList<Column> Batch() =>
        [
            .. labelNames.Select((label, i) => Column.Text(label, labels[i].AsMemory(0, count))),
            .. valueNames.Select((value, i) => ColumnOf(value, values[i].AsMemory(0, count))),
        ];

        await foreach (WideRow row in rows)
        {
            if (count == RowsPerGroup)
            {
                yield return Batch();
                count = 0;
            }

            Store(row, labels, values, count++);
        }

        yield return Batch();
    }

    private static void Store(WideRow row, string?[][] labels, float[][] values, int index)
    {
        for (int i = 0; i < labels.Length; i++)
        {
            labels[i][index] = row.Labels[i];
        }

        for (int i = 0; i < values.Length; i++)
        {
            if (index == values[i].Length)
            {
                Array.Resize(ref values[i], RowsPerGroup);
            }

            values[i][index] = row.Values[i];
        }
    }
}
