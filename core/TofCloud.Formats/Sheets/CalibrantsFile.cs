using TofCloud.Core.Calibration;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Sheets;

/// <summary>Reads a name and an average [M+H]+ per line, under an optional title and header.</summary>
internal static class CalibrantsFile
{
    // No standard is lighter, so "5,734" cannot be taken for 5.734 without asking.
    private const double LowestLikelyMz = 100;

    private const string Remedy = "Write a name and an average [M+H]+ per line, such as: Insulin,5734.52";

    /// <exception cref="InvalidDataException">With a message that names the file, the cause and the remedy.</exception>
    public static IReadOnlyList<Calibrant> Read(string fileName, Stream content) =>
        SavedTable.Read(fileName, content, ReadLimits.SmallFileBytes, [], ReadBest);

    private static List<Calibrant> ReadBest(IEnumerable<IEnumerable<TableRow>> tables)
    {
        // The right separator, or worksheet, is the first that gives the most rows of a name and a number.
        List<TableRow> rows = tables.Select(RowsOrNone).MaxBy(table => table.Count(IsCalibrant)) ?? [];
        return rows.Exists(IsCalibrant) ? Interpret(rows) : throw Refusal.Of("The file lists no calibrants.", Remedy);
    }

    private static List<TableRow> RowsOrNone(IEnumerable<TableRow> table)
    {
        try
        {
            return [.. table.Where(row => !row.IsComment || IsHeader(row))];
        }
        catch (InvalidDataException)
        {
            // Quotes need not pair up under a wrong separator.
            return [];
        }
    }

    private static List<Calibrant> Interpret(List<TableRow> rows)
    {
        int headerAt = rows.FindIndex(IsHeader);
        TableRow? header = headerAt >= 0 && rows.Skip(headerAt).Any(IsCalibrant) ? rows[headerAt] : null;

        // What precedes the first calibrant is a title, unless it looks like a calibrant with a mistyped mass.
        rows = header is null
            ? [.. rows.SkipWhile(row => !IsCalibrant(row) && !IsDamagedCalibrant(row))]
            : [.. rows.Skip(headerAt + 1).Where(row => !row.IsComment)];
        rows.RemoveAll(row => row.Cells[0].ToUpperInvariant() is "TOTAL" or "SUM");
        (string Name, string Mass, int Line)[] entries = [.. rows.Select(row => Split(row, header, rows))];
        char? mark = TypedNumber.MarkOf(entries.Select(entry => MassOf(entry.Mass)));
        return [.. entries.Select(entry => new Calibrant(entry.Name, MzOf(entry.Mass, mark, entry.Line))).Distinct()];
    }

    private static (string Name, string Mass, int Line) Split(TableRow row, TableRow? header, List<TableRow> rows)
    {
        bool fitsHeader = header is not null && rows.TrueForAll(other => other.Cells.Count <= header.Cells.Count);
        if (fitsHeader && MassColumn(header!) is int named && row[named] is { } mass)
        {
            static bool IsNameWord(string word) => word is "name" or "calibrant" or "compound" or "protein" or "peptide";
            int nameColumn = header!.Cells.ToList().FindIndex(cell => ColumnNames.WordsOf(cell).Any(IsNameWord));
            string? firstOther = row.Cells.Where((cell, i) => i != named && cell.Length > 0).FirstOrDefault();
            if ((nameColumn >= 0 && nameColumn != named ? row[nameColumn] : firstOther) is { } name)
            {
                return (name, mass, row.Line);
            }
        }

        // Blanks also separate the words of a name, which may be numbers: "ACTH 18 39 2466.68".
        List<string> cells = [.. row.Cells.Where(cell => cell.Length > 0 && cell != "Da")];
        int[] likely = [.. Enumerable.Range(0, cells.Count).Where(i => IsLikelyMass(cells[i]))];
        int at = likely.Length > 0 ? likely[0] : cells.FindLastIndex(cell => MassOf(cell).IsNumber);
        if (at < 0 || cells.Count < 2)
        {
            throw Refusal.Of($"Line {row.Line}, {Shown(row)}, lacks a name or a mass.", Remedy);
        }

        if (likely.Length > 1 || (at + 1 < cells.Count && cells[at].All(char.IsAsciiDigit) && cells[at + 1].All(char.IsAsciiDigit))
            || (at > 0 && cells[at - 1].All(char.IsAsciiDigit) && cells[at].Split('.', ',')[0].Length == 3))
        {
            throw Refusal.Of(
                $"Line {row.Line}, {Shown(row)}, is ambiguous: it has several numbers, or one that a separator cuts in two.",
                "Give one mass with a decimal point, or name its column 'mz' in a header.");
        }

        return (string.Join(' ', at == 0 ? cells[1..] : cells[..at]), cells[at], row.Line);
    }

    private static double MzOf(string text, char? mark, int line)
    {
        TypedNumber number = MassOf(text);
        double? mz = !number.IsAmbiguous ? number.WithPoint ?? number.WithComma
            : mark is { } proven ? number.With(proven)
            : Math.Min(number.WithPoint!.Value, number.WithComma!.Value) is >= LowestLikelyMz and double asDecimal ? asDecimal
            : throw Refusal.Of(
                $"The mass {ReadFaults.Quote(text)} in line {line} is ambiguous: its mark may be decimal or group thousands.",
                "Write it like 5734.52.");
        return mz is > 0 and < double.PositiveInfinity ? mz.Value
            : throw Refusal.Of($"The mass {ReadFaults.Quote(text)} in line {line} is not a positive number.", Remedy);
    }

    private static TypedNumber MassOf(string cell) => TypedNumber.Parse(cell.EndsWith("Da", StringComparison.Ordinal) ? cell[..^2] : cell);

    private static bool IsLikelyMass(string cell) =>
        MassOf(cell) is var number && (number.WithPoint >= LowestLikelyMz || number.WithComma >= LowestLikelyMz);

    private static bool IsCalibrant(TableRow row) =>
        !row.IsComment && row.Cells.Any(cell => MassOf(cell).IsNumber)
        && row.Cells.Any(cell => cell.Any(char.IsLetter) && !MassOf(cell).IsNumber);

    private static bool IsDamagedCalibrant(TableRow row) =>
        row.Cells is [_, string mass]
            && (mass.Any(char.IsDigit) || Fields.IsSpreadsheetError(mass) || mass.ToUpperInvariant() is "N/A" or "NA" or "?");

    private static bool IsHeader(TableRow row) =>
        row.Cells.Count >= 2 && !row.Cells.Any(cell => MassOf(cell).IsNumber) && MassColumn(row) is not null
        && (!row.IsComment || row.Cells[0].Length > 1);

    /// <summary>Of several masses, the average and protonated one.</summary>
    private static int? MassColumn(TableRow header) => (
        from cell in header.Cells.Index()
        let words = ColumnNames.WordsOf(cell.Item)
        let isProtonated = words.Contains("mh") || (words.Contains("m") && words.Contains("h"))
        let isAverage = words.Any(word => word is "average" or "avg")
        let isMonoisotopic = words.Any(word => word.StartsWith("mono", StringComparison.Ordinal))
        where isProtonated || isAverage || ColumnNames.KindOf(cell.Item) == ColumnKind.Mz
        orderby isMonoisotopic, isProtonated descending, isAverage descending
        select (int?)cell.Index).FirstOrDefault();

    private static string Shown(TableRow row) => ReadFaults.Quote(string.Join(" | ", row.Cells));
}
