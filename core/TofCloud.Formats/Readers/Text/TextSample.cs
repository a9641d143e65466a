using TofCloud.Formats.Parsing;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Readers.Text;

/// <summary>The start of a text file, split into title lines, header and the first rows of numbers.</summary>
internal sealed class TextSample
{
    /// <summary>Enough rows to meet a number that shows its decimal mark.</summary>
    public const int SampledRows = 24;

    // A longer line is a whole spectrum or no spectrum, and its start tells which.
    private const int SampledLineBytes = 4096;

    // Without a header, this many rows in a row must agree before text in them counts as a sample's name.
    private const int FewestLabelledRows = 8;

    private readonly List<string> lines = [];

    public TextSample(PeekedStream content)
    {
        IsWhole = content.HeadIsAll;
        ReadOnlySpan<byte> text = TextEncodings.ToUtf8(content.Head);
        while (!text.IsEmpty && Rows.Count < SampledRows)
        {
            int end = text.IndexOfAny((byte)'\n', (byte)'\r');
            if (end < 0 && !content.HeadIsAll && text.Length < SampledLineBytes)
            {
                break;
            }

            Add(Shorten(end < 0 ? text.TrimEnd((byte)0x1A) : text[..end]));
            text = end < 0 ? [] : text[(end + (text[end..] is [(byte)'\r', (byte)'\n', ..] ? 2 : 1))..];
        }

        if (Rows.Count == 0)
        {
            FindLabelledRows();
        }
    }

    /// <summary>Whether the file ends within what was looked at.</summary>
    public bool IsWhole { get; }

    /// <summary>The first lines, of which long ones are cut short.</summary>
    public IReadOnlyList<string> Lines => lines;

    /// <summary>The lines before the first row of numbers; all lines when there is none.</summary>
    public IEnumerable<string> Preamble => Rows.Count == 0 ? lines : lines.Take(FirstRowLine - 1);

    /// <summary>The number of the line that holds the first row.</summary>
    public int FirstRowLine { get; private set; }

    public string FirstRowText => lines[FirstRowLine - 1];

    public char Separator { get; private set; }

    public List<List<string>> Rows { get; } = [];

    /// <summary>Whether the rows have more than two columns, although the first may leave the others empty.</summary>
    public bool IsTable => Rows[0].Count > 2 || (Separator != Fields.Blanks && FirstRowText.AsSpan().Count(Separator) >= 2
        && (Header().Count > 2 || Rows.Exists(row => row.Count > 2)));

    /// <summary>Whether, from the first row on, there are more other lines than rows, or a lone row ends a text.</summary>
    public bool IsMostlyWords =>
        lines.Skip(FirstRowLine - 1).Count(line => IsContent(line) && !char.IsAsciiDigit(line.TrimStart()[0])) > Rows.Count
        || (Rows.Count < 3 && Preamble.Count(line => !Fields.IsBlank(line)) > 1);

    /// <summary>A line just above the rows that has their shape and a number in it, but was not read as one of them.</summary>
    public (int Line, string Text)? DoubtfulRow
    {
        get
        {
            (int index, string? text) = Preamble.Index().LastOrDefault(line => IsContent(line.Item));
            List<string> fields = text is null ? [] : Fields.Split(text, Separator);
            bool isRowLike = fields.Exists(IsNumber)
                && (fields.Count == Rows[0].Count || Preamble.Take(index).Any(HeaderText.IsSpectrumHeader));
            return isRowLike ? (index + 1, text!) : null;
        }
    }

    /// <summary>The last line of the preamble that names an axis, or else its last line if that is no comment; 0 for none.</summary>
    public int HeaderLine
    {
        get
        {
            int[] candidates = [.. Preamble.Index().Where(line => !Fields.IsBlank(line.Item)).Select(line => line.Index).Reverse()];
            int named = candidates.Take(3).FirstOrDefault(i => HeaderText.NamesAnAxis(HeaderText.NamesIn(lines[i], Separator)), -1);
            bool isTable = Rows.Count > 0 && Rows[0].Count > 2;

            // A row of units or groups may follow a wide table's header, and numpy writes the header as a comment.
            bool IsWideHeader(int i) => HeaderText.NamesMz(lines[i], Separator)
                && HeaderText.NamesIn(lines[i], Separator).Count >= Rows[0].Count - 1;
            named = named < 0 && isTable ? candidates.Take(3).FirstOrDefault(IsWideHeader, -1) : named;
            if (named >= 0 || candidates is not [int last, ..])
            {
                return named + 1;
            }

            return !Fields.IsComment(lines[last]) && (Rows.Count == 0 || isTable || DoubtfulRow is null) ? last + 1 : 0;
        }
    }

