using System.Text;

namespace TofCloud.Formats.Parsing;

/// <summary>Splits one line of a text export, where a run of blanks can be a separator too.</summary>
internal static class Fields
{
    /// <summary>Stands for any run of spaces and tabs.</summary>
    public const char Blanks = ' ';

    /// <summary>In the order in which they are tried: the comma is last because it may be a decimal mark.</summary>
    public static readonly char[] Separators = [';', '\t', '|', Blanks, ','];

    private static readonly string[] SpreadsheetErrors = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];

    /// <summary>The fields, trimmed and unquoted, without empty ones at the end.</summary>
    public static List<string> Split(string line, char separator)
    {
        List<string> fields = [];
        StringBuilder field = new();
        bool isQuoted = false;
        bool hasContent = false;
        foreach (char letter in line)
        {
            if (letter == '"')
            {
                isQuoted = !isQuoted;
                hasContent = true;
            }
            else if (isQuoted || !(separator == Blanks ? char.IsWhiteSpace(letter) : letter == separator))
            {
                field.Append(letter);
                hasContent = true;
            }
            else if (hasContent || separator != Blanks)
            {
                EndField();
            }
        }

        EndField();
        int count = fields.FindLastIndex(text => text.Length > 0) + 1;
        fields.RemoveRange(count, fields.Count - count);
        return fields;

        void EndField()
        {
            fields.Add(field.ToString().Trim().Trim('\u200B', '\uFEFF'));
            field.Clear();
            hasContent = false;
        }
    }

    /// <summary>The same without allocating: where each field lies, with its quotes, and with the empty ones at the end.</summary>
    public static void Find(ReadOnlySpan<byte> line, char separator, List<Range> fields)
    {
        fields.Clear();
        bool byBlanks = separator == Blanks || (separator == '\t' && !line.Contains((byte)'\t'));
        bool isQuoted = false;
        for (int start = 0, at = 0; at <= line.Length; at++)
        {
            if (at == line.Length || (!isQuoted && (byBlanks ? line[at] is (byte)' ' or (byte)'\t' : line[at] == separator)))
            {
                if (at > start || !byBlanks)
                {
                    fields.Add(start..at);
                }

                start = at + 1;
            }
            else
            {
                isQuoted ^= line[at] == '"';
            }
        }
    }

    public static ReadOnlySpan<byte> Unquoted(ReadOnlySpan<byte> field) => field.Trim(" \t\""u8);

    /// <summary>How R, pandas and Excel write a value that is missing.</summary>
    public static bool IsEmptyValue(string field) => field is "" or "NA" or "NaN" or "nan" or "<NA>" or "N/A" or "#N/A" or "NULL" or "None";

    /// <summary>Whether the line is empty, or a spreadsheet's row of empty cells.</summary>
    public static bool IsBlank(string line) => line.All(letter => char.IsWhiteSpace(letter) || letter is ',' or ';' or '|' or '"');

    public static bool IsComment(string line) =>
        line.AsSpan().TrimStart(" \t\"") is ['#' or '%' or '!', ..] or ['/', '/', ..] && !IsSpreadsheetError(line.TrimStart(' ', '"'));

    /// <summary>Whether the text opens with a value such as <c>#DIV/0!</c>, which is a damaged cell and no comment.</summary>
    public static bool IsSpreadsheetError(string text) =>
        Array.Exists(SpreadsheetErrors, error => text.StartsWith(error, StringComparison.Ordinal));
}
