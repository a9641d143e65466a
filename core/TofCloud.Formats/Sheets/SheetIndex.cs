using TofCloud.Formats.Readers.Bruker;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Sheets;

/// <summary>Finds the sheet's row for a spectrum. A row may name any run of the folders and the file in its key.</summary>
internal sealed class SheetIndex
{
    /// <summary>A path that starts with this is a whole one, from the laboratory down, and matches no other by its parts.</summary>
    public const string Anchor = "<dataset>/";

    private readonly Dictionary<string, SheetRow> exact = new(StringComparer.Ordinal);

    // Null marks a text that several rows share.
    private readonly Dictionary<string, SheetRow?> anyCase = new(StringComparer.OrdinalIgnoreCase);

    // For rows that start above the laboratory's folder, such as C:\data\lab\a.txt: each shorter ending.
    private readonly Dictionary<string, SheetRow?> endings = new(StringComparer.OrdinalIgnoreCase);

    /// <returns>False for a row that repeats an earlier one.</returns>
    public bool Add(SheetRow row)
    {
        (string[] parts, string path) = Normalised(row.Path);
        if (exact.TryGetValue(path, out SheetRow? earlier))
        {
            bool agrees = earlier.Lab == row.Lab && earlier.Sample == row.Sample && earlier.Values.SequenceEqual(row.Values);
            return agrees ? false : throw Refusal.Of(
                $"Lines {earlier.Line} and {row.Line} both name {ReadFaults.Quote(row.Path)} and disagree.",
                "Remove one, or write each with its laboratory's folder.");
        }

        exact[path] = row;
        anyCase[path] = anyCase.ContainsKey(path) ? null : row;
        for (int start = 1; start < parts.Length && !path.StartsWith(Anchor, StringComparison.Ordinal); start++)
        {
            string ending = Join(parts[start..^1], parts[^1]);
            endings[ending] = endings.ContainsKey(ending) ? null : row;
        }

        return true;
    }

    public bool Contains(string path) =>
        exact.ContainsKey(Normalised(path).Path) || exact.ContainsKey(Normalised(Anchor + path).Path);

    /// <summary>The row for a spectrum, with the file, folder or sample that it names.</summary>
    /// <param name="sample">The name that the file gives, such as the one typed at the instrument.</param>
    public (SheetRow Row, string Place)? Find(string key, string? sample)
    {
        (SheetRow Row, string Place)? byPath = FindByPath(key);
        if (sample is null || byPath?.Place == key || key.Split('/').Contains(sample))
        {
            return byPath;
        }

        string name = string.Join('/', PartsOf(sample));
        return (exact.GetValueOrDefault(name) ?? anyCase.GetValueOrDefault(name)) is { } row ? (row, sample) : byPath;
    }

    /// <summary>The row that reaches deepest into the key and, of those, spells out most of it.</summary>
    private (SheetRow Row, string Place)? FindByPath(string key)
    {
        string[] parts = PartsOf(key);

        // Alone, "1" or "1SLin" would name a folder of every Bruker spectrum.
        bool endsInMode = parts.Length > 2 && FlexFolders.IsMode(parts[^1]);
        int lastStart = parts.Length - 1 - (endsInMode ? (parts[^2].All(char.IsAsciiDigit) ? 2 : 1) : 0);
        for (int end = parts.Length - 1; end >= 0; end--)
        {
            foreach ((string name, string spelling) in SpellingsOf(parts[end], isLast: end == parts.Length - 1))
            {
                for (int start = 0; start <= Math.Min(end, lastStart); start++)
                {
                    string candidate = Join(parts[start..end], spelling);
                    SheetRow? row = (start == 0 ? exact.GetValueOrDefault(Anchor + candidate) : null)
                        ?? exact.GetValueOrDefault(candidate) ?? anyCase.GetValueOrDefault(candidate)
                        ?? (start == 0 ? endings.GetValueOrDefault(candidate) : null);
                    if (row is not null)
                    {
                        return (row, string.Join('/', [.. parts[..end], name]));
                    }
                }
            }
        }

        return null;
    }

    private static (string[] Parts, string Path) Normalised(string path)
    {
        string[] parts = PartsOf(path);
        parts = parts is [_, .., string last] && new FileGroup(last, []).IsBruker ? parts[..^1] : parts;
        return (parts, Join(parts[..Math.Max(parts.Length - 1, 0)], parts.LastOrDefault() ?? ""));
    }

    // An archive and the folder that it was packed from are the same place.
    private static string Join(string[] folders, string name) =>
        string.Join('/', [.. folders.Select(folder => FileGroup.ArchiveStem(folder) ?? folder), name]);

    private static IEnumerable<(string Name, string Spelling)> SpellingsOf(string name, bool isLast)
    {
        yield return (name, name);
        int id = name.LastIndexOf('#');
        if (id > 0 && name.AsSpan(0, id).Contains('.'))
        {
            yield return (name, name[(id + 1)..]);
            name = name[..id];
            yield return (name, name);
        }

        if (FileGroup.ArchiveStem(name) is { } archive)
        {
            yield return (name, archive);
        }
        else if (isLast)
        {
            yield return (name, FileNames.WithoutGzip(name));
            yield return (name, Path.GetFileNameWithoutExtension(FileNames.WithoutGzip(name)));
        }
    }

    private static string[] PartsOf(string path) =>
    [
        .. Spellings.Composed(path).Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Where(part => part != "."),
    ];
}
