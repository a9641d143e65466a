using System.Text;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Sheets;

/// <summary>
/// RFC 4180 as people type it. A quote is special only at the start of a cell and a comment line is never parsed,
/// whereas fast CSV libraries let the stray quote in <c>5" plate</c> swallow the rows after it.
/// </summary>
internal static class DelimitedText
{
    /// <param name="text">With LF line ends.</param>
    public static IEnumerable<TableRow> Rows(string text, char separator)
    {
        StringBuilder cell = new();
        List<string> cells = [];
        for (int at = 0, line = 1; at < text.Length; at++, line++)
        {
            (int start, int firstLine) = (at, line);
            bool isComment = text.AsSpan(at).TrimStart(' ') is ['#', ..];
            cells.Clear();
            do
            {
                at += cells.Count > 0 ? 1 : 0;
                while (at < text.Length && (text[at] == ' ' || (text[at] == '\t' && separator != '\t')))
                {
                    at++;
                }

                if (!isComment && at < text.Length && text[at] == '"')
                {
                    at = ReadQuoted(text, at, separator, cell, firstLine);
                }

                for (; at < text.Length && !EndsCell(text[at], separator); at++)
                {
                    cell.Append(text[at]);
                }

                cells.Add(cell.ToString());
                cell.Clear();
            }
            while (at < text.Length && text[at] != '\n');

            line += text.AsSpan(start, at - start).Count('\n');
            if (TableRow.Of(firstLine, cells, isComment) is { } row)
            {
                yield return row;
            }
        }
    }

    private static bool EndsCell(char letter, char separator) =>
        letter == '\n' || letter == separator || (separator == Fields.Blanks && letter == '\t');

    /// <returns>The place after the closing quote.</returns>
    private static int ReadQuoted(string text, int open, char separator, StringBuilder cell, int line)
    {
        for (int at = open + 1; at < text.Length; at++)
        {
            if (text[at] != '"' || text.AsSpan(at) is ['"', '"', ..])
            {
                cell.Append(text[at]);
                at += text[at] == '"' ? 1 : 0;
            }
            else if (text.AsSpan(at + 1).TrimStart(' ') is not [char next, ..] || EndsCell(next, separator)
                || !text.AsSpan(open, at - open).Contains('\n'))
            {
                return at + 1;
            }
            else
            {
                break;
            }
        }

        throw Refusal.Of($"A quote that opens in line {line} is never closed.", "Close or remove it.");
    }
}
