using System.Text.Json;
using TofCloud.Core.Calibration;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Sheets;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Pipeline.Runs;

/// <summary>A sample sheet as the user saved it.</summary>
internal sealed record SheetFile(string Name, byte[] Content)
{
    /// <exception cref="InvalidDataException">It cannot be read.</exception>
    public SampleSheet Read() => SampleSheet.Read(Name, new MemoryStream(Content));
}

/// <summary>What the user asks of a run, apart from its input files.</summary>
internal sealed record RunRequest(Settings Settings, SheetFile? Sheet = null, IReadOnlyList<Calibrant>? Calibrants = null)
    : IStorable<RunRequest>
{
    public static RunRequest ReadFrom(BinaryReader reader) => new(
        JsonSerializer.Deserialize(reader.ReadArray<byte>(), SettingsJson.Default.Settings)!,
        reader.ReadOptionalString() is { } name ? new SheetFile(name, reader.ReadArray<byte>()) : null,
        reader.ReadList(from => new Calibrant(from.ReadString(), from.ReadDouble())) is { Length: > 0 } calibrants ? calibrants : null);

    public void WriteTo(BinaryWriter writer)
    {
        writer.WriteArray<byte>(SettingsFile.Write(Settings));
        writer.WriteOptional(Sheet?.Name);
        if (Sheet is not null)
        {
            writer.WriteArray<byte>(Sheet.Content);
        }

        writer.WriteList(Calibrants ?? [], (calibrant, to) =>
        {
            to.Write(calibrant.Name);
            to.Write(calibrant.Mz);
        });
    }
}
