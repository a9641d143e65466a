using TofCloud.Core.Spectra;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Bruker;

/// <summary>No key of <c>acqu</c> names the sample; flexControl puts it in the path.</summary>
internal static class FlexFolders
{
    private const int DeepestSpot = 4;

    /// <summary>
    /// The folder above the spot in <c>sample/0_A1/1/1SLin/fid</c> and <c>sample/0_A1_1SLin/fid</c>, or the folder
    /// itself in <c>sample/fid</c>. Null when the path does not reach that far up.
    /// </summary>
    public static string? SampleOf(string fidPath)
    {
        string? sample = fidPath.Split('/')[..^1] switch
        {
            [.., string name, _, string repeat, string mode] when IsMode(mode) && repeat.All(char.IsAsciiDigit) => name,
            [.., string name, string spot, string mode] when IsMode(mode) && IsSpot(spot) => name,
            [.., string mode] when IsMode(mode) => null,
            [.., string name, string spot] when IsSpot(spot) => name,
            [.., string name] when !IsSpot(name) => name,
            _ => null,
        };
        return sample is null ? null : FileGroup.ArchiveStem(sample) ?? sample;
    }

    /// <summary>The spot in a path such as <c>sample/0_A1/1/1SLin/fid</c>, with either kind of slash.</summary>
    public static string? SpotOf(string path) =>
        path.Split('/', '\\', '=').TakeLast(DeepestSpot).LastOrDefault(IsSpot)?.Split('_')[1];

    /// <summary>flexAnalysis heads an exported peak list with the path of its spectrum.</summary>
    public static SpectrumInfo WithTitle(SpectrumInfo info, IEnumerable<string> titles)
    {
        const string Label = "Spectrum:";
        string? title = titles.Select(line => line.TrimStart('"')).FirstOrDefault(line => line.StartsWith(Label, StringComparison.Ordinal));
        string path = title?[Label.Length..].Trim(' ', '\t', '"', ',', ';').Replace('\\', '/') ?? "";
        string folder = path.Split("/pdata/")[0].TrimEnd('/');
        folder = folder.EndsWith("/fid", StringComparison.Ordinal) ? FileNames.FolderOf(folder) : folder;
        return SpotOf(folder) is not { } spot ? info : info with
        {
            Sample = SampleOf($"{folder}/fid") ?? info.Sample,
            Spot = spot,
            IsReflectorMode = IsReflector(FileNames.NameOf(folder)),
        };
    }

    /// <summary>Whether a folder such as <c>1SRef</c> or <c>0_A1_1SLin</c> says reflector or linear mode.</summary>
    public static bool? IsReflector(string folder) =>
        IsMode(folder.Split('_')[^1]) ? folder.EndsWith("Ref", StringComparison.OrdinalIgnoreCase) : null;

    public static bool IsMode(string folder) =>
        folder.TrimStart("0123456789".ToCharArray()) is { Length: 3 or 4 } mode && mode.Length < folder.Length
        && (mode.EndsWith("Lin", StringComparison.OrdinalIgnoreCase) || mode.EndsWith("Ref", StringComparison.OrdinalIgnoreCase));

    private static bool IsSpot(string folder) =>
        folder is [>= '0' and <= '9', '_', char row, >= '0' and <= '9', ..] && char.IsAsciiLetter(row);
}
