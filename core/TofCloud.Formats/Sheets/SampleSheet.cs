using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Sheets;

/// <param name="Line">The row's number in the file, for messages.</param>
/// <param name="Path">The path, or the sample, as the user wrote it.</param>
/// <param name="Values">One text per <see cref="SampleSheet.Columns"/>; null for an empty cell.</param>
internal sealed record SheetRow(int Line, string Path, string? Lab, string? Sample, IReadOnlyList<string?> Values);

/// <summary>Maps paths to laboratory, sample and any further columns.</summary>
internal sealed class SampleSheet
{
    private readonly SheetIndex index = new();

    private SampleSheet(SheetHeader header, List<TableRow> body, List<string> notes)
    {
        header.RequireDistinctNames();
        TableRow names = header.Row;
        bool IsUsed(int column) => names[column] is not null || body.Exists(row => row[column] is not null);
        int[] further = [.. Enumerable.Range(0, names.Cells.Count).Except([header.Key, header.Lab, header.Sample]).Where(IsUsed)];
        Columns = [.. further.Select(i => names[i] ?? Invariant($"column_{i + 1}"))];

        List<SheetRow> rows = [];
        foreach (TableRow cells in body)
        {
            if (cells.Cells.Count > names.Cells.Count)
            {
                throw Refusal.Of(
                    $"Line {cells.Line} has {cells.Cells.Count} cells, but the header names {names.Cells.Count}.",
                    "Put a cell that holds the separator in quotes, or name the extra column.");
            }

            string key = cells[header.Key] ?? throw Refusal.Of(
                $"Line {cells.Line} has no {(header.HasPath ? "path" : names[header.Key])}.", "Fill it in, or remove the row.");

            // A key such as S1.txt names a file, whatever its column is called.
            bool namesFile = header.Sample == header.Key && FileNames.EndingOf(key) is ".txt" or ".csv" or ".tsv" or ".mzml" or ".mzxml";
            SheetRow row =
                new(cells.Line, key, cells[header.Lab], namesFile ? null : cells[header.Sample], [.. further.Select(i => cells[i])]);
            if (index.Add(row))
            {
                rows.Add(row);
            }
        }

        Rows = rows;
        Notes =
        [
            .. notes,
            .. SpellingNotes("sample", row => row.Sample),
            .. Columns.SelectMany((name, column) => SpellingNotes(name, row => row.Values[column])),
        ];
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
        return SavedTable.Read(fileName, content, ReadLimits.SheetBytes, notes, tables =>
        {
            (IEnumerable<TableRow> table, SheetHeader header) = SheetHeader.Find(tables);
            bool IsBody(TableRow row) => row.Line > header.Row.Line && !row.IsComment && !row.Cells.SequenceEqual(header.Row.Cells);
            return new SampleSheet(header, [.. table.Where(IsBody)], notes);
        });
    }

    /// <summary>The row that names a spectrum most exactly, found in time that does not grow with the sheet.</summary>
    /// <param name="sample">The sample that its file names, if any.</param>
    public SheetRow? Match(string spectrumPath, string? sample = null) => index.Find(spectrumPath, sample)?.Row;

    /// <summary>Whether a row with this path would repeat one of the sheet's, however it is spelt.</summary>
    public bool HasRowFor(string path) => index.Contains(path);

    /// <summary>Warnings about the file, about rows that name no spectrum, and about rows whose short path names several places.</summary>
    public IReadOnlyList<string> Review(IEnumerable<(string Path, string? Sample)> spectra)
    {
        ILookup<int, string> places = spectra.Select(spectrum => index.Find(spectrum.Path, spectrum.Sample))
            .OfType<(SheetRow Row, string Place)>().ToLookup(match => match.Row.Line, match => match.Place);
        return [.. Notes, .. Rows.Select(Warning).OfType<string>()];

        string? Warning(SheetRow row)
        {
            string line = Invariant($"Line {row.Line} of the sample sheet, '{row.Path}',");
            return places[row.Line].Distinct().Take(2).ToArray() switch
            {
                [] => $"{line} matches no spectrum.",
                [string first, string second] =>
                    $"{line} was applied to both {first} and {second}. Write more of the path if it means only one.",
                _ => null,
            };
        }
    }

    // Letter case can matter here, as in the genotypes Aa and aa, so the values stay as they are.
    private IEnumerable<string> SpellingNotes(string column, Func<SheetRow, string?> valueOf)
    {
        Spellings spellings = new();
        foreach (string value in Rows.Select(valueOf).OfType<string>())
        {
            spellings.First(value);
        }

        return spellings.Variants.Select(same =>
            $"The sample sheet's column '{column}' has both '{same.First}' and '{same.Other}', which count as different. "
            + "Spell them alike if they mean the same.");
    }
}
