using TofCloud.Core.Spectra;
using TofCloud.Formats.Dispatch;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;
using TofCloud.Formats.Writers;

namespace TofCloud.Formats;

/// <summary>Reads spectra from every format that TofCloud knows, and writes them as mzML or MGF.</summary>
public static class SpectrumFile
{
    /// <summary>Streams the spectra of a file, an archive or a folder at any depth. The format is recognised by content.</summary>
    /// <param name="path">For Bruker flex or imzML, either file of the pair will do.</param>
    /// <returns>One item for each spectrum, each spectrum that cannot be read, and each other file. Bad content never throws.</returns>
    /// <exception cref="IOException">The path does not exist or, during enumeration, the storage fails.</exception>
    /// <exception cref="UnauthorizedAccessException">A file or folder may not be read.</exception>
    public static IEnumerable<ReadItem> Read(string path) => Read(path, null);

    /// <inheritdoc cref="Read(string)"/>
    /// <param name="path">For Bruker flex or imzML, either file of the pair will do.</param>
    /// <param name="representation">Overrides whether the spectra count as profile or centroid.</param>
    public static IEnumerable<ReadItem> Read(string path, Representation? representation)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return LocalFiles.Read(path, new ReadSettings { Representation = representation });
    }

    /// <summary>Streams the spectra of one file or archive. Bruker flex and imzML are two files, so they must come in an archive.</summary>
    /// <param name="content">Read from its current position, and left open. It need not be seekable.</param>
    /// <param name="name">The file's name, for paths and messages.</param>
    /// <param name="representation">Overrides whether the spectra count as profile or centroid.</param>
    /// <returns>As for a path, but it can be enumerated only once. What the stream throws passes through.</returns>
    public static IEnumerable<ReadItem> Read(Stream content, string name, Representation? representation = null)
    {
        ArgumentNullException.ThrowIfNull(content);
        ArgumentException.ThrowIfNullOrEmpty(name);
        ReadSettings settings = new() { Representation = representation };
        return SpectrumReader.Read(new FileGroup(name, []), _ => new BorrowedStream(content), settings);
    }

    /// <summary>
    /// Writes indexed mzML 1.1 without loss: the points, level, representation, title, spot, polarity, retention time and
    /// precursor.
    /// </summary>
    /// <param name="output">Left open. It need not be seekable.</param>
    /// <param name="spectra">At least one. They are enumerated once, and mzML states their count first.</param>
    /// <exception cref="ArgumentException">There are no spectra.</exception>
    public static void WriteMzML(Stream output, IReadOnlyCollection<Spectrum> spectra)
    {
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(spectra);
        using MzMLWriter writer = new(output, spectra.Count);
        foreach (Spectrum spectrum in spectra)
        {
            writer.Write(spectrum);
        }

        writer.Complete();
    }

    /// <summary>Writes Mascot generic format: the points, title, retention time and precursor.</summary>
    /// <param name="output">Left open. It need not be seekable.</param>
    /// <param name="spectra">Usually centroided fragment spectra.</param>
    /// <exception cref="ArgumentException">A spectrum has flight times but no m/z.</exception>
    public static void WriteMgf(Stream output, IEnumerable<Spectrum> spectra)
    {
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(spectra);
        using MgfWriter writer = new(output);
        foreach (Spectrum spectrum in spectra)
        {
            writer.Write(spectrum);
        }
    }
}
