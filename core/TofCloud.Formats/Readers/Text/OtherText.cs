using TofCloud.Formats.Parsing;
using TofCloud.Formats.Readers.Tables;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Text;

/// <summary>Tells spectra from the other text that lies in a laboratory's folders.</summary>
internal static class OtherText
{
    // More lone numbers than a list of ions would have.
    private const int LongestIonList = 2000;

    /// <summary>What the file holds when its start shows that it is no spectrum; otherwise null.</summary>
    /// <exception cref="InvalidDataException">It is a spectrum, in a format that has no reader.</exception>
    public static string? DescribeStart(string path, TextSample sample)
    {
        RefuseOtherFormats(path, sample);
        if (OtherFiles.IsNote(path) && (sample.Rows.Count < TextSample.SampledRows || sample.IsMostlyWords))
        {
            return "is a note, a log or a script";
        }

        return IsResultTable(sample) || HasForeignHeader(sample) ? "holds a table of something other than spectra" : null;
    }

    /// <summary>Whether two columns that are named neither axis nor intensity are, by their numbers, a list of records.</summary>
    public static bool IsUnrelatedTable(TextLayout layout, ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        bool isNumbered = first.Length > 0 && double.IsInteger(first[0]) && double.IsInteger(first[^1])
            && ColumnNames.WordsOf(layout.AxisName) is [.., "id" or "no" or "nr" or "number" or "year" or "patient"];
        return isNumbered || TableFaults.AreClassLabels(first, second);
    }

    /// <summary>True for an empty export. Throws where the text is meant as a spectrum and has no readable row.</summary>
    public static bool HasOnlyHeader(TextSample sample)
    {
        string[] lines = [.. sample.Preamble.Where(line => !Fields.IsBlank(line))];
        int header = Array.FindIndex(lines, HeaderText.IsSpectrumHeader);
        if (header >= 0 && lines.Skip(header + 1).FirstOrDefault(line => !Fields.IsComment(line)) is { } row)
        {
            throw Refusal.Of(
                $"The header announces a spectrum, but {ReadFaults.Quote(row)} below it is not a pair of numbers.", ReadFaults.CopyAgain);
        }

        int numbered = lines.Count(line => line.TrimStart() is [>= '0' and <= '9', ..]);
        if (header < 0 && numbered > LongestIonList && numbered > 0.9 * lines.Length)
        {
            throw Refusal.Of(
                $"The file has rows such as {ReadFaults.Quote(lines[^1])}, not pairs of numbers.",
                "Export it with m/z or flight time beside each intensity.");
        }

        return header >= 0;
    }

    /// <summary>These have rows of numbers too, which are not simply points.</summary>
    private static void RefuseOtherFormats(string path, TextSample sample)
    {
        bool Has(string part) => sample.Preamble.Any(line => line.Contains(part, StringComparison.OrdinalIgnoreCase));
        bool isJson = sample.Lines.FirstOrDefault(line => line.Length > 0)?.TrimStart() is ['{' or '[', ..];
        string? format = FileNames.EndingOf(path) is ".ms1" or ".ms2" or ".dta" or ".pkl" or ".msp" ? $"{FileNames.EndingOf(path)} files"
            : Has("##JCAMP") && Has("(X") ? "JCAMP-DX spectra"
            : sample.Preamble.FirstOrDefault() == "mzML:" ? "the output of msconvert --text"
            : isJson && (Has("\"mz\"") || Has("\"mass\"") || Has("\"m/z\"")) && !Has("\"format_version\"")
                && (Has("\"intensit") || (!sample.IsWhole && sample.Lines.Count == 1)) ? "spectra in JSON"
            : null;
        if (format is not null)
        {
            throw Refusal.Of($"TofCloud does not read {format}.", OtherFiles.Convert);
        }
    }

    /// <summary>TofCloud's own tables and sample sheets, which often lie among the inputs.</summary>
    private static bool IsResultTable(TextSample sample)
    {
        string[] names = sample.Lines.Count == 0 ? [] : sample.Lines[0].Split(',');
        bool hasPoints = names.Contains("intensity") && !names.Contains("feature") && !(names.Contains("charge") && names.Contains("mass"));
        return names is ["path" or "lab" or "feature", _, _, ..] && !hasPoints;
    }

    private static bool HasForeignHeader(TextSample sample)
    {
        if (sample.Rows.Count == 0 || sample.Preamble.Any(HeaderText.IsSpectrumHeader))
        {
            return false;
        }

        // Over two columns of numbers, "Lab results" and "File seven" are titles; "wavelength" is not.
        List<string> names = sample.Header();
        bool fitsRows = names.Count == sample.Rows[0].Count || (sample.Separator != Fields.Blanks && sample.Rows[0].Count > 2);
        return fitsRows && names.Exists(name => !name.Any(char.IsAsciiDigit) && ColumnNames.KindOf(name) == ColumnKind.Foreign);
    }
}
