using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Archives;

/// <summary>Gives the entries of an archive their paths, and refuses those that are no plain file within it.</summary>
internal sealed class ArchiveListing(string archivePath)
{
    private const int LongestName = 4096;
    private const long MostNameLetters = 200L * ReadLimits.ArchiveEntries;

    private readonly Dictionary<string, int> positions = new(StringComparer.Ordinal);
    private readonly Dictionary<string, int> repeats = new(StringComparer.Ordinal);
    private long nameLetters;

    /// <summary>Entries that will not be read.</summary>
    public List<ReadItem> Refused { get; } = [];

    public IReadOnlyList<FileGroup> Groups() => FileGroup.Of(positions.Keys);

    public int PositionOf(string path) => positions[path];

    /// <param name="position">The entry's number in the archive.</param>
    /// <param name="isLink">A symbolic or hard link, which is never followed.</param>
    public void Add(string name, int position, bool isLink)
    {
        nameLetters += name.Length;
        if (name.Length > LongestName || nameLetters > MostNameLetters)
        {
            throw Refusal.Of("The names of the archive's entries are far longer than any path.", "Pack it again.");
        }

        // Nothing is ever unpacked by its name, but a key with ".." in it would mislead whatever reads the results.
        string[] parts = [.. name.Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries).Where(part => part != ".")];
        bool escapes = parts.Contains("..") || name is ['/' or '\\', ..] or [_, ':', '/' or '\\', ..] || parts.Length == 0;
        string path = Unique($"{archivePath}/{string.Join('/', parts.Select(part => part == ".." ? "__" : part).DefaultIfEmpty("_"))}");
        if (FileNames.IsSideFile(path))
        {
            return;
        }

        if (escapes || isLink)
        {
            repeats.TryAdd(path, 1);
            Refused.Add(ReadFaults.Failure(path, escapes
                ? $"The entry {ReadFaults.Quote(name)} points outside the archive and was not read. Pack it again with relative paths."
                : "The entry is a link, which TofCloud does not follow. Pack the file itself (tar --dereference --hard-dereference)."));
        }
        else
        {
            positions[path] = position;
        }
    }

    /// <summary>Archives may hold one name twice. The later entry goes to a folder of its own, which keeps pairs together.</summary>
    private string Unique(string path)
    {
        string unique = path;
        while (positions.ContainsKey(unique) || (unique == path && repeats.ContainsKey(path)))
        {
            int copy = repeats[path] = repeats.GetValueOrDefault(path, 1) + 1;
            unique = Invariant($"{archivePath}/(copy {copy}){path[archivePath.Length..]}");
        }

        return unique;
    }
}
