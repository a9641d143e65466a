namespace TofCloud.Formats.Reading;

/// <summary>In the order in which the files of a pair claim to be its main one.</summary>
internal enum FileRole
{
    Single,
    Fid,
    Acqu,
    Acqus,
    ImzML,
    Ibd,
}

/// <summary>Files that are read together, such as <c>fid</c> and <c>acqu</c>. Paths have forward slashes.</summary>
internal sealed record FileGroup(string Main, IReadOnlyList<string> Companions)
{
    private static readonly string[] ArchiveEndings = [".zip", ".tar.gz", ".tgz", ".tar"];

    /// <summary>The path of the group's spectrum or failure: the folder for Bruker files, otherwise <see cref="Main"/>.</summary>
    public string Key => IsBruker && FileNames.FolderOf(Main) is { Length: > 0 } folder ? folder : Main;

    public bool IsBruker => RoleOf(Main) is FileRole.Fid or FileRole.Acqu or FileRole.Acqus;

    /// <summary>
    /// Groups files by their names alone, in ordinal order of <see cref="Main"/>. Vendor side files are left out;
    /// every other file is in exactly one group.
    /// </summary>
    public static IReadOnlyList<FileGroup> Of(IEnumerable<string> paths)
    {
        List<FileGroup> groups = [];
        Dictionary<string, List<string>> pairs = new(StringComparer.Ordinal);
        foreach (string path in paths)
        {
            if (FileNames.IsSideFile(path))
            {
                continue;
            }

            if (PairOf(path) is not { } pair)
            {
                groups.Add(new FileGroup(path, []));
            }
            else if (!pairs.TryAdd(pair, [path]))
            {
                pairs[pair].Add(path);
            }
        }

        foreach (List<string> files in pairs.Values)
        {
            files.Sort((a, b) => RoleOf(a) - RoleOf(b) is not 0 and int order ? order : string.CompareOrdinal(a, b));
            groups.Add(new FileGroup(files[0], files[1..]));
        }

        groups.Sort((a, b) => string.CompareOrdinal(a.Main, b.Main));
        return groups;
    }

    /// <summary>Whether the name is that of one half of a pair, so that the rest of its folder is needed to read it.</summary>
    public static bool IsHalfOfPair(string path) => RoleOf(path) != FileRole.Single && !FileNames.IsSideFile(path);

    /// <summary>The file name without its ending when that is a zip's or a tar's, otherwise null.</summary>
    public static string? ArchiveStem(string path)
    {
        string name = FileNames.NameOf(path);
        string? ending = Array.Find(ArchiveEndings, e => name.Length > e.Length && name.EndsWith(e, StringComparison.OrdinalIgnoreCase));
        return ending is null ? null : name[..^ending.Length];
    }

    public static FileRole RoleOf(string path) => FileNames.PlainNameOf(path) switch
    {
        "fid" => FileRole.Fid,
        "acqu" => FileRole.Acqu,
        "acqus" => FileRole.Acqus,
        string name when name.EndsWith(".imzml", StringComparison.Ordinal) => FileRole.ImzML,
        string name when name.EndsWith(".ibd", StringComparison.Ordinal) => FileRole.Ibd,
        _ => FileRole.Single,
    };

    private static string? PairOf(string path) => RoleOf(path) switch
    {
        FileRole.Single => null,
        FileRole.ImzML or FileRole.Ibd => $"{FileNames.FolderOf(path)}/{Path.GetFileNameWithoutExtension(FileNames.PlainNameOf(path))}.",
        _ => FileNames.FolderOf(path) + "/",
    };
}
