using System.Globalization;
using TofCloud.Cli.Terminal;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Writers;

namespace TofCloud.Cli.Inspection;

/// <summary>With points, the facts become comments, so that the output is itself a two-column export.</summary>
internal sealed class TextInspection(TextWriter output, TextWriter error, bool withPoints) : IInspectionPrinter
{
    private const int NameWidth = 23;

    public void Print(ReadItem item, bool isFirst)
    {
        switch (item)
        {
            case ReadSpectrum read:
                output.Write((isFirst ? "" : "\n") + Describe(read.Path, read.Spectrum));
                break;
            case ReadFailure failure:
                error.WriteLine($"error: {TerminalText.Printable(failure.Message)}");
                break;
            case SkippedFile skipped:
                error.WriteLine($"skipped: {TerminalText.Printable($"{skipped.Path}: {skipped.Reason}")}");
                break;
        }
    }

    // Gathered first, because the console flushes after every write.
    private string Describe(string path, Spectrum spectrum)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        void Line(string line) => text.Write($"{(withPoints ? "# " : "")}{Labels.OnOneLine(line)}\n");

        Line(path);
        IEnumerable<(string, object?)> notes = spectrum.Info.Notes.Select(note => ("note", (object?)note));
        foreach ((string name, object? value) in SpectrumFacts.Of(spectrum).Concat(notes))
        {
            if (value is not null)
            {
                object shown = value is double number ? number.ToString("G10", CultureInfo.InvariantCulture) : value;
                Line(string.Create(CultureInfo.InvariantCulture, $"  {name,-NameWidth}{shown}"));
            }
        }

        if (withPoints)
        {
            TextSpectrumWriter.Write(text, spectrum);
        }

        return text.ToString();
    }
}
