namespace TofCloud.Formats.Reading;

/// <summary>What a path says about a file, in any letter case.</summary>
internal static class FileNames
{
    private const string Gzip = ".gz";

    public static string NameOf(string path) => path[(path.LastIndexOf('/') + 1)..];

    public static string FolderOf(string path) => path[..Math.Max(path.LastIndexOf('/'), 0)];

    public static bool IsGzipped(string path) => path.EndsWith(Gzip, StringComparison.OrdinalIgnoreCase);

    public static string WithoutGzip(string path) => IsGzipped(path) ? path[..^Gzip.Length] : path;

    /// <summary>The lower-case name, less any <c>.gz</c>.</summary>
    public static string PlainNameOf(string path) => WithoutGzip(NameOf(path)).ToLowerInvariant();

    /// <summary>The lower-case ending with its dot, less any <c>.gz</c>.</summary>
    public static string EndingOf(string path) => Path.GetExtension(PlainNameOf(path));

    /// <summary>Whether an instrument or an operating system left the file beside the user's own.</summary>
    public static bool IsSideFile(string path)
    {
        string name = PlainNameOf(path);
        return name is "sptype" or "runinfo.json" or "statusinfo.json" or ".ds_store" or "thumbs.db" or "desktop.ini"
            || name.StartsWith("._", StringComparison.Ordinal)
            || name.StartsWith("~$", StringComparison.Ordinal)
            || ("/" + path).Contains("/__MACOSX/", StringComparison.OrdinalIgnoreCase)
            || (IsBrukerProcessedFile(path) && name is not ("1r" or "peaklist.xml"));
    }

    /// <summary>flexAnalysis writes pdata/1/1r and the like. A spectrum that a user exported to that folder is still read.</summary>
    public static bool IsBrukerProcessedFile(string path) =>
        path.Contains("pdata/", StringComparison.OrdinalIgnoreCase)
        && NameOf(FolderOf(FolderOf(path))).Equals("pdata", StringComparison.OrdinalIgnoreCase)
        && NameOf(FolderOf(path)).All(char.IsAsciiDigit)
        && PlainNameOf(path) is not ("fid" or "acqu" or "acqus")
        && EndingOf(path) is "" or ".xml";
}
