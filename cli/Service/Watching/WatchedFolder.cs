using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Local;

namespace TofCloud.Cli.Service.Watching;

/// <summary>
/// Tells when an instrument has finished a spectrum. It compares listings, because notifications of changes get lost on network
/// drives and while a program is stopped, and because no notification says that a file is complete.
/// </summary>
internal sealed class WatchedFolder
{
    /// <summary>How long the files of a spectrum must stay as they are.</summary>
    public static readonly TimeSpan Settling = TimeSpan.FromSeconds(3);

    /// <summary>The same where they do not read as a whole spectrum. They are sent in the end, so that the fault is reported.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private static readonly ReadSettings UsualReading = new();

    private readonly LocalInputs disk = new();
    private Dictionary<string, Sighting> sightings = [];

    /// <summary>The spectra that are finished and have not been delivered as they are now.</summary>
    /// <param name="now">From any origin.</param>
    public List<Source> Finished(IEnumerable<InputFile> files, TimeSpan now)
    {
        Dictionary<string, Sighting> present = [];
        List<Source> finished = [];
        foreach (Source source in Source.Group(files))
        {
            (string key, string stamp) = (source.Main.Path, StampOf(source));
            Sighting seen = present[key] = sightings.GetValueOrDefault(key) is { } old && old.Stamp == stamp ? old : new(stamp, now);
            if (!seen.IsDelivered && now - seen.Since >= Settling && now >= seen.NextTry)
            {
                seen.IsWhole ??= ReadsWhole(source);
                bool isReady = now - seen.Since >= Patience || (seen.IsWhole == true && !source.Files.Any(IsBeingWritten));
                finished.AddRange(isReady ? [source] : []);
            }
        }

        sightings = present;
        return finished;
    }

    /// <summary>A spectrum that changes afterwards, or that changed while it was sent, is finished anew.</summary>
    public void NoteDelivered(Source source) => sightings[source.Main.Path].IsDelivered = true;

    public void Postpone(Source source, TimeSpan until) => sightings[source.Main.Path].NextTry = until;

    // Windows keeps the size in a folder's listing stale while a file is open, so each file is asked by itself.
    private static string StampOf(Source source) => string.Join('\0', source.Files.Select(file =>
        new FileInfo(file.Location) is { Exists: true } info ? $"{file.Path} {info.Length} {info.LastWriteTimeUtc.Ticks}" : file.Path));

    /// <summary>
    /// Only Windows can tell: it refuses a reader that allows no writer while one has the file open. The file is held for an
    /// instant, and only after it has settled and been read whole.
    /// </summary>
    private static bool IsBeingWritten(InputFile file)
    {
        const int SharingViolation = unchecked((int)0x80070020);
        try
        {
            if (OperatingSystem.IsWindows())
            {
                File.OpenHandle(file.Location, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete).Dispose();
            }

            return false;
        }
        catch (Exception refusal) when (refusal is IOException or UnauthorizedAccessException)
        {
            return refusal.HResult == SharingViolation;
        }
    }

    /// <summary>A <c>fid</c> without its <c>acqu</c> does not, nor does one that is shorter than its <c>acqu</c> says.</summary>
    private bool? ReadsWhole(Source source)
    {
        try
        {
            using var content = new SourceContent(source, disk);
            return content.Read(UsualReading).All(item => item is not (ReadFailure or ReadSpectrum { Spectrum.Info.IsTruncated: true }));
        }
        catch (InputUnavailableException)
        {
            // Its writer has locked it, and may let go without changing it.
            return null;
        }
    }

    private sealed record Sighting(string Stamp, TimeSpan Since)
    {
        /// <summary>Null until it has been read.</summary>
        public bool? IsWhole { get; set; }

        public bool IsDelivered { get; set; }

        public TimeSpan NextTry { get; set; }
    }
}
