using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Sheets;

/// <param name="Line">The row's number in the file, for messages.</param>
/// <param name="Path">The path as the user wrote it.</param>
/// <param name="Values">One text per <see cref="SampleSheet.Columns"/>; null for an empty cell.</param>
internal sealed record SheetRow(int Line, string Path, string? Lab, string? Sample, IReadOnlyList<string?> Values);

/// <summary>Maps paths to laboratory, sample and any further columns.</summary>
internal sealed class SampleSheet
{
    private const int MostTitleRows = 50;

    // In order of preference, and compared without case, blanks and punctuation.
    private static readonly string[] PathNames = ["path", "filepath", "file", "filename", "spectrum", "spectrumfile", "folder"];
    private static readonly string[] LabNames = ["lab", "laboratory", "labname", "labid"];
    private static readonly string[] SampleNames = ["sample", "samplename", "sampleid"];

    private readonly SheetIndex index = new();

    private SampleSheet(TableRow header, List<TableRow> body, List<string> notes)
    {
        int path = ColumnNamed(header, PathNames);
        int lab = ColumnNamed(header, LabNames);
        int sample = ColumnNamed(header, SampleNames);
        int[] further = [.. Enumerable.Range(0, header.Cells.Count)
            .Where(i => i != path && i != lab && i != sample && (header[i] is not null || body.Exists(row => row[i] is not null)))];
        Columns = [.. further.Select(i => header[i] ?? Invariant($"column_{i + 1}"))];
        RequireDistinctNames(header);

        List<SheetRow> rows = [];
        foreach (TableRow cells in body)
        {
            if (cells.Cells.Count > header.Cells.Count)
            {
                throw Refusal.Of(
                    $"Line {cells.Line} has {cells.Cells.Count} cells, but the header names {header.Cells.Count}.",
                    "Put a cell that holds the separator in quotes, or name the extra column.");
            }

            string named = cells[path] ?? throw Refusal.Of($"Line {cells.Line} has no path.", "Fill it in, or remove the row.");
            SheetRow row = new(cells.Line, named, cells[lab], cells[sample], [.. further.Select(i => cells[i])]);
            if (index.Add(row))
            {
                rows.Add(row);
            }
        }

        (Rows, Notes) = (rows, notes);
    }

    /// <summary>The names of the further columns.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>A row that repeats an earlier one exactly is left out.</summary>
    public IReadOnlyList<SheetRow> Rows { get; }

    /// <summary>Warnings about the file itself.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <exception cref="InvalidDataException">With a message that names the file, the cause and the remedy.</exception>
    public static SampleSheet Read(string fileName, Stream content)
    {
        List<string> notes = [];
        return SavedTable.Read(fileName, content, notes, tables =>
        {
            // A title that is just the word "Path" loses to the header, and a wrong separator to the right one.
            (IEnumerable<TableRow> Table, TableRow Header)[] candidates =
                [.. tables.SelectMany(table => HeadersIn(table).Select(header => (table, header)))];
            if (candidates.Length == 0)
            {
                throw Refusal.Of("No column is named 'path'.", "Start the sheet with a header such as: path,lab,sample");
            }

            (IEnumerable<TableRow> table, TableRow header) = candidates.MaxBy(c => Score(c.Header));
            List<TableRow> body =
                [.. table.Where(row => row.Line > header.Line && !row.IsComment && !row.Cells.SequenceEqual(header.Cells))];
            return new SampleSheet(header, body, notes);
        });
    }

    /// <summary>The row that names a spectrum's key most exactly, found in time that does not grow with the sheet.</summary>
    public SheetRow? Match(string spectrumPath) => index.Find(spectrumPath)?.Row;

    /// <summary>Warnings about the file, about rows that name no spectrum, and about rows whose short path names several places.</summary>
    public IReadOnlyList<string> Review(IEnumerable<string> spectrumPaths)
    {
        Dictionary<int, (string First, string? Second)> places = [];
        foreach (string path in spectrumPaths)
        {
            if (index.Find(path) is var (row, place) && !places.TryAdd(row.Line, (place, null))
                && places[row.Line] is (string first, null) && first != place)
            {
                places[row.Line] = (first, place);
            }
        }

        return [.. Notes, .. Rows.Select(Warning).OfType<string>()];

        string? Warning(SheetRow row) =>
            !places.TryGetValue(row.Line, out (string First, string? Second) named) ? Invariant(
                $"Line {row.Line} of the sample sheet, '{row.Path}', matches no spectrum.")
            : named.Second is null ? null
            : Invariant($"Line {row.Line} of the sample sheet, '{row.Path}', was applied to both {named.First} and {named.Second}. ")
                + "Write more of the path if it means only one.";
    }

    private static List<TableRow> HeadersIn(IEnumerable<TableRow> table)
    {
        List<TableRow> headers = [];
        try
        {
            foreach (TableRow row in table.Take(MostTitleRows).Where(row => ColumnNamed(row, PathNames) >= 0))
            {
                headers.Add(row);
            }
        }
        catch (InvalidDataException)
        {
            // Quotes need not pair up under a wrong separator. Under the right one, reading the body reports them.
        }

        return headers;
    }

    private static int Score(TableRow header) =>
        new[] { LabNames, SampleNames }.Count(names => ColumnNamed(header, names) >= 0) + (header.Cells.Count > 1
            ? 1
            : 0) - (header.IsComment ? 1 : 0);

    private static int ColumnNamed(TableRow header, string[] names)
    {
        List<string> plain = [.. header.Cells.Select(
            cell => cell.Any(letter => char.IsDigit(letter) || letter is ',' or ';' or '\t' or '|')
                ? ""
                : string.Concat(ColumnNames.WordsOf(cell)))];
        return names.Select(name => plain.IndexOf(name)).FirstOrDefault(column => column >= 0, -1);
    }

    private static void RequireDistinctNames(TableRow header)
    {
        if (header.Cells.Where(name => name.Length > 0).GroupBy(name => name, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw Refusal.Of($"The header has two columns named {ReadFaults.Quote(repeated.Key)}.", "Rename one.");
        }
    }
}
