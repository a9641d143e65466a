using TofCloud.Core.Numerics;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Text;

/// <summary>Tells spectra from the other text that lies in a laboratory's folders.</summary>
internal static class OtherText
{
    /// <summary>A table whose header names no axis must be this long, and rise, to count as a spectrum.</summary>
    public const int FewestUnnamedRows = 50;

    // More lone numbers than a list of ions would have.
    private const int LongestIonList = 2000;

    /// <summary>What the file holds when its start shows that it is no spectrum; otherwise null.</summary>
    /// <exception cref="InvalidDataException">It is a spectrum, in a format that has no reader.</exception>
    public static string? DescribeStart(string path, TextSample sample)
    {
        if (OtherFiles.IsNote(path) && (sample.Rows.Count < TextSample.SampledRows || sample.IsMostlyWords))
        {
            return "is a note, a log or a script";
        }

        RefuseOtherFormats(path, sample);
        return HasForeignHeader(sample) ? "holds a table of something other than one spectrum" : null;
    }

    /// <summary>Whether a table that names neither axis nor intensity is, by its numbers, a list of records.</summary>
    public static bool IsUnrelatedTable(TextLayout layout, ReadOnlySpan<double> places)
    {
        if (layout is not { AxisKind: ColumnKind.Unknown, NamesIntensity: false })
        {
            return false;
        }

        bool isNumbered = places.Length > 0 && double.IsInteger(places[0]) && double.IsInteger(places[places.Length / 2])
            && double.IsInteger(places[^1]);
        return layout.Header.Count > 2
            ? isNumbered || places.Length < FewestUnnamedRows || !Rising.Throughout(places)
            : isNumbered && ColumnNames.WordsOf(layout.AxisName) is [.., "id" or "no" or "nr" or "number" or "year" or "patient"];
    }

    /// <summary>True for an empty export. Throws where the text is meant as a spectrum and has no readable row.</summary>
    public static bool HasOnlyHeader(TextSample sample)
    {
        string[] lines = [.. sample.Preamble.Where(line => !Fields.IsBlank(line))];
        int header = Array.FindIndex(lines, TextSample.IsSpectrumHeader);
        if (header >= 0 && lines.Skip(header + 1).FirstOrDefault(line => !Fields.IsComment(line)) is { } row)
        {
            throw Refusal.Of(
                $"The header announces a spectrum, but {ReadFaults.Quote(row)} below it is not a pair of numbers.", ReadFaults.CopyAgain);
        }

        if (header < 0 && lines.Count(line => line.TrimStart() is [>= '0' and <= '9', ..]) is > LongestIonList and int count
            && count > 0.9 * lines.Length)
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
        string? format = FileNames.EndingOf(path) is ".ms1" or ".ms2" or ".dta" or ".pkl" or ".msp" ? $"{FileNames.EndingOf(path)} files"
            : sample.Preamble.Any(line => line.StartsWith("##JCAMP", StringComparison.Ordinal))
            && sample.Preamble.Any(line => line.Contains("(X", StringComparison.Ordinal)) ? "JCAMP-DX spectra"
            : sample.Preamble.FirstOrDefault() == "mzML:" ? "the output of msconvert --text"
            : null;
        if (format is not null)
        {
            throw Refusal.Of($"TofCloud does not read {format}.", OtherFiles.Convert);
        }
    }

    private static bool HasForeignHeader(TextSample sample)
    {
        if (sample.Rows.Count == 0 || sample.Preamble.Any(TextSample.IsSpectrumHeader))
        {
            return false;
        }

        // Over two columns of numbers, "Lab results" and "File seven" are titles; "wavelength" is not.
        List<string> names = sample.Header();
        bool fitsRows = names.Count == sample.Rows[0].Count
            || (names.Count > sample.Rows[0].Count && sample.Separator != Fields.Blanks && sample.Rows[0].Count > 2);
        return fitsRows && names.Exists(name => ColumnNames.KindOf(name) == ColumnKind.Foreign
            && (names.Count > 2
                || ColumnNames.WordsOf(name)[0] is not ("path" or "file" or "filename" or "lab" or "laboratory" or "spectrum")));
    }
}
