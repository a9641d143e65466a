using System.Text;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Readers.Text;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Readers.Excel;

/// <summary>Reads each visible worksheet as the text that Excel would save from it, so that both allow the same layouts.</summary>
internal static class WorkbookReader
{
    public static IEnumerable<ReadItem> Read(string path, Stream file, ReadContext context)
    {
        using PooledBuffer<byte> bytes = new();
        if (!bytes.TryAppend(file, ReadLimits.SmallFileBytes))
        {
            throw Refusal.Of(
                $"The workbook is larger than the limit of {ReadLimits.SmallFileBytes / ReadLimits.MiB} MiB.", "Save it as CSV.");
        }

        List<Worksheet> sheets = Workbook.Read(bytes.ToArray()).FindAll(sheet => !sheet.IsHidden && sheet.Rows.Count > 0);
        return sheets.SelectMany(sheet => ReadSheet(path, sheet, isAlone: sheets.Count == 1, context))
            .DefaultIfEmpty(new SkippedFile(path, "The workbook is empty."));
    }

    private static IEnumerable<ReadItem> ReadSheet(string file, Worksheet sheet, bool isAlone, ReadContext context)
    {
        string path = isAlone ? file : $"{file}#{sheet.Name}";
        bool isDefault = ColumnNames.WordsOf(sheet.Name) is ["sheet" or "tabelle" or "feuil" or "hoja"];
        SpectrumInfo info = new() { Format = "Excel", Sample = isAlone || isDefault ? null : sheet.Name };
        using PeekedStream text = new(new MemoryStream(Encoding.UTF8.GetBytes(AsText(sheet))));
        Exception? fault = null;
        foreach (ReadItem item in ReadFaults.UntilFault(
            new TextSpectrumReader(path, text, info, context).Read(), context, error => fault = error))
        {
            yield return item;
        }

        if (fault is not null)
        {
            yield return ReadFaults.Failure(path, ReadFaults.Explain(fault));
        }
    }

    /// <summary>Empty rows stay, so that a message's line is the worksheet's row. Empty columns in front go.</summary>
    private static string AsText(Worksheet sheet)
    {
        int first = sheet.Rows.Min(row => row.Cells.TakeWhile(cell => cell.Length == 0).Count());
        int width = sheet.Rows.Max(row => row.Cells.Count);
        StringBuilder text = new();
        int line = 1;
        foreach (TableRow row in sheet.Rows)
        {
            IEnumerable<string> cells = Enumerable.Range(first, width - first).Select(column => Quoted(row[column] ?? ""));
            text.Append('\n', row.Line - line).AppendJoin('\t', cells);
            line = row.Line;
        }

        return text.Append('\n').ToString();
    }

    private static string Quoted(string cell) =>
        Numbers.Parse(cell) is null && cell.Length > 0 ? $"\"{Labels.OnOneLine(cell).Replace('"', '\'')}\"" : cell;
}
