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

    // More words than this about m/z and intensity are a sentence.
    private const int MostHeaderWords = 7;

    private readonly List<string> lines = [];

    public TextSample(PeekedStream content)
    {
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
    }

    /// <summary>The lines before the first row of numbers; all lines when there is none.</summary>
    public IEnumerable<string> Preamble => Rows.Count == 0 ? lines : lines.Take(FirstRowLine - 1);

    /// <summary>The number of the line that holds the first row.</summary>
    public int FirstRowLine { get; private set; }

    public string FirstRowText => lines[FirstRowLine - 1];

    public char Separator { get; private set; }

    public List<List<string>> Rows { get; } = [];

    /// <summary>Whether, from the first row on, there are more other lines than rows, or a lone row ends a text.</summary>
    public bool IsMostlyWords =>
        lines.Skip(FirstRowLine - 1).Count(
            line => !Fields.IsBlank(line) && !Fields.IsComment(line) && !char.IsAsciiDigit(line.TrimStart()[0])) > Rows.Count
        || (Rows.Count < 3 && Preamble.Count(line => !Fields.IsBlank(line)) > 1);

    /// <summary>A line just above the rows that has their shape and a number in it, but was not read as one of them.</summary>
    public (int Line, string Text)? DoubtfulRow =>
        Preamble.Index().LastOrDefault(line => !Fields.IsBlank(line.Item) && !Fields.IsComment(line.Item)) is (int index, string text)
        && Fields.Split(text, Separator) is var fields && fields.Exists(IsNumber)
        && (fields.Count == Rows[0].Count || Preamble.Take(index).Any(IsSpectrumHeader))
            ? (index + 1, text)
            : null;

    /// <summary>The names in the last line of the preamble that names an axis, or else in its last line that is no comment.</summary>
    public List<string> Header()
    {
        string[] candidates = [.. Preamble.Where(line => !Fields.IsBlank(line)).Reverse()];
        List<string>? named = candidates.Take(3).Select(line => NamesIn(line, Separator))
            .FirstOrDefault(names => names.Count >= 2 && NamesAnAxis(names));
        return named ?? (candidates is [string last, ..] && !Fields.IsComment(last)
            && (Rows.Count == 0 || DoubtfulRow is null || Rows[0].Count > 2) ? NamesIn(last, Separator) : []);
    }

    /// <summary>Whether the line is the header of a spectrum, under any separator.</summary>
    public static bool IsSpectrumHeader(string line) => line.Length < 200 && Fields.Separators.Any(separator =>
        NamesIn(line, separator) is [string axis, string intensity, ..] names
        && ColumnNames.KindOf(axis) is ColumnKind.Mz or ColumnKind.FlightTime && ColumnNames.KindOf(intensity) == ColumnKind.Intensity
        && ColumnNames.WordsOf(axis + " " + intensity).Length <= MostHeaderWords && (separator != Fields.Blanks || names.Count == 2));

    private static bool NamesAnAxis(List<string> names)
    {
        List<ColumnKind> kinds = names.ConvertAll(ColumnNames.KindOf);
        return kinds.Contains(ColumnKind.Intensity)
            && kinds.Exists(kind => kind is ColumnKind.Mz or ColumnKind.FlightTime or ColumnKind.Index);
    }

    private static List<string> NamesIn(string line, char separator)
    {
        string text = line.TrimStart('#', '%', '!', '/', ' ');
        List<string> names = Fields.Split(text, separator);
        if (separator == Fields.Blanks || names.Count < 2)
        {
            // A header that was typed above the data need not share their separator.
            names = Fields.Separators.Select(other => Fields.Split(text, other))
                .FirstOrDefault(split => split.Count >= 2 && !split[0].EndsWith(',')) ?? names;
            JoinUnitsToNames(names);
        }

        return names;
    }

    /// <summary>Mends "time (us) intensity" and "flight time intensity", which blanks cut into too many names.</summary>
    private static void JoinUnitsToNames(List<string> names)
    {
        for (int i = names.Count - 1; i > 0; i--)
        {
            if (names[i] is ['(' or '[', ..] || names[i - 1].ToLowerInvariant() is "flight" or "of" or "rel." or "abs." || names[i] == "of")
            {
                names[i - 1] += " " + names[i];
                names.RemoveAt(i);
            }
        }
    }

    private static string Shorten(ReadOnlySpan<byte> line) => TextEncodings.Decode(
        line.Length <= SampledLineBytes ? line : line[..Math.Max(line[..SampledLineBytes].LastIndexOfAny(" \t;,"u8), 0)]);

    private static bool IsNumber(string field) => TypedNumber.Parse(field).IsNumber;

    private void Add(string line)
    {
        lines.Add(line);
        if (Fields.IsBlank(line) || Fields.IsComment(line))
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
        else if (IsSpectrumHeader(line) && !Preamble.Any(IsSpectrumHeader))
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
            bool opensWithNumbers = fields.Where(field => field.Length > 0).Take(2).Count(IsNumber) == 2;
            if (opensWithNumbers || (fields.Count(IsNumber) >= 2 && FollowsHeader(fields, separator)) || OneLineSpectrum.Matches(line))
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
    private bool FollowsHeader(List<string> fields, char separator) =>
        lines.SkipLast(1).LastOrDefault(line => !Fields.IsBlank(line)) is { } previous
        && (separator != Fields.Blanks || !previous.Contains('\t', StringComparison.Ordinal))
        && Fields.Split(previous, separator) is var names && fields.Count <= names.Count + 1 && NamesAnAxis(names)
        && !names.Exists(IsNumber);
}
