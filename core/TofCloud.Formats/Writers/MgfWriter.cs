using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;

namespace TofCloud.Formats.Writers;

/// <summary>Streams spectra as Mascot generic format. Disposing flushes, and leaves the stream open.</summary>
internal sealed class MgfWriter(Stream output) : IDisposable
{
    private readonly StreamWriter writer = new(output, leaveOpen: true);

    /// <summary>Writes one block, with the title, precursor and retention time of <see cref="Spectrum.Info"/>.</summary>
    public void Write(Spectrum spectrum)
    {
        if (spectrum.Mz.Length != spectrum.Length)
        {
            throw new ArgumentException("MGF has no place for a spectrum without a mass axis.", nameof(spectrum));
        }

        SpectrumInfo info = spectrum.Info;
        writer.Write("BEGIN IONS\n");
        if (info.Title is not null)
        {
            writer.Write($"TITLE={Labels.OnOneLine(info.Title)}\n");
        }

        if (info.Precursor is { } precursor)
        {
            writer.Write(Invariant($"PEPMASS={precursor.Mz} {precursor.Intensity}").TrimEnd() + "\n");
        }

        // Some search engines reject a charge without its sign.
        if (info.Precursor?.Charge is { } charge and not 0)
        {
            writer.Write(Invariant($"CHARGE={Math.Abs(charge)}{(charge < 0 ? '-' : '+')}\n"));
        }

        if (info.RetentionTimeSeconds is { } seconds)
        {
            writer.Write(Invariant($"RTINSECONDS={seconds}\n"));
        }

        for (int i = 0; i < spectrum.Length; i++)
        {
            TextSpectrumWriter.WriteRow(writer, spectrum.Mz.Span[i], ' ', spectrum.Intensity.Span[i]);
        }

        writer.Write("END IONS\n\n");
    }

    public void Dispose() => writer.Dispose();
}
