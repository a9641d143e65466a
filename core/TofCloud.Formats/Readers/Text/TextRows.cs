using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Readers.Tables;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Text;

/// <summary>Reads the rows of a two-column export. Once rows have begun, only a footer may be anything else.</summary>
internal sealed class TextRows(TextLayout layout, PointList points)
{
    private const int LongestRowBytes = 1 << 20;
    private const int OddLineWeight = 4;

    // Less than this before a cut is not worth keeping.
    private const int FewestKeptRows = 16;

    private Footer? footer;

    /// <summary>Whether the last row is only half there.</summary>
    public bool IsCutOff { get; private set; }

    public void ReadAll(LineReader lines)
    {
        PlainRow plain = new(layout);
        long oddLines = 0;
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (footer is null && plain.TryRead(line, out double first, out double second))
            {
                Add(first, second);
            }
            else if (lines.Number - points.Count + oddLines > ReadLimits.IdleLines)
            {
                throw ReadLimits.TooManyIdleLines();
            }
            else if (!line.Trim(" \t,;"u8).IsEmpty)
            {
                // These take far longer than an empty line, so they count for more.
                oddLines += OddLineWeight;
                ReadAnyLine(TextEncodings.Decode(line[..Math.Min(line.Length, LongestRowBytes)]), lines);
            }
        }

        points.EndsInMidLine = lines.EndsInMidLine && footer is null;
        points.Notes.AddRange(footer is null ? [] : [footer.Note]);
    }

    private void Add(double first, double second) => points.Add(layout.IsAxisSecond ? second : first, layout.IsAxisSecond ? first : second);

    private void ReadAnyLine(string line, LineReader lines)
    {
        if (Fields.IsBlank(line) || Fields.IsComment(line))
        {
            return;
        }

        List<string> fields = Fields.Split(line, layout.Separator);
        fields = fields.Count < 2 && layout.Separator == '\t' ? Fields.Split(line, Fields.Blanks) : fields;
        TypedNumber NumberAt(int column) => column < fields.Count ? TypedNumber.Parse(fields[column]) : default;
        if (NumberAt(0).With(layout.DecimalMarks[0]) is not { } first || NumberAt(1).With(layout.DecimalMarks[1]) is not { } second)
        {
            ReadOtherLine(line, lines, opensWithNumber: NumberAt(0).IsNumber);
            return;
        }

        if (footer is not null)
        {
            throw footer.FollowedByRows();
        }

        if (NumberAt(2).IsNumber && layout.Separator is ',' or Fields.Blanks)
        {
            throw layout.Separator == ',' ? NumberStyle.AmbiguousCommas(lines.Number, line) : TableFaults.BadRow(lines.Number, line);
        }

        Add(double.IsFinite(first) && double.IsFinite(second) ? first : throw TableFaults.NotFinite(lines.Number, line), second);
    }

    private void ReadOtherLine(string line, LineReader lines, bool opensWithNumber)
    {
        char opening = line.AsSpan().TrimStart(" \t\"") is [char letter, ..] ? letter : ' ';
        if (footer is not null || !(opensWithNumber || char.IsAsciiDigit(opening) || char.IsControl(opening)))
        {
            footer ??= new Footer(lines.Number, line);
        }
        else if (lines.EndsInMidLine && line.All(letter => !char.IsLetter(letter) || letter is 'e' or 'E'))
        {
            IsCutOff = points.Count >= FewestKeptRows ? true : throw Refusal.Of(
                $"The file is cut off in line {lines.Number}, {ReadFaults.Quote(line)}.", ReadFaults.CopyAgain);
        }
        else
        {
            throw TableFaults.BadRow(lines.Number, line);
        }
    }
}
