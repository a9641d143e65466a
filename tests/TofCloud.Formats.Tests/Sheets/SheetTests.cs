using System.Text;
using TofCloud.Core.Calibration;
using TofCloud.Formats.Sheets;

namespace TofCloud.Formats.Tests.Sheets;

public class SheetTests
{
    private const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>A title, a header and one row, in which the well is the number 7 in the format 000.</summary>
    internal static byte[] Workbook { get; } = Zip(
        ("[Content_Types].xml", Utf8("<Types/>")),
        ("xl/workbook.xml", Utf8(
            $"<workbook {Main} xmlns:r='{Relations}'><sheets><sheet name='S' sheetId='1' r:id='rId1'/></sheets></workbook>")),
        ("xl/_rels/workbook.xml.rels", Utf8("<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
            + $"<Relationship Id='rId1' Type='{Relations}/worksheet' Target='worksheets/sheet1.xml'/><Relationship Id='rId2' "
            + $"Type='{Relations}/styles' Target='styles.xml'/></Relationships>")),
        ("xl/styles.xml", Utf8(
            $"<styleSheet {Main}><numFmts><numFmt numFmtId='164' formatCode='000'/></numFmts><cellXfs><xf numFmtId='0'/><xf "
                + $"numFmtId='164' applyNumberFormat='1'/></cellXfs></styleSheet>")),
        ("xl/worksheets/sheet1.xml", Utf8(
            $"<worksheet {Main}><sheetData><row r='1'>{Cells(1, "Study 4")}</row><row r='3'>"
                + $"{Cells(3, "Path", "Lab", "Sample", "note", "well")}</row>"
            + $"<row r='4'>{Cells(4, "a.txt", "Zürich", "E1", "x, y")}<c r='E4' s='1'><v>7</v></c></row></sheetData></worksheet>")));

    [Theory]
    [InlineData("path,lab,sample,note,well\na.txt,Zürich,E1,\"x, y\",007\n", "utf-8")]
    [InlineData(
        "\uFEFFsep=;\r\nStudy 4;;\r\n;;\r\n File Name ;Laboratory;Sample_ID;note;well;\r\n a.txt ;Zürich;E1;x, y;007;\r\n;;;\r\n",
        "utf-8")]
    [InlineData("\uFEFF# the path, and more\rpath\tlab\tsample\tnote\twell\r# b.txt\tx\ra.txt\tZürich\tE1\tx, y\t007", "utf-16")]
    [InlineData("\"sample\",\"note\",\"path\",\"well\",\"lab\"\n\"E1\", \"x, y\",a.txt,007,Zürich\n", "iso-8859-1")]
    [InlineData(null, null)]
    public void A_sheet_as_people_save_it_keeps_its_text(string? text, string? encoding)
    {
        SampleSheet sheet =
            SampleSheet.Read("s", new MemoryStream(text is null ? Workbook : Encoding.GetEncoding(encoding).GetBytes(text)));

        SheetRow row = Assert.Single(sheet.Rows);
        Assert.Equal(["note", "well"], sheet.Columns);
        Assert.Equal(["a.txt", "Zürich", "E1", "x, y", "007"], [row.Path, row.Lab, row.Sample, .. row.Values]);
        Assert.Equal(encoding == "iso-8859-1" ? 1 : 0, sheet.Notes.Count);
    }

    [Fact]
    public void Quotes_may_hold_line_ends_and_a_stray_one_is_text() =>
        Assert.Equal(
            [(2, "two\n\"lines\""), (4, "5\" plate"), (5, null)],
            Sheet("path,note\na,\"two\n\"\"lines\"\"\"\nb,5\" plate\nc").Rows.Select(row => (row.Line, row.Values[0])));

    [Theory]
    [InlineData("labA/day 1/a.csv.gz", "labA/day 1/a.csv.gz")]
    [InlineData("day 1\\a.csv.gz", "labA/day 1/a.csv.gz")]
    [InlineData("C:\\data\\labA\\day 1\\a.csv.gz", "labA/day 1/a.csv.gz")]
    [InlineData("./labA/", "labA/day 1/a.csv.gz")]
    [InlineData("A.CSV", "labA/day 1/a.csv.gz")]
    [InlineData("a", "labA/day 1/a.csv.gz")]
    [InlineData("run.mzML", "labA/run.mzML#scan=4")]
    [InlineData("run", "labA/run.mzML#scan=4")]
    [InlineData("s1/0_A1/1/1SLin/fid", "labA/s1/0_A1/1/1SLin")]
    [InlineData("s1", "labA/s1/0_A1/1/1SLin")]
    [InlineData("labA/batch/a.txt", "labA/batch.zip/a.txt")]
    public void A_row_may_name_a_spectrum_in_many_ways(string path, string key) =>
        Assert.Equal("yes", Sheet($"path,sample\nother,no\n{path},yes").Match(key)?.Sample);

