using System.Text.Unicode;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Sheets;

/// <summary>A table that a person saved: delimited text in any encoding, or an Excel workbook.</summary>
internal static class SavedTable
{
    /// <summary>
    /// Hands <paramref name="interpret"/> each way in which the file can be a table (one per separator, or per
    /// worksheet), and puts the file's name before any problem.
    /// </summary>
    public static T Read<T>(
        string fileName, Stream content, int mostBytes, List<string> notes, Func<IEnumerable<IEnumerable<TableRow>>, T> interpret)
    {
        using PooledBuffer<byte> bytes = new();
        bool isWithinLimit = bytes.TryAppend(content, mostBytes);
        try
        {
            return isWithinLimit ? interpret(TablesIn(fileName, bytes, notes))
                : throw Refusal.Of(
                    $"The file is larger than the limit of {mostBytes / ReadLimits.MiB} MiB.",
                    "Check that it is the right one.");
        }
        catch (InvalidDataException problem)
        {
            throw new InvalidDataException($"{fileName}: {problem.Message}", problem);
        }
    }

    private static IEnumerable<IEnumerable<TableRow>> TablesIn(string fileName, PooledBuffer<byte> bytes, List<string> notes)
    {
        if (Workbook.Matches(bytes.Span))
        {
            return Workbook.Read(bytes.ToArray()).Select(sheet => sheet.Rows);
        }

        ReadOnlySpan<byte> utf8 = TextEncodings.ToUtf8(bytes.Span);
        if (utf8.Contains((byte)0))
        {
            throw Refusal.Of("The file holds binary data.", "Save it as CSV, TSV or xlsx.");
        }

        if (!Utf8.IsValid(utf8))
        {
            notes.Add(
                $"{fileName} is not UTF-8 and was read as Western European (Windows-1252). If letters look wrong, save it as 'CSV UTF-8'.");
        }

        string text = TypedText.WithPlainSpaces(TextEncodings.Decode(utf8).TrimEnd('\x1A').ReplaceLineEndings("\n"));
        return new[] { '\t', ';', ',', '|', Fields.Blanks }.Select(separator => DelimitedText.Rows(text, separator));
    }
}
