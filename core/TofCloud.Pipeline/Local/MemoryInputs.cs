using System.Text;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Pipeline.Local;

/// <summary>Spectra that a program holds, standing in for files.</summary>
internal sealed class MemoryInputs : IInputFiles
{
    private readonly Dictionary<string, Spectrum> byPath = new(StringComparer.Ordinal);

    /// <exception cref="ArgumentException">A path names no laboratory, or is given twice.</exception>
    public MemoryInputs(IEnumerable<(string Path, Spectrum Spectrum)> spectra)
    {
        foreach ((string path, Spectrum spectrum) in spectra)
        {
            if (spectrum is null || path?.Split('/') is not [not "", .., not ""])
            {
                throw new ArgumentException($"'{path}' needs a spectrum and a path of the form lab/name.", nameof(spectra));
            }

            if (!byPath.TryAdd(path, spectrum))
            {
                throw new ArgumentException($"'{path}' is given twice. Give each spectrum its own path.", nameof(spectra));
            }
        }
    }

    public IReadOnlyList<InputFile> Files => [.. byPath.Keys.Select(path => new InputFile(path, path, Version: null))];

    /// <summary>Bytes that change whenever the spectrum does, so that its stored result is found again.</summary>
    public Stream Open(InputFile file)
    {
        var bytes = new MemoryStream();
        using (var writer = new BinaryWriter(bytes, Encoding.UTF8, leaveOpen: true))
        {
            SpectrumCodec.WriteSpectrum(byPath[file.Path], writer);
        }

        bytes.Position = 0;
        return bytes;
    }

    public IEnumerable<ReadItem> Read(FileGroup files, Func<string, Stream> open, ReadSettings settings) =>
        files.Companions.Prepend(files.Main).Select(path => new ReadSpectrum(path, byPath[path]));

    public void Release(Spectrum spectrum)
    {
        // The program still holds it.
    }
}
