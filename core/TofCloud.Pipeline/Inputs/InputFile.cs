using TofCloud.Core.Spectra;
using TofCloud.Formats.Dispatch;
using TofCloud.Formats.Reading;

namespace TofCloud.Pipeline.Inputs;

/// <summary>One raw file of a dataset.</summary>
/// <param name="Path"><c>lab/relative/path</c>, with forward slashes.</param>
/// <param name="Location">Where <see cref="IInputFiles"/> finds it: a full path or a blob name.</param>
/// <param name="Version">An ETag, which lets a later run skip the download. Null where nothing as reliable exists.</param>
internal sealed record InputFile(string Path, string Location, string? Version);

internal interface IInputFiles
{
    /// <summary>Opens the file as a seekable stream that knows its length.</summary>
    /// <exception cref="InputUnavailableException">
    /// Trying again would not help; the file becomes a failed row. It may also come from a later read.
    /// Any other exception fails the step.
    /// </exception>
    Stream Open(InputFile file);

    /// <summary>The spectra of files that belong together.</summary>
    /// <param name="open">Opens one of them by its path.</param>
    IEnumerable<ReadItem> Read(FileGroup files, Func<string, Stream> open, ReadSettings settings) =>
        SpectrumReader.Read(files, open, settings);

    /// <summary>Says that a spectrum from <see cref="Read"/> will not be looked at again.</summary>
    void Release(Spectrum spectrum) => SpareSamples.TakeBack(spectrum);
}

/// <summary>The file is gone, has changed since it was listed, or may not be read.</summary>
internal sealed class InputUnavailableException(string message, Exception? cause = null) : Exception(message, cause);
