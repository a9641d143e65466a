using TofCloud.Pipeline.Steps;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Local;

/// <summary>
/// The <c>--out</c> folder. Results are made aside and moved in only when whole, and only files that an earlier
/// run lists as its own are ever replaced or removed.
/// </summary>
internal sealed class ResultFolder : IDisposable
{
    public const string PrivateName = ".tofcloud";

    /// <summary>Stands in the folder while it holds only a part of a result.</summary>
    public const string IncompleteName = "INCOMPLETE.txt";

    private const string IncompleteText =
        "TofCloud is replacing the results in this folder, or was stopped while it did. Some files are missing;\n"
        + "those that are here are all of one run. Repeat the command with the same --out to complete them.\n";

    private readonly FileStream lockFile;

    /// <exception cref="IOException">It cannot be written, or another run is writing it.</exception>
    public ResultFolder(string path)
    {
        Root = Path.GetFullPath(path);
        Directory.CreateDirectory(PrivatePath);
        try
        {
            lockFile = new FileStream(Path.Join(PrivatePath, "lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error)
        {
            throw new IOException($"Another run is writing to '{path}'. Wait for it, or choose another --out.", error);
        }

        // A run that was killed while it moved a whole result in is finished for it.
        if (File.Exists(Path.Join(StagedPath, RunRecord.FileName)) && IsPublishing)
        {
            Publish();
        }

        DeleteUnfinished();
        Directory.CreateDirectory(ScratchPath);
    }

    public string Root { get; }

    /// <summary>Per-spectrum results, which a later run into this folder reuses.</summary>
    public string WorkPath => Path.Join(PrivatePath, "work.pack");

    /// <summary>A folder for anything that is needed only during the run.</summary>
    public string ScratchPath => Path.Join(PrivatePath, "scratch");

    /// <summary>Where to put results until <see cref="Publish"/>.</summary>
    public string StagedPath => Path.Join(PrivatePath, "staged");

    public bool HasResult => FilesIn(Root).Any();

    private string PrivatePath => Path.Join(Root, PrivateName);

    // Exists only while files are being moved: the names that are TofCloud's to replace.
    private string OwnedListPath => Path.Join(PrivatePath, "publishing");

    private string IncompletePath => Path.Join(Root, IncompleteName);

    private bool IsPublishing => File.Exists(IncompletePath) || File.Exists(OwnedListPath);

    /// <summary>The full paths of the files that the last run wrote to a folder.</summary>
    public static IEnumerable<string> FilesIn(string folder)
    {
        string root = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        string record = Path.Join(root, RunRecord.FileName);
        return (File.Exists(record) ? RunRecord.FilesOf(File.ReadAllBytes(record)) : [])
            .Select(name => Path.GetFullPath(Path.Join(root, name)))
            .Where(path => path.StartsWith(root + Path.DirectorySeparatorChar, StringComparison.Ordinal));
    }

    /// <summary>Deletes all of the earlier result, and only then moves the staged one in, so that the two never mix.</summary>
    /// <param name="afterEachFile">Lets a test see every state in which a kill could leave the folder.</param>
    /// <returns>Where files of the user's that had the name of a result were moved to.</returns>
    public IReadOnlyList<string> Publish(Action? afterEachFile = null)
    {
        string[] names = [.. new FolderStore(StagedPath).List().OrderBy(name => name == RunRecord.FileName)];
        string[] targets = [.. names.Select(name => Path.GetFullPath(Path.Join(Root, name)))];
        bool isResumed = File.Exists(OwnedListPath);
        HashSet<string> owned = isResumed
            ? [.. File.ReadAllLines(OwnedListPath).Select(name => Path.GetFullPath(Path.Join(Root, name)))]
            : [.. FilesIn(Root)];
        RequireReplaceable(owned);
        File.WriteAllText(IncompletePath, IncompleteText);
        List<string> movedAside = [.. targets.Where(target => !owned.Contains(target) && Path.Exists(target)).Select(MoveAside)];
        if (!isResumed)
        {
            // run.json lists the others, so it goes last.
            foreach (string outdated in owned.Where(File.Exists).OrderBy(path => path == Path.Join(Root, RunRecord.FileName)))
            {
                File.Delete(outdated);
                afterEachFile?.Invoke();
            }

            File.WriteAllLines(OwnedListPath, names);
        }

        foreach ((string name, string target) in names.Zip(targets))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Move(Path.Join(StagedPath, name), target, overwrite: true);
            afterEachFile?.Invoke();
        }

        File.Delete(IncompletePath);
        File.Delete(OwnedListPath);
        return movedAside;
    }

    public void Dispose()
    {
        if (!IsPublishing)
        {
            DeleteUnfinished();
        }

        lockFile.Dispose();
    }

    // On Windows a table that is open in a spreadsheet cannot be replaced; better to find out before anything moves.
    private static void RequireReplaceable(IEnumerable<string> paths)
    {
        foreach (string path in OperatingSystem.IsWindows() ? paths.Where(File.Exists) : [])
        {
            File.Open(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose();
        }
    }

    private static string MoveAside(string path)
    {
        string aside = Enumerable.Range(1, int.MaxValue)
            .Select(copy => Path.ChangeExtension(path, $"kept-{copy}{Path.GetExtension(path)}"))
            .First(candidate => !Path.Exists(candidate));
        Directory.Move(path, aside);
        return aside;
    }

    private void DeleteUnfinished()
    {
        // With the list still there and nothing left to move, the result is whole.
        if (File.Exists(OwnedListPath))
        {
            File.Delete(IncompletePath);
            File.Delete(OwnedListPath);
        }

        foreach (string folder in new[] { ScratchPath, StagedPath }.Where(Directory.Exists))
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
