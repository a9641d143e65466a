using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Text;

/// <summary>Works out whether a text's commas are decimal marks, and refuses to guess.</summary>
internal static class NumberStyle
{
    // No instrument writes whole masses above 100,000, so "500,123" is 500.123; "2,001" could be either.
    private const double LowestSureDecimalMz = 100;

    /// <summary>The mark of each column: its own if a number proves it, or else that of another column.</summary>
    public static char[] DecimalMarks(TextSample sample, int width)
    {
        string[][] columns = [.. Enumerable.Range(0, width).Select(i => sample.Rows.Select(row => i < row.Count ? row[i] : "").ToArray())];
        char?[] proven = [.. columns.Select(column => TypedNumber.MarkOf(column.Select(TypedNumber.Parse)))];
        char shared = proven.FirstOrDefault(mark => mark is not null) ?? Unproven(columns);
        return [.. proven.Select(mark => mark ?? shared)];
    }

    /// <summary>Refuses "2000,5,17", which is 2000.5 and 17 as likely as 2000 and 5.17, or three columns.</summary>
    public static void RequireClearCommas(TextSample sample, int namedColumns)
    {
        List<List<string>> rows = sample.Rows;
        static bool IsDigits(string field) => field.Length > 0 && field.TrimStart('-').All(char.IsAsciiDigit);
        bool GroupsThousands(List<string> row) =>
            row.Count > 2 && row[0] == rows[0][0] && row[0].Length <= 3 && IsDigits(row[0]) && row[1].Split('.')[0].Length == 3;
        if (sample.Separator == ',' && rows.Exists(row => row.Count > Math.Max(namedColumns, 2))
            && (rows.TrueForAll(row => row.TrueForAll(IsDigits)) || rows.TrueForAll(GroupsThousands)))
        {
            throw AmbiguousCommas(sample.FirstRowLine, sample.FirstRowText);
        }
    }

    public static InvalidDataException AmbiguousCommas(long line, string text) => Refusal.Of(
        $"Line {line} is ambiguous: in {ReadFaults.Quote(text)} a comma may separate columns or be part of a number.",
        "Save the file with tabs or semicolons between columns, or name every column in a header.");

    private static char Unproven(string[][] columns)
    {
        foreach ((int index, string[] column) in columns.Index())
        {
            if (Array.Find(column, cell => TypedNumber.Parse(cell).IsAmbiguous) is { } cell)
            {
                bool mayBeMz = index == 0 || index < columns.Length - 1;
                return cell.Contains('.', StringComparison.Ordinal) ? '.'
                    : mayBeMz && TypedNumber.Parse(cell).WithComma >= LowestSureDecimalMz ? ','
                    : throw Refusal.Of(
                        $"The number {ReadFaults.Quote(cell)} is ambiguous: its comma may be a decimal mark or may group thousands.",
                        "Save the file with decimal points and without grouping.");
            }
        }

        return '.';
    }
}
