using TofCloud.Formats.Parsing;
using TofCloud.Formats.Readers.Tables;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Text;

/// <summary>Reads a text of more than two columns whole, since the rows of one spectrum may lie anywhere in it.</summary>
internal sealed class ColumnLoader(TextSample sample, LineReader lines)
{
    private readonly List<Range> cells = [];
    private SavedColumn[] columns = [];
    private char[] marks = [];
    private byte[] headerLine = [];
    private Footer? footer;
    private long rows;

    public ColumnTable Read()
    {
        (List<string> names, List<string> above) = ReadHeader();
        (int fewestCells, int mostCells) = (int.MaxValue, 0);
        bool isCutOff = false;
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (lines.Number - rows > ReadLimits.IdleLines)
            {
                throw ReadLimits.TooManyIdleLines();
            }

            if (line.Trim(" \t,;|\""u8).IsEmpty || line.SequenceEqual(headerLine) || IsComment(line))
            {
                continue;
            }

            Fields.Find(line, sample.Separator, cells);
            if (rows == 0)
            {
                Start(names, above, line);
            }

            if (IsWords(line))
            {
                footer ??= new Footer(lines.Number, TextEncodings.Decode(line));
            }
            else if (lines.EndsInMidLine && rows > 2 && fewestCells == mostCells && cells.Count < fewestCells)
            {
                isCutOff = true;
            }
            else
            {
                (fewestCells, mostCells) = (Math.Min(fewestCells, cells.Count), Math.Max(mostCells, cells.Count));
                AddRow(footer is null ? line : throw footer.FollowedByRows());
            }
        }

        return new ColumnTable(columns, lines.EndsInMidLine && footer is null, isCutOff, footer is null ? [] : [footer.Note]);
    }

    private static bool IsComment(ReadOnlySpan<byte> line) =>
        line.TrimStart(" \t\""u8) is [(byte)'#' or (byte)'%' or (byte)'!' or (byte)'/', ..] && Fields.IsComment(TextEncodings.Decode(line));

    private (List<string> Names, List<string> Above) ReadHeader()
    {
        int header = sample.HeaderLine;
        (List<string> names, List<string> above) = ([], []);
        while (lines.Number < sample.FirstRowLine - 1 && lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (lines.Number == header)
            {
                (headerLine, names) = (line.ToArray(), HeaderText.NamesIn(TextEncodings.Decode(line), sample.Separator));
            }
            else if (lines.Number == header - 1)
            {
                above = Fields.Split(TextEncodings.Decode(line), sample.Separator);
            }
        }

        NumberStyle.RequireClearCommas(sample, names.Count + (names.Count > 2 && sample.Rows[0][0] is "0" or "1" ? 1 : 0));
        return (names, above);
    }

    private void Start(List<string> names, List<string> above, ReadOnlySpan<byte> firstRow)
    {
        int filled = cells.Count;
        while (filled > 0 && Fields.Unquoted(firstRow[cells[filled - 1]]).IsEmpty)
        {
            filled--;
        }

        // R's write.table gives the column of row names no name.
        bool hasRowNames = firstRow is [(byte)'"', ..] || sample.Rows.TrueForAll(row => Numbers.Whole(Numbers.Parse(row[0])) is not null)
            || Numbers.Parse(sample.Rows[0][0]) is null;
        if (names.Count >= 2 && names.Count == filled - 1 && hasRowNames && !names.Contains(""))
        {
            names.Insert(0, "");
        }

        int width = Math.Max(filled, sample.Rows.Max(row => row.Count));
        bool isTitle = sample.Separator == Fields.Blanks ? names.Count != width : names.Count < (width + 1) / 2;
        names = isTitle && !HeaderText.NamesAnAxis(names) ? [] : names;
        width = Math.Max(width, Math.Max(names.Count, cells.Count));
        SavedColumn Named(string name, int i) => new(i, name, ColumnRoles.Of(name, names), above.ElementAtOrDefault(i) ?? "");
        columns = [.. Enumerable.Range(0, width).Select(i => Named(names.ElementAtOrDefault(i) ?? "", i))];
        marks = NumberStyle.DecimalMarks(sample, width);
    }

    /// <summary>Whether the line is no row: it has text where the rows open with a number, or has no number at all.</summary>
    private bool IsWords(ReadOnlySpan<byte> line)
    {
        if (rows == 0 || Fields.Unquoted(line[cells[0]]) is [>= (byte)'0' and <= (byte)'9', ..])
        {
            return false;
        }

        int numbers = 0;
        for (int i = 0; i < cells.Count && numbers < 2; i++)
        {
            numbers += Fields.Unquoted(line[cells[i]]) is [(>= (byte)'0' and <= (byte)'9') or (byte)'-' or (byte)'+' or (byte)'.', ..]
                ? 1
                : 0;
        }

        string first = TextEncodings.Decode(Fields.Unquoted(line[cells[0]]));
        bool isTotal = first.Equals("total", StringComparison.OrdinalIgnoreCase) || first.Equals("sum", StringComparison.OrdinalIgnoreCase);
        if (numbers >= 2 && !isTotal)
        {
            return false;
        }

        bool isText = first.Length > 0 && !TypedNumber.Parse(first).IsNumber && !Fields.IsEmptyValue(first) && !columns[0].Knows(first);
        return isText && (isTotal || numbers == 0 || !columns[0].HasText);
    }

    private void AddRow(ReadOnlySpan<byte> line)
    {
        if (++rows * columns.Length > ReadLimits.TableCells)
        {
            throw Refusal.Of($"The table has more than the limit of {ReadLimits.TableCells:N0} cells.", "Split it into several files.");
        }

        for (int i = columns.Length; i < cells.Count; i++)
        {
            if (Numbers.Parse(Fields.Unquoted(line[cells[i]])) is not null)
            {
                throw Refusal.Of($"Line {lines.Number} has more numbers than the rows before it.", "Correct or remove that line.");
            }
        }

        foreach (SavedColumn column in columns)
        {
            ReadOnlySpan<byte> cell = column.Index < cells.Count ? Fields.Unquoted(line[cells[column.Index]]) : [];
            int at = 0;

            // The sample 007 stays as it is written.
            if (column.Role != ColumnRole.SpectrumName && Numbers.TryRead(cell, ref at, (byte)marks[column.Index], out double value)
                && at == cell.Length)
            {
                column.AddNumber(value);
            }
            else
            {
                AddOtherCell(column, TextEncodings.Decode(cell), line);
            }
        }
    }

    private void AddOtherCell(SavedColumn column, string cell, ReadOnlySpan<byte> line)
    {
        bool isName = column.Role == ColumnRole.SpectrumName ? cell.Length > 0 : column.Knows(cell);
        if (!isName && Fields.IsEmptyValue(cell))
        {
            column.FirstEmpty ??= new SavedLine(lines.Number, TextEncodings.Decode(line));
            column.AddEmpty();
        }
        else if (!isName && TypedNumber.Parse(cell).With(marks[column.Index]) is { } number && double.IsFinite(number))
        {
            column.AddNumber(number);
        }
        else
        {
            column.FirstText ??= new SavedLine(lines.Number, TextEncodings.Decode(line));
            column.AddText(cell);
        }
    }
}
