using TofCloud.Formats.Parsing;

namespace TofCloud.Formats.Readers.Text;

/// <summary>Recognises and splits the line that names a text's columns.</summary>
internal static class HeaderText
{
    // More words than this about m/z and intensity are a sentence.
    private const int MostHeaderWords = 7;

    /// <summary>Whether the line is the header of a spectrum, under any separator.</summary>
    public static bool IsSpectrumHeader(string line) => line.Length < 200 && Fields.Separators.Any(separator =>
        NamesIn(line, separator) is [string axis, string intensity, ..] names
        && ColumnNames.KindOf(axis) is ColumnKind.Mz or ColumnKind.FlightTime && ColumnNames.KindOf(intensity) == ColumnKind.Intensity
        && ColumnNames.WordsOf(axis + " " + intensity).Length <= MostHeaderWords && (separator != Fields.Blanks || names.Count == 2));

    public static bool NamesAnAxis(List<string> names)
    {
        List<ColumnKind> kinds = names.ConvertAll(ColumnNames.KindOf);
        return kinds.Contains(ColumnKind.Intensity)
            && kinds.Exists(kind => kind is ColumnKind.Mz or ColumnKind.FlightTime or ColumnKind.Index);
    }

    public static List<string> NamesIn(string line, char separator)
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

    public static bool NamesMz(string line, char separator) =>
        NamesIn(line, separator) is { Count: > 2 } names && names.Exists(name => ColumnNames.KindOf(name) == ColumnKind.Mz);

    /// <summary>A wide table's samples may be numbers, and pandas numbers the columns from 0 if they have no names.</summary>
    public static bool IsHeaderOfNumbers(List<string> fields) => fields.Count > 2
        && (ColumnNames.KindOf(fields[0]) == ColumnKind.Mz
            || fields.SkipWhile(field => field.Length == 0).Index().All(field => field.Item == Invariant($"{field.Index}")));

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
}
