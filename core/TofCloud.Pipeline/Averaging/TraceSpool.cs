using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Pipeline.Averaging;

/// <summary>Parks spectra in a temporary file. A sample's traces can lie anywhere in the input, which is read only once.</summary>
internal sealed class TraceSpool(string path) : IDisposable
{
    private readonly FileStream file =
        new(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16, FileOptions.DeleteOnClose);
    private readonly Lock gate = new();

    /// <returns>The ticket for <see cref="Fetch"/>.</returns>
    public long Park(Spectrum spectrum)
    {
        lock (gate)
        {
            long ticket = file.Seek(0, SeekOrigin.End);
            using var writer = new BinaryWriter(file, System.Text.Encoding.UTF8, leaveOpen: true);
            SpectrumCodec.WriteSpectrum(spectrum, writer);
            return ticket;
        }
    }

    public Spectrum Fetch(long ticket)
    {
        lock (gate)
        {
            file.Position = ticket;
            using var reader = new BinaryReader(file, System.Text.Encoding.UTF8, leaveOpen: true);
            return SpectrumCodec.ReadSpectrum(reader);
        }
    }

    public void Dispose() => file.Dispose();
}
