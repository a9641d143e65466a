using TofCloud.Formats.Readers.Bruker;
using TofCloud.Formats.Reading;

namespace TofCloud.Pipeline.Cataloguing;

/// <summary>The names that a spectrum has when no sample sheet says otherwise.</summary>
internal static class SpectrumNames
{
    public static string LabOf(string path) => path.IndexOf('/') is >= 0 and int slash ? path[..slash] : path;

    /// <summary>An archive that is itself the laboratory leaves no trace in the key: <c>a/a.zip/x</c> becomes <c>a/x</c>.</summary>
    public static string KeyOf(string path) =>
        path.Split('/', 3) is [string lab, string archive, string entry] && FileGroup.ArchiveStem(archive) == lab ? $"{lab}/{entry}" : path;

    /// <summary>The file's name without its ending, and the spectrum's id where the file holds several.</summary>
    public static string SampleOf(string path)
    {
        if (FlexFolders.IsMode(FileNames.NameOf(path)) && FlexFolders.SampleOf($"{path}/fid") is { } flexSample)
        {
            return flexSample;
        }

        string file = FileOf(path);
        return StemOf(FileNames.NameOf(file)) + path[file.Length..];
    }

    /// <summary>The path without the spectrum's id.</summary>
    public static string FileOf(string path)
    {
        // An id may hold slashes, so the file is the segment in which an ending is followed by '#'.
        string[] segments = path.Split('/');
        int file = Array.FindIndex(segments, 1, segment => IdStart(segment) >= 0);
        return file < 0 ? path : string.Join('/', [.. segments[..file], segments[file][..IdStart(segments[file])]]);
    }

    /// <summary>The folders, or the table, within which the sample's name stands in the path. Null for a name that was typed.</summary>
    /// <param name="stated">The sample that the reader found, if any.</param>
    public static string[]? OriginOf(string path, string? stated)
    {
        string file = FileOf(path);
        string[] segments = file.Split('/');
        if (stated is not null && path.AsSpan(file.Length).StartsWith($"#{stated}", StringComparison.Ordinal))
        {
            return segments;
        }

        int source = Array.FindLastIndex(
            segments, segment => stated is null || segment == stated || StemOf(segment) == stated
                || FileGroup.ArchiveStem(segment) == stated);
        return source < 0 ? null : segments[..source];
    }

    /// <summary>The place of the '#' before the spectrum's id in a path, or -1.</summary>
    public static int IdStartOf(string path)
    {
        string[] segments = path.Split('/');
        int file = Array.FindIndex(segments, 1, segment => IdStart(segment) >= 0);
        return file < 0 ? -1 : segments[..file].Sum(segment => segment.Length + 1) + IdStart(segments[file]);
    }

    private static int IdStart(string name) => name.IndexOf('.') is > 0 and int dot ? name.IndexOf('#', dot) : -1;

    private static string StemOf(string name)
    {
        name = name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name;
        return name.LastIndexOf('.') is > 0 and int dot ? name[..dot] : name;
    }
}
