namespace TofCloud.Formats.Reading;

/// <summary>In the order in which the files of a pair claim to be its main one.</summary>
internal enum FileRole
{
    Single,
    Fid,
    Acqu,
    Acqus,
    PeakList,
    ProcessedTrace,
    BiotyperInfo,
    ImzML,
    Ibd,
}

/// <summary>Files that are read together, such as <c>fid</c> and <c>acqu</c>. Paths have forward slashes.</summary>
internal sealed record FileGroup(string Main, IReadOnlyList<string> Companions)
{
    // As in sample/0_A1/1/1SLin.
    private const int FoldersBelowSample = 3;

    private static readonly string[] ArchiveEndings = [".zip", ".tar.gz", ".tgz", ".tar"];

    /// <summary>The path of the group's spectrum or failure: the folder for Bruker files, otherwise <see cref="Main"/>.</summary>
    public string Key => IsBruker && SpectrumFolder.Length > 0 ? SpectrumFolder : Main;

    public bool IsBruker => RoleOf(Main) is >= FileRole.Fid and <= FileRole.ProcessedTrace;

    /// <summary>For Bruker files, the folder in which <c>fid</c> belongs.</summary>
    public string SpectrumFolder => SpectrumFolderOf(Main);

    /// <summary>Whether it is one half of a pair, such as a <c>fid</c> without parameters or parameters without points.</summary>
    public bool LacksHalf => IsHalfOfPair(Main)
        && !(Has(FileRole.Fid, FileRole.PeakList, FileRole.ProcessedTrace, FileRole.Ibd)
            && Has(FileRole.Acqu, FileRole.Acqus, FileRole.ImzML));

    /// <summary>The group's files of one role.</summary>
    public IEnumerable<string> With(FileRole role) => Companions.Prepend(Main).Where(path => RoleOf(path) == role);

    /// <summary>
    /// Groups files by their names alone, in ordinal order of <see cref="Main"/>. Vendor side files are left out;
    /// every other file is in one group, but for a Biotyper's <c>info</c>, which joins each spectrum below it.
    /// </summary>
    public static IReadOnlyList<FileGroup> Of(IEnumerable<string> paths)
    {
        List<FileGroup> groups = [];
        Dictionary<string, List<string>> pairs = new(StringComparer.Ordinal);
        HashSet<string> infos = new(StringComparer.Ordinal);
        foreach (string path in paths)
        {
            if (FileNames.IsSideFile(path))
            {
                continue;
            }

            if (RoleOf(path) == FileRole.BiotyperInfo)
            {
                infos.Add(path);
            }
            else if (PairOf(path) is not { } pair)
            {
                groups.Add(new FileGroup(path, []));
            }
            else if (!pairs.TryAdd(pair, [path]))
            {
                pairs[pair].Add(path);
            }
        }

        HashSet<string> unclaimed = [.. infos];
        foreach (List<string> files in pairs.Values)
        {
            files.Sort((a, b) => RoleOf(a) - RoleOf(b) is not 0 and int order ? order : string.CompareOrdinal(a, b));
            if (RoleOf(files[0]) == FileRole.Fid)
            {
                files.RemoveAll(FileNames.IsBrukerProcessedFile);
            }

            if (infos.Count > 0 && InfoPathsFor(files[0]).FirstOrDefault(infos.Contains) is { } info)
            {
                files.Add(info);
                unclaimed.Remove(info);
            }

            groups.Add(new FileGroup(files[0], files[1..]));
        }

        groups.AddRange(unclaimed.Select(path => new FileGroup(path, [])));

        groups.Sort((a, b) => string.CompareOrdinal(a.Main, b.Main));
        return groups;
    }

    /// <summary>Where the <c>info</c> of a Bruker file may lie, nearest first: up to the folder above its spot.</summary>
    public static IEnumerable<string> InfoPathsFor(string path)
    {
        string folder = SpectrumFolderOf(path);
        for (int level = 0; level <= FoldersBelowSample && new FileGroup(path, []).IsBruker; level++, folder = FileNames.FolderOf(folder))
        {
            yield return folder.Length > 0 ? $"{folder}/info" : "info";
        }
    }

    /// <summary>Whether the name is that of one half of a pair, so that the rest of its folder is needed to read it.</summary>
    public static bool IsHalfOfPair(string path) =>
        RoleOf(path) is FileRole.Fid or FileRole.Acqu or FileRole.Acqus or FileRole.ImzML or FileRole.Ibd && !FileNames.IsSideFile(path);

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
        "peaklist.xml" when FileNames.IsBrukerProcessedFile(path) => FileRole.PeakList,
        "1r" when FileNames.IsBrukerProcessedFile(path) => FileRole.ProcessedTrace,
        "info" => FileRole.BiotyperInfo,
        string name when name.EndsWith(".imzml", StringComparison.Ordinal) => FileRole.ImzML,
        string name when name.EndsWith(".ibd", StringComparison.Ordinal) => FileRole.Ibd,
        _ => FileRole.Single,
    };

    private bool Has(params FileRole[] roles) => roles.Any(role => With(role).Any());

    private static string? PairOf(string path) => RoleOf(path) switch
    {
        FileRole.Single => null,
        FileRole.ImzML or FileRole.Ibd => $"{FileNames.FolderOf(path)}/{Path.GetFileNameWithoutExtension(FileNames.PlainNameOf(path))}.",
        _ => SpectrumFolderOf(path) + "/",
    };

    private static string SpectrumFolderOf(string path) =>
        FileNames.FolderOf(FileNames.IsBrukerProcessedFile(path) ? FileNames.FolderOf(FileNames.FolderOf(path)) : path);
}
