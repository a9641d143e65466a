using nietras.SeparatedValues;
using Parquet;
using Parquet.Schema;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Tables.Writing;

/// <summary>Writes a result table as NAME.parquet, and as NAME.csv when the settings ask for it.</summary>
internal static class ResultTable
{
    public static Task WriteAsync(RunContext context, string name, IReadOnlyList<Column> columns, CancellationToken cancellation) =>
        WriteAsync(context, name, new[] { columns }.ToAsyncEnumerable(), cancellation);

    /// <param name="batches">At least one, which may have no rows; all with the same columns. Each becomes a row group.</param>
    public static async Task WriteAsync(
        RunContext context, string name, IAsyncEnumerable<IReadOnlyList<Column>> batches, CancellationToken cancellation)
    {
        bool withCsv = (await context.SettingsAsync(cancellation)).Output.Csv;
        await context.Results.WriteAsync(
            name + ".parquet",
            parquet => withCsv
                ? context.Results.WriteAsync(
                    name + ".csv", csv => WriteParquetAsync(parquet, CopyToCsvAsync(csv, batches), cancellation), cancellation)
                : WriteParquetAsync(parquet, batches, cancellation),
            cancellation);
    }

    private static async Task WriteParquetAsync(
        Stream stream, IAsyncEnumerable<IReadOnlyList<Column>> batches, CancellationToken cancellation)
    {
        await using IAsyncEnumerator<IReadOnlyList<Column>> batch = batches.GetAsyncEnumerator(cancellation);
        await batch.MoveNextAsync();
        DataField[] fields = [.. batch.Current.Select(column => new DataField(column.Name, column.Type, isNullable: true))];
        var schema = new ParquetSchema(fields);
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.Snappy };
        foreach (DataField text in fields.Where((_, i) => batch.Current[i].Type == typeof(string)))
        {
            options.ColumnEncodingHints[text.Path.ToString()] = EncodingHint.Dictionary;
        }

        await using ParquetWriter writer = await ParquetWriter.CreateAsync(schema, stream, options, append: false, cancellation);
        do
        {
            if (batch.Current[0].Rows > 0)
            {
                using ParquetRowGroupWriter group = writer.CreateRowGroup();
                for (int i = 0; i < fields.Length; i++)
                {
                    await batch.Current[i].WriteAsync(group, fields[i], cancellation);
                }
            }
        }
        while (await batch.MoveNextAsync());
    }

    private static async IAsyncEnumerable<IReadOnlyList<Column>> CopyToCsvAsync(
        Stream stream, IAsyncEnumerable<IReadOnlyList<Column>> batches)
    {
        using SepWriter csv = CsvText.WriterTo(stream);
        bool isFirst = true;
        await foreach (IReadOnlyList<Column> columns in batches)
        {
            if (isFirst)
            {
                WriteRows(csv, [.. columns.Select(column => Column.Text(column.Name, new[] { column.Name }))]);
                isFirst = false;
            }

            WriteRows(csv, columns);
            yield return columns;
        }
    }

    private static void WriteRows(SepWriter csv, IReadOnlyList<Column> columns)
    {
        for (int row = 0; row < columns[0].Rows; row++)
        {
            using SepWriter.Row line = csv.NewRow();
            for (int i = 0; i < columns.Count; i++)
            {
                columns[i].Write(line[i], row);
            }
        }
    }
}
