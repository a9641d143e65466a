using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Sheets;

/// <summary>The row that names a sample sheet's columns, and which of them mean something. An absent column is -1.</summary>
/// <param name="Key">The column that says which spectra a row is about: their path or, without one, their sample.</param>
internal sealed record SheetHeader(TableRow Row, int Key, int Lab, int Sample, bool HasPath)
{
    private const int MostTitleRows = 50;

    // In order of preference, and compared without case, blanks and punctuation.
    private static readonly string[] PathNames = ["path", "filepath", "file", "filename", "spectrum", "spectrumfile", "folder"];
    private static readonly string[] LabNames = ["lab", "laboratory", "labname", "labid"];
    private static readonly string[] SampleNames = ["sample", "samplename", "sampleid"];
    private static readonly string[] IdNames =
    [
        "spectrumid", "spectrumname", "id", "name", "code", "samplecode", "analyteid", "specimen", "specimenid", "isolate", "isolateid",
        "strain", "strainid", "patient", "patientid",
    ];

    /// <summary>A title that is just the word "Path" loses to the header, and a wrong separator to the right one.</summary>
    private int Score =>
        (HasPath ? 1 : 0) + (Lab >= 0 ? 1 : 0) + (Sample >= 0 ? 1 : 0) + (Row.Cells.Count > 1 ? 2 : 0) - (Row.IsComment ? 2 : 0);

    /// <param name="tables">Each way in which the file can be a table.</param>
    public static (IEnumerable<TableRow> Table, SheetHeader Header) Find(IEnumerable<IEnumerable<TableRow>> tables)
    {
        (IEnumerable<TableRow> Table, SheetHeader Header)[] candidates =
            [.. tables.SelectMany(table => HeadersIn(table).Select(header => (table, header)))];
        return candidates.Length > 0 ? candidates.MaxBy(candidate => candidate.Header.Score) : throw Refusal.Of(
            "No column is named 'path' or 'sample', so the rows cannot be matched to spectra.",
            "Start the sheet with a header such as: path,lab,sample");
    }

    public void RequireDistinctNames()
    {
        IEnumerable<string> names = Row.Cells.Where(name => name.Length > 0);
        if (names.CountBy(name => name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw Refusal.Of($"The header has two columns named {ReadFaults.Quote(repeated)}.", "Rename one.");
        }
    }

    private static List<SheetHeader> HeadersIn(IEnumerable<TableRow> table)
    {
        List<SheetHeader> headers = [];
        try
        {
            foreach (SheetHeader header in table.Take(MostTitleRows).Select(Of).Where(header => header.Key >= 0))
            {
                headers.Add(header);
            }
        }
        catch (InvalidDataException)
        {
            // Quotes need not pair up under a wrong separator. Under the right one, reading the body reports them.
        }

        return headers;
    }

    private static SheetHeader Of(TableRow row)
    {
        static bool IsName(string cell) => !cell.Any(letter => char.IsDigit(letter) || letter is ',' or ';' or '\t' or '|');
        List<string> plain = [.. row.Cells.Select(cell => IsName(cell) ? string.Concat(ColumnNames.WordsOf(cell)) : "")];
        int Named(string[] names) => names.Select(name => plain.IndexOf(name)).FirstOrDefault(column => column >= 0, -1);

        (int path, int sample) = (Named(PathNames), Named(SampleNames));
        int key = path >= 0 ? path : sample >= 0 ? sample : Named(IdNames);
        return new SheetHeader(row, key, Named(LabNames), sample, HasPath: path >= 0);
    }
}
