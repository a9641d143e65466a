using System.IO.Enumeration;
using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Pipeline.Local;

/// <summary>Finds the files that command-line inputs stand for, and names their laboratories.</summary>
internal sealed class LocalInputs : IInputFiles
{
    private const FileShare AnyUse = FileShare.ReadWrite | FileShare.Delete;

    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    /// <summary>
    /// A folder or an archive is one laboratory, named after it; a loose file belongs to one named after its folder.
    /// The result does not depend on the order of the inputs.
    /// </summary>
    /// <param name="results">Its files are not inputs, even if it lies inside one.</param>
    /// <exception cref="FileNotFoundException">An input does not exist.</exception>
    public static IReadOnlyList<InputFile> List(IEnumerable<string> inputs, string? results = null)
    {
        HashSet<string> ownFiles = results is null ? [] : [.. ResultFolder.FilesIn(results)];
        HashSet<string> seen = new(StringComparer.Ordinal);
        HashSet<string> labs = new(StringComparer.Ordinal);
        List<InputFile> files = [];
        IEnumerable<string> paths = inputs.SelectMany(Wildcards.Expand).Select(Path.GetFullPath).Select(Path.TrimEndingDirectorySeparator);
        IGrouping<string, string>[] groups = [.. paths.Distinct().GroupBy(LabLocationOf).OrderBy(lab => lab.Key, StringComparer.Ordinal)];
        Task<string[]>[] listings = [.. groups.Select(group => Task.Run(() => FilesOf(group)))];
        foreach ((IGrouping<string, string> group, Task<string[]> listing) in groups.Zip(listings))
        {
            bool isArchive = File.Exists(group.Key);
            string root = isArchive ? Path.GetDirectoryName(group.Key)! : group.Key;
            string[] listed = listing.GetAwaiter().GetResult();
            string[] locations = [.. listed.Where(location => !ownFiles.Contains(location) && seen.Add(location))];
            if (locations.Length == 0)
            {
                continue;
            }

            // Two folders of one name, such as a/data and b/data, are still two laboratories.
            string? given = isArchive ? FileGroup.ArchiveStem(group.Key.Replace('\\', '/')) : Path.GetFileName(root);
            string name = string.IsNullOrEmpty(given) ? "lab" : given;
            string lab = name;
            for (int copy = 2; !labs.Add(lab); copy++)
            {
                lab = $"{name}-{copy}";
            }

            int skip = Path.EndsInDirectorySeparator(root) ? root.Length : root.Length + 1;
            string KeyOf(string location) => $"{lab}/{location[skip..].Replace(Path.DirectorySeparatorChar, '/')}";
            files.AddRange(locations.Select(location => new InputFile(KeyOf(location), location, Version: null)));
        }

        return files;
    }

    public Stream Open(InputFile file)
    {
        try
        {
            // A named pipe or a device has no length, and opening one could wait for ever.
            return new FileInfo(file.Location) is { Length: 0, LinkTarget: null }
                ? new MemoryStream()
                : new FileStream(file.Location, FileMode.Open, FileAccess.Read, AnyUse, bufferSize: 4096, FileOptions.SequentialScan);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputUnavailableException(
                $"it cannot be opened ({error.Message}) Check that it exists and that you may read it.", error);
        }
    }

    private static string LabLocationOf(string path) =>
        Directory.Exists(path) ? path
        : !File.Exists(path) ? throw new FileNotFoundException($"There is no file or folder '{path}'. Check its spelling.", path)
        : FileGroup.ArchiveStem(Path.GetFileName(path)) is not null ? path
        : Path.GetDirectoryName(path)!;

    private static string[] FilesOf(IGrouping<string, string> lab) =>
        [.. Directory.Exists(lab.Key) && lab.Contains(lab.Key) ? FilesBelow(lab.Key, []) : WithPartners([.. lab])];

    /// <summary>Naming <c>fid</c> or <c>x.imzML</c> means its other half too.</summary>
    private static IEnumerable<string> WithPartners(HashSet<string> files)
    {
        HashSet<string> names = [.. files.Select(path => Path.GetFileName(path))];
        string folder = Path.GetDirectoryName(files.First())!;
        IEnumerable<string> Neighbours() => Directory.EnumerateFiles(folder).Select(path => Path.GetFileName(path));
        return !names.Any(FileGroup.IsHalfOfPair) ? files : FileGroup.Of(Neighbours())
            .Select(group => group.Companions.Prepend(group.Main))
            .Where(group => group.Any(names.Contains))
            .SelectMany(group => group.Select(name => Path.Join(folder, name)))
            .Union(files);
    }

    /// <param name="linkTargets">Folders reached through links on the way here, so that a loop of links ends.</param>
    private static List<string> FilesBelow(string folder, string[] linkTargets)
    {
        List<string> files = [];
        Stack<string> pending = new([folder]);
        while (pending.TryPop(out string? current))
        {
            try
            {
                foreach (FolderItem entry in new FileSystemEnumerable<FolderItem>(current, FolderItem.Of, Everything))
                {
                    if (!entry.IsFolder)
                    {
                        files.Add(entry.Path);
                    }
                    else if (entry.IsLink)
                    {
                        string? resolved = Directory.ResolveLinkTarget(entry.Path, returnFinalTarget: true)?.FullName;
                        string target = Path.TrimEndingDirectorySeparator(resolved ?? entry.Path);
                        bool isLoop = linkTargets.Contains(target)
                            || entry.Path.StartsWith(target + Path.DirectorySeparatorChar, StringComparison.Ordinal);
                        files.AddRange(isLoop ? [] : FilesBelow(entry.Path, [.. linkTargets, target]));
                    }
                    else if (Path.GetFileName(entry.Path.AsSpan()) is not (ResultFolder.PrivateName or ".git"))
                    {
                        pending.Push(entry.Path);
                    }
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException && current != folder)
            {
                // Listed as a file, it fails to open and gets a row that says so.
                files.Add(current);
            }
        }

        return files;
    }

    private sealed record FolderItem(string Path, bool IsFolder, bool IsLink)
    {
        public static FolderItem Of(ref FileSystemEntry entry) =>
            new(entry.ToFullPath(), entry.IsDirectory, entry.IsDirectory && entry.Attributes.HasFlag(FileAttributes.ReparsePoint));
    }
}