    public List<string> Header() => HeaderLine is > 0 and int line ? HeaderText.NamesIn(lines[line - 1], Separator) : [];

    private static string Shorten(ReadOnlySpan<byte> line) => TextEncodings.Decode(
        line.Length <= SampledLineBytes ? line : line[..Math.Max(line[..SampledLineBytes].LastIndexOfAny(" \t;,"u8), 0)]);

    private static bool IsNumber(string field) => TypedNumber.Parse(field).IsNumber;

    private static bool IsContent(string line) => !Fields.IsBlank(line) && !Fields.IsComment(line);

    private void Add(string line)
    {
        lines.Add(line);
        if (!IsContent(line))
        {
            return;
        }

        if (Rows.Count == 0)
        {
            TryStartRows(line);
        }
        else if (Fields.Split(line, Separator) is var fields && fields.Count(IsNumber) >= 2)
        {
            Rows.Add(fields);
        }
        else if (HeaderText.IsSpectrumHeader(line) && !Preamble.Any(HeaderText.IsSpectrumHeader))
        {
            // The numbers so far were part of the title, such as a date or a count of points.
            Rows.Clear();
        }
    }

    private void TryStartRows(string line)
    {
        foreach (char separator in Fields.Separators)
        {
            List<string> fields = Fields.Split(line, separator);
            if (HeaderText.IsHeaderOfNumbers(fields) && !lines.SkipLast(1).Any(earlier => HeaderText.NamesMz(earlier, separator)))
            {
                return;
            }

            bool opensWithNumbers = fields.Where(field => field.Length > 0).Take(2).Count(IsNumber) == 2;
            bool opensWithGap = fields.Count > 2 && IsNumber(fields[0]) && fields.Skip(1).All(f => Fields.IsEmptyValue(f) || IsNumber(f));
            if (opensWithNumbers || opensWithGap || FollowsHeader(fields, separator) || OneLineSpectrum.Matches(line))
            {
                (FirstRowLine, Separator) = (lines.Count, separator);
                Rows.Add(fields);
                return;
            }
        }

        if (OneLineSpectrum.HasManyNumbers(line))
        {
            (FirstRowLine, Separator) = (lines.Count, Fields.Blanks);
            Rows.Add(Fields.Split(line, Separator));
        }
    }

    /// <summary>Only under a header can a row open with text, or every title with two numbers in it would be a row.</summary>
    private bool FollowsHeader(List<string> fields, char separator)
    {
        int numbers = fields.Count(IsNumber);
        if (numbers == 0 || lines.SkipLast(1).LastOrDefault(line => !Fields.IsBlank(line)) is not { } previous
            || (separator == Fields.Blanks && previous.Contains('\t', StringComparison.Ordinal)))
        {
            return false;
        }

        List<string> names = Fields.Split(previous, separator);
        bool isWide = names.Count > 2 && HeaderText.NamesMz(previous, separator)
            && (numbers > 1 || fields.Count > 2 || separator != Fields.Blanks);
        bool isSentence = separator == Fields.Blanks && (names.Count > fields.Count || fields[0].EndsWith(','));
        return fields.Count <= names.Count + 1
            && ((isWide && !isSentence) || (numbers > 1 && HeaderText.NamesAnAxis(names) && !names.Exists(IsNumber)));
    }

    /// <summary>A long table without a telling header: rows of one width, each with a name and two numbers.</summary>
    private void FindLabelledRows()
    {
        int first =
            lines.FindIndex(line => IsContent(line) && Fields.Separators.Any(mark => Fields.Split(line, mark).Count(IsNumber) >= 2));
        foreach (char separator in first < 0 ? [] : Fields.Separators)
        {
            List<List<string>> rows =
                [.. lines.Skip(first).Where(IsContent).Take(SampledRows).Select(line => Fields.Split(line, separator))];
            if (rows.Count >= FewestLabelledRows && rows.TrueForAll(row => row.Count == rows[0].Count && row.Count(IsNumber) >= 2))
            {
                (FirstRowLine, Separator) = (first + 1, separator);
                Rows.AddRange(rows);
                return;
            }
        }
    }
}
