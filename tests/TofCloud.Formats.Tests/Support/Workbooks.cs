using System.Globalization;

namespace TofCloud.Formats.Tests.Support;

/// <summary>The least that makes an xlsx file.</summary>
internal static class Workbooks
{
    private const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Of(params (string Name, object[][] Rows)[] sheets)
    {
        string names = string.Concat(sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='r{i}'/>"));
        string links =
            string.Concat(sheets.Select((_, i) => $"<Relationship Id='r{i}' Type='{Relations}/worksheet' Target='worksheets/{i}.xml'/>"));
        return Zip(
        [
            ("[Content_Types].xml", Utf8("<Types/>")),
            ("xl/workbook.xml", Utf8($"<workbook {Main} xmlns:r='{Relations}'><sheets>{names}</sheets></workbook>")),
            ("xl/_rels/workbook.xml.rels",
                Utf8($"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{links}</Relationships>")),
            .. sheets.Select((sheet, i) => ($"xl/worksheets/{i}.xml", Utf8(Worksheet(sheet.Rows)))),
        ]);
    }

    private static string Worksheet(object[][] rows) =>
        $"<worksheet {Main}><sheetData>{string.Concat(rows.Select(Row))}</sheetData></worksheet>";

    private static string Row(object[] cells, int index) => $"<row r='{index + 1}'>{string.Concat(cells.Select(Cell))}</row>";

    private static string Cell(object value) => value is string text
        ? $"<c t='inlineStr'><is><t>{text}</t></is></c>"
        : string.Create(CultureInfo.InvariantCulture, $"<c><v>{value}</v></c>");
}
