using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Text;

/// <summary>Reads the rows of a text export. Once rows have begun, only a footer may be anything else.</summary>
internal sealed class TextRows(TextLayout layout, PointList points)
{
    private const int LongestRowBytes = 1 << 20;
    private const int OddLineWeight = 4;

    private (long Line, string Text)? footer;

    public void ReadAll(LineReader lines)
    {
        PlainRow plain = new(layout);
        long oddLines = 0;
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (footer is null && plain.TryRead(line, out double place, out double intensity))
            {
                points.Add(place, intensity);
            }
            else if (lines.Number - points.Count + oddLines > ReadLimits.IdleLines)
            {
                throw ReadLimits.TooManyIdleLines();
            }
            else if (!line.Trim(" \t,;"u8).IsEmpty)
            {
                // These take far longer than an empty line, so they count for more.
                oddLines += OddLineWeight;
                ReadAnyLine(line, lines.Number);
            }
        }

        if (footer is var (number, text))
        {
            points.Notes.Add(Invariant($"The text from line {number} on, {ReadFaults.Quote(text)}, was passed over."));
        }
    }

    private void ReadAnyLine(ReadOnlySpan<byte> bytes, long number)
    {
        string line = TextEncodings.Decode(bytes[..Math.Min(bytes.Length, LongestRowBytes)]);
        if (Fields.IsBlank(line) || Fields.IsComment(line))
        {
            return;
        }

        List<string> fields = Fields.Split(line, layout.Separator);
        if (fields.Count < 2 && layout.Separator == '\t')
        {
            fields = Fields.Split(line, Fields.Blanks);
        }

        TypedNumber axisField = FieldAt(fields, layout.Axis);
        if (axisField.With(layout.Axis.DecimalMark) is not { } place
            || FieldAt(fields, layout.Intensity).With(layout.Intensity.DecimalMark) is not { } intensity)
        {
            // Closing words are harmless, unless rows follow them. What opens with a number is a damaged row.
            bool isWords = !axisField.IsNumber && line.AsSpan().TrimStart(" \t\"") is [char first, ..] && !char.IsAsciiDigit(first)
                && !char.IsControl(first);
            footer ??= isWords ? (number, line) : throw BadRow(number, line);
            return;
        }

        if (footer is var (footerNumber, footerText))
        {
            throw TextSample.IsSpectrumHeader(footerText)
                ? Refusal.Of($"Line {footerNumber} starts a second table.", "Save each spectrum in a file of its own.")
                : BadRow(footerNumber, footerText);
        }

        if (fields.Count > layout.Width && TypedNumber.Parse(fields[layout.Width]).IsNumber && layout.Separator is ',' or Fields.Blanks
            && layout.Width == 2)
        {
            throw layout.Separator == ',' ? TextLayout.AmbiguousCommas(number, line) : BadRow(number, line);
        }

        if (!double.IsFinite(place) || !double.IsFinite(intensity))
        {
            throw Refusal.Of($"Line {number}, {ReadFaults.Quote(line)}, holds NaN or an infinite value.", "Correct or remove that line.");
        }

        points.Add(place, intensity);
    }

    private static TypedNumber FieldAt(List<string> fields, NumberColumn column) =>
        column.Index < fields.Count ? TypedNumber.Parse(fields[column.Index]) : default;

    public static InvalidDataException BadRow(long number, string line) => Refusal.Of(
        $"Line {number}, {ReadFaults.Quote(line)}, is not a pair of numbers written like the other rows.",
        "Correct or remove that line; if it is the last, the file may be cut off.");
}
