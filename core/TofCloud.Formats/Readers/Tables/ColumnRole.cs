using System.Text.RegularExpressions;
using TofCloud.Formats.Parsing;

namespace TofCloud.Formats.Readers.Tables;

/// <summary>What the header says of a column in a table with more than two.</summary>
internal enum ColumnRole
{
    /// <summary>It has no name, or one that a program made up, such as V2.</summary>
    Unnamed,

    /// <summary>Its name is no known word, and so may be a sample's.</summary>
    Free,
    Mz,
    FlightTime,
    Intensity,
    Area,
    RowNumber,

    /// <summary>It says which spectrum a row belongs to.</summary>
    SpectrumName,

    /// <summary>Another fact about a point or a peak, such as its charge or its baseline.</summary>
    Detail,
}

internal static partial class ColumnRoles
{
    private static readonly HashSet<string> Details =
    [
        "sn", "snr", "noise", "rauschen", "bruit", "res", "resolution", "resolving", "aufl\u00F6sung", "fwhm", "width", "breite", "largeur",
        "sigma", "error", "ppm", "quality", "charge", "ladung", "chi", "bk", "baseline", "background", "basislinie", "smooth", "smoothed",
        "corrected", "processed", "fit", "fitted", "residual", "rel", "relative", "norm", "normalized", "normalised", "percent",
        "annotation", "formula", "adduct", "comment", "note", "flag", "flags", "sd", "std", "stdev", "cv", "score",
    ];

    private static readonly HashSet<string> SpectrumWords =
    [
        "sample", "probe", "spectrum", "spec", "file", "filename", "path", "source", "spot", "well", "replicate", "rep", "scan", "run",
        "patient", "specimen", "isolate", "strain", "variable", "key", "id", "sampleid", "samplename", "polarity", "plate", "lab",
    ];

    /// <summary>Beside a sample A, the letters N, T and Z are samples too.</summary>
    public static ColumnRole Of(string name, List<string> header) =>
        name is [>= 'A' and <= 'Z'] && header.Contains("A") ? ColumnRole.Free : Of(name);

    public static ColumnRole Of(string name)
    {
        string[] words = ColumnNames.WordsOf(name);
        ColumnKind kind = ColumnNames.KindOf(name);
        if (MadeUpName().IsMatch(name))
        {
            return ColumnRole.Unnamed;
        }

        // "t0" and "sample 2" are the names of samples.
        if (name.Any(char.IsAsciiDigit) && words is not ["chi"])
        {
            return kind switch { ColumnKind.Mz => ColumnRole.Mz, ColumnKind.Intensity => ColumnRole.Intensity, _ => ColumnRole.Free };
        }

        bool isDetail = words.Any(Details.Contains) || name.Contains('%', StringComparison.Ordinal)
            || words is ["s", "n"] or ["z"] or ["type"] or ["ion"] or ["ion", "type"];
        bool namesSpectrum = words is [string first, ..] && SpectrumWords.Contains(first)
            && words.Skip(1).All(word => word is "id" or "name" or "no" or "nr" or "number" or "tag" or "index");
        return kind switch
        {
            ColumnKind.Mz => ColumnRole.Mz,
            _ when isDetail => ColumnRole.Detail,
            _ when namesSpectrum => ColumnRole.SpectrumName,
            _ when words.Any(word => word is "area" or "fl\u00E4che" or "aire") => ColumnRole.Area,
            _ when words is ["value"] or ["values"] or ["raw"] or ["y"] or ["h\u00F6he"] or ["hauteur"] => ColumnRole.Intensity,
            _ when words is [] or ["no" or "nr" or "n" or "peak"] or ["peak", "no" or "nr" or "number" or "id"] => ColumnRole.RowNumber,
            ColumnKind.Intensity => ColumnRole.Intensity,
            ColumnKind.FlightTime => ColumnRole.FlightTime,
            ColumnKind.Index => ColumnRole.RowNumber,
            _ => ColumnRole.Free,
        };
    }

    /// <summary>What is left of a name such as "intensity_S1" or "S1 m/z" without the quantity.</summary>
    public static string SampleIn(string name) => Quantity().Replace(name, "").Trim(' ', '_', '.', '-', ':');

    // R, pandas and Excel make these up. A number alone is pandas' only below 100; above that it is a sample's.
    [GeneratedRegex(@"^(?:(?:V|X|Var|Col|Column|Spalte|Unnamed:|\.\.\.)[ _.]?\d+|\d\d?|X|)$", RegexOptions.IgnoreCase, "")]
    private static partial Regex MadeUpName();

    [GeneratedRegex(@"(?<!\p{L})(?:m[/.]?z|mass|intens\p{L}*|int|counts|height)(?!\p{L})|[(\[].*[)\]]", RegexOptions.IgnoreCase, "")]
    private static partial Regex Quantity();
}