    [Theory]
    [InlineData("1", "labA/s1/0_A1/1/1SLin")]
    [InlineData("s1", "labA/s10/0_A1/1/1SLin")]
    [InlineData("labB/a.txt", "labA/a.txt")]
    public void A_row_for_something_else_does_not_match(string path, string key) =>
        Assert.Null(Sheet($"path,sample\n{path},yes").Match(key));

    [Fact]
    public void The_most_exact_row_wins_and_doubtful_rows_are_reported()
    {
        SampleSheet sheet = Sheet("path,sample\nlabA,folder\na.txt,name\nlabA/a.txt,key\ngone.txt,none\nlabA,folder");
        string[] keys = ["labA/a.txt", "labA/b.txt", "labB/a.txt", "labC/a.txt"];

        Assert.Equal(["key", "folder", "name", "name"], keys.Select(key => sheet.Match(key).Sample));
        Assert.Collection(
            sheet.Review(keys.Select(key => (key, (string)null))),
            warning => AssertSays("Line 3 of the sample sheet, 'a.txt', was applied to both labB/a.txt and labC/a.txt", warning),
            warning => AssertSays("Line 5 of the sample sheet, 'gone.txt', matches no spectrum", warning));
    }

    [Theory]
    [InlineData("colour,lab\na,b", "No column is named 'path'")]
    [InlineData("path,lab\na.txt,x\n.\\a.txt,y", "Lines 2 and 3")]
    [InlineData("path,lab\na.txt,x,y", "Line 2 has 3 cells")]
    [InlineData("path,lab\n,x", "Line 2 has no path")]
    [InlineData("path,dose,Dose\na,1,2", "two columns named 'dose'")]
    [InlineData("path,lab\n\"a.txt,x\nb.txt,y", "opens in line 2")]
    public void A_bad_sheet_is_named(string text, string cause) =>
        AssertSays(cause, Assert.Throws<InvalidDataException>(() => Sheet(text)).Message);

    [Theory]
    [InlineData("ACTH 18-39,2466.68\nCytochrome C,12360.97")]
    [InlineData("\uFEFFStandards 2024\r\nName;[M+H]+ (Da)\r\n\r\nACTH 18-39;2466,68\r\n# heavy\r\nCytochrome C;12.360,97\r\n")]
    [InlineData("name mz\nACTH 18-39 2466.68\nCytochrome C   12360.97 Da")]
    [InlineData("2466.68\tACTH 18-39\n12360.97\tCytochrome C")]
    [InlineData("no,name,monoisotopic mass,average mass\n1,ACTH 18-39,2465.2,2466.68\n2,\"Cytochrome C\",12353.3,\"12,360.97\"")]
    public void Calibrants_as_people_save_them_are_read(string text) =>
        Assert.Equal(
            [new Calibrant("ACTH 18-39", 2466.68), new Calibrant("Cytochrome C", 12360.97)],
            CalibrantsFile.Read("c", new MemoryStream(Utf8(text))));

    [Theory]
    [InlineData("Insulin,5734,52\nUbiquitin,8565,76", "ambiguous")]
    [InlineData("Insulin,5734.52\nCytochrome C,12,360.97", "ambiguous")]
    [InlineData("Insulin;5,734\nUbiquitin;8,566", "'5,734' in line 1 is ambiguous")]
    [InlineData("Insulin,5730.6,5734.52", "several numbers")]
    [InlineData("Insulin,57x4.52\nUbiquitin,8565.76", "Line 1")]
    [InlineData("Insulin,-5734.52", "not a positive number")]
    [InlineData("name,mz\n", "no calibrants")]
    public void A_bad_calibrants_file_is_named(string text, string cause) =>
        AssertSays(cause, Assert.Throws<InvalidDataException>(() => CalibrantsFile.Read("c", new MemoryStream(Utf8(text)))).Message);

    private static SampleSheet Sheet(string text) => SampleSheet.Read("s.csv", new MemoryStream(Utf8(text)));

    private static string Cells(int row, params string[] texts) =>
        string.Concat(texts.Select((text, i) => $"<c r='{(char)('A' + i)}{row}' t='inlineStr'><is><t>{text}</t></is></c>"));
}
