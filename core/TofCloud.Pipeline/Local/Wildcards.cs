namespace TofCloud.Pipeline.Local;

/// <summary>Expands <c>*</c> and <c>?</c> in any part of a path, which shells on Windows leave to the program.</summary>
internal static class Wildcards
{
    /// <exception cref="FileNotFoundException">The pattern matches nothing.</exception>
    public static IEnumerable<string> Expand(string pattern) =>
        !IsPattern(pattern) || Path.Exists(pattern) ? [pattern]
        : Matches(pattern).ToList() is { Count: > 0 } matches ? matches
        : throw new FileNotFoundException($"Nothing matches '{pattern}'. Check its spelling.", pattern);

    private static bool IsPattern(string path) => path.AsSpan(Path.GetPathRoot(path.AsSpan()).Length).ContainsAny('*', '?');

    private static IEnumerable<string> Matches(string pattern)
    {
        pattern = Path.TrimEndingDirectorySeparator(pattern);
        if (!IsPattern(pattern))
        {
            return Path.Exists(pattern) ? [pattern] : [];
        }

        string folder = Path.GetDirectoryName(pattern) is { Length: > 0 } parent ? parent : ".";
        return Matches(folder).Where(Directory.Exists)
            .SelectMany(match => Directory.EnumerateFileSystemEntries(match, Path.GetFileName(pattern), new EnumerationOptions()));
    }
}
