using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Parsing;

internal sealed record Worksheet(string Name, bool IsHidden, List<TableRow> Rows);

/// <summary>Reads the cells of an Excel workbook as the text that the user sees.</summary>
internal static class Workbook
{
    private const long MostInflatedBytes = 4L * ReadLimits.SmallFileBytes;

    // One stray cell at XFD1048576 makes a worksheet of 17 billion empty ones.
    private const long MostCells = 50_000_000;

    /// <summary>Whether the file is xlsx, which is a zip, or the older xls, which is an OLE compound file.</summary>
    public static bool Matches(ReadOnlySpan<byte> head) => head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The rows of each worksheet, visible ones first.</summary>
    public static List<Worksheet> Read(byte[] file)
    {
        // ExcelDataReader asks for Windows-1252 even when it reads xlsx.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            RequireModestSize(file);
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(file));
            List<Worksheet> sheets = [];
            do
            {
                sheets.Add(new Worksheet(reader.Name, reader.VisibleState != "visible", ReadSheet(reader)));
            }
            while (reader.NextResult());

            return [.. sheets.OrderBy(sheet => sheet.IsHidden)];
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            // The library lets exceptions of many kinds escape from a damaged file, and no storage is involved here.
            throw Refusal.Of(
                $"The workbook cannot be read ({fault.Message.TrimEnd('.')}).",
                "Save it again as xlsx without a password, or as CSV.",
                fault);
        }
    }

    private static void RequireModestSize(byte[] file)
    {
        using ZipArchive? zip = file[0] == 'P' ? new ZipArchive(new MemoryStream(file)) : null;
        if (zip?.Entries.Sum(entry => (double)entry.Length) > MostInflatedBytes)
        {
            throw new InvalidDataException(Invariant($"it inflates to more than the limit of {MostInflatedBytes / ReadLimits.MiB} MiB"));
        }
    }

    private static List<TableRow> ReadSheet(IExcelDataReader reader)
    {
        if ((long)reader.FieldCount * reader.RowCount > MostCells)
        {
            string size = Invariant($"{reader.FieldCount} columns and {reader.RowCount} rows");
            throw new InvalidDataException($"a worksheet has {size}; delete the unused ones");
        }

        List<TableRow> rows = [];
        for (int line = 1; reader.Read(); line++)
        {
            string CellAt(int column) => TextOf(reader.GetValue(column), reader.GetNumberFormatString(column));
            string[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(CellAt)];
            if (TableRow.Of(line, cells, isComment: cells is [['#', ..], ..] && cells.Skip(1).All(string.IsNullOrEmpty)) is { } row)
            {
                rows.Add(row);
            }
        }

        return rows;
    }

    private static string TextOf(object? value, string? format) => value switch
    {
        // The well 007 may be the number 7 in the format 000.
        double number when double.IsInteger(number) && format is ['0', '0', ..] && format.All(letter => letter == '0') =>
            number.ToString(format, CultureInfo.InvariantCulture),

        // Excel shows 15 digits, and so hides the noise in a formula's result.
        double number => number.ToString("G15", CultureInfo.InvariantCulture),
        DateTime day when day.TimeOfDay == TimeSpan.Zero => day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
        bool flag => flag ? "TRUE" : "FALSE",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
