using TofCloud.Core.Spectra;

namespace TofCloud.Formats.Reading;

/// <summary>
/// One thing that was found in a file: a <see cref="ReadSpectrum"/>, a <see cref="ReadFailure"/> or a <see cref="SkippedFile"/>.
/// </summary>
/// <param name="Path">
/// The file's path, with forward slashes; the folder that holds <c>fid</c> for Bruker; <c>archive.zip/entry</c> inside
/// an archive; with <c>#id</c> appended where a file holds several spectra.
/// </param>
public abstract record ReadItem(string Path);

/// <summary>A spectrum that was read.</summary>
/// <param name="Path">Where it was found.</param>
/// <param name="Spectrum">Its points, and in <see cref="SpectrumInfo.Notes"/> whatever had to be mended.</param>
public sealed record ReadSpectrum(string Path, Spectrum Spectrum) : ReadItem(Path);

/// <summary>It looks like a spectrum by name or content and cannot be read.</summary>
/// <param name="Path">Where it was found.</param>
/// <param name="Message">Names the file, what was found and what to do.</param>
public sealed record ReadFailure(string Path, string Message) : ReadItem(Path);

/// <summary>It is not a spectrum.</summary>
/// <param name="Path">Where it was found.</param>
/// <param name="Reason">What it is instead, in a sentence.</param>
public sealed record SkippedFile(string Path, string Reason) : ReadItem(Path);
