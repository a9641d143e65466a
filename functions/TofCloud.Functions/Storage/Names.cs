using TofCloud.Functions.Common;

namespace TofCloud.Functions.Storage;

/// <summary>What users may call a laboratory, a dataset or a file, so that no name reaches outside its own prefix.</summary>
/// <remarks>Azure, unlike Azurite, drops the dots that end a blob's name, and advises against them at the end of any part of it.</remarks>
internal static class Names
{
    private const int LongestName = 100;

    // With laboratory and dataset in front, this stays within a blob name's 1,024 characters and 254 segments.
    private const int LongestPath = 800;
    private const int DeepestPath = 250;

    public static bool IsName(string? name) => IsSegment(name) && name is { Length: <= LongestName } and not [.., '.'];

    public static string Dataset(string? name) => Checked(name, "dataset");

    public static string Lab(string? name) => Checked(name, "laboratory");

    public static string Path(string? path)
    {
        string[] segments = (path ?? "").Split('/');
        return path is { Length: <= LongestPath } and not [.., '.'] && segments.Length <= DeepestPath && segments.All(IsSegment)
            ? path
            : throw ServiceException.BadRequest(
                $"'{Printable(path)}' cannot be a file's path. Give a relative path of up to {LongestPath} characters "
                + "with forward slashes, and without control characters, a final dot, or parts that are empty or only dots.");
    }

    /// <summary>The text without what could forge a line in a log or steer a terminal.</summary>
    public static string Printable(string? text) =>
        string.Concat((text ?? "").Select(character => char.IsControl(character) ? '?' : character));

    private static string Checked(string? name, string kind) => IsName(name)
        ? name!
        : throw ServiceException.BadRequest(
            $"'{Printable(name)}' cannot name a {kind}. "
            + $"Use 1 to {LongestName} characters, without slashes, control characters or a final dot.");

    private static bool IsSegment(string? segment) =>
        segment is not null
        && segment.Any(character => character != '.' && !char.IsWhiteSpace(character))
        && !segment.Any(character => character is '/' or '\\' || char.IsControl(character));
}
