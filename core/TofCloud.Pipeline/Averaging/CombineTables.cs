using nietras.SeparatedValues;
using TofCloud.Pipeline.Tables.Writing;

namespace TofCloud.Pipeline.Averaging;

/// <summary>The two tables that go with the averages.</summary>
internal static class CombineTables
{
    /// <summary>One row per input spectrum, whatever became of it.</summary>
    public static void WriteShifts(string path, IReadOnlyList<TraceRow> rows) => Write(
        path,
        [
            Column.Of("path", rows, row => row.Path),
            Column.Of("lab", rows, row => row.Lab),
            Column.Of("sample", rows, row => row.Sample),
            Column.Of("average", rows, row => row.Average),
            Column.Of("status", rows, row => row.Status.ToString().ToLowerInvariant()),
            Column.Of("shift_samples", rows, row => Rounded(row.Shift?.Samples, 3)),
            Column.Of("shift_ns", rows, row => Rounded(row.Shift?.Ns, 3)),
            Column.Of("shift_ppm", rows, row => Rounded(row.Shift?.MzPpm, 1)),
            Column.Of("stretch_ppm", rows, row => Rounded(row.Shift?.StretchPpm, 1)),
            Column.Of("pivots", rows, row => row.Shift?.Pivots),
            Column.Of("correlation", rows, row => Rounded(row.Shift?.Correlation, 4)),
            Column.Of("width_ratio", rows, row => Rounded(row.WidthRatio, 4)),
            Column.Of("message", rows, row => row.Message),
        ]);

    /// <summary>A sample sheet for the averages. It keeps each further value on which a group's traces agree.</summary>
    public static void WriteSheet(string path, IReadOnlyList<TraceRow> rows, IReadOnlyList<string> sheetColumns)
    {
        IGrouping<string, TraceRow>[] averages = [.. rows.Where(row => row.Average is not null).GroupBy(row => row.Average!)];
        static string? Agreed(IEnumerable<TraceRow> traces, int column) =>
            traces.Select(row => row.SheetValues.ElementAtOrDefault(column)).OfType<string>().Distinct().ToArray() is [var only]
                ? only : null;

        Write(
            path,
            [
                Column.Of("path", averages, average => $"{Combination.SpectraFolder}/{average.Key}"),
                Column.Of("lab", averages, average => average.First().Lab),
                Column.Of("sample", averages, average => average.First().Sample),
                .. sheetColumns.Select((name, column) => Column.Of(name, averages, average => Agreed(average, column))),
            ]);
    }

    // Adding zero turns a negative zero into a plain one.
    private static double? Rounded(double? value, int decimals) => value is { } known ? Math.Round(known, decimals) + 0.0 : null;

    private static void Write(string path, Column[] columns)
    {
        using FileStream file = File.Create(path);
        using SepWriter csv = CsvText.WriterTo(file);
        for (int row = -1; row < columns[0].Rows; row++)
        {
            using SepWriter.Row line = csv.NewRow();
            for (int i = 0; i < columns.Length; i++)
            {
                if (row < 0)
                {
                    line[i].Set(CsvText.Guard(columns[i].Name));
                }
                else
                {
                    columns[i].Write(line[i], row);
                }
            }
        }
    }
}
