using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Dispatch;

/// <summary>Reads what a user points at on disk.</summary>
internal static class LocalFiles
{
    /// <exception cref="FileNotFoundException">There is nothing at the path.</exception>
    public static IEnumerable<ReadItem> Read(string path, ReadSettings settings) =>
        GroupsAt(path).SelectMany(group => SpectrumReader.Read(group, File.OpenRead, settings));

    private static IEnumerable<FileGroup> GroupsAt(string path)
    {
        if (Directory.Exists(path))
        {
            return FileGroup.Of(FilesBelow(path).Select(WithForwardSlashes));
        }

        if (!File.Exists(path))
        {
            throw new FileNotFoundException($"{path}: there is no such file or folder.", path);
        }

        string file = WithForwardSlashes(path);
        if (!FileGroup.IsHalfOfPair(file))
        {
            return [new FileGroup(file, [])];
        }

        string folder = file[..^FileNames.NameOf(file).Length];
        IEnumerable<string> siblings = Directory.EnumerateFiles(folder.Length == 0 ? "." : folder);
        return FileGroup.Of(siblings.Select(sibling => folder + Path.GetFileName(sibling)))
            .Where(group => group.Companions.Append(group.Main).Contains(file, StringComparer.OrdinalIgnoreCase));
    }

    // Links to folders are not followed, since they can form a loop.
    private static IEnumerable<string> FilesBelow(string folder) => Directory.EnumerateFiles(folder).Concat(
        Directory.EnumerateDirectories(folder).Where(child => new DirectoryInfo(child).LinkTarget is null).SelectMany(FilesBelow));

    private static string WithForwardSlashes(string path) => path.Replace(Path.DirectorySeparatorChar, '/');
}
