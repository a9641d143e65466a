namespace TofCloud.Formats.Parsing;

internal enum ColumnKind
{
    Unknown,
    Mz,
    Intensity,
    FlightTime,

    /// <summary>A row, bin or channel number.</summary>
    Index,

    /// <summary>A column that shows the table to be about something else.</summary>
    Foreign,
}

/// <summary>The names that exporters and people give to columns.</summary>
internal static class ColumnNames
{
    public static ColumnKind KindOf(string name)
    {
        string[] words = WordsOf(name);
        return words switch
        {
            ["feature" or "wavelength" or "wavenumber" or "retention", ..] or ["rt"] or ["rt" or "time", "min" or "minutes"] =>
                ColumnKind.Foreign,
            _ when words.Any(word => word is "error" or "sigma" or "width" or "fwhm" or "ppm" or "delta" or "range") => ColumnKind.Unknown,
            _ when words.Any(word => word.StartsWith("intens", StringComparison.Ordinal)) => ColumnKind.Intensity,
            ["m", "z" or "q" or "e", ..] or ["m", "over", "z", ..] or [.., "m", "z"] => ColumnKind.Mz,
            ["da"] or ["x", "da" or "thomsons"] => ColumnKind.Mz,
            _ when words.Any(word => word is "mz" or "mass" or "masse" or "masa" or "massa" or "masses" or "moverz") => ColumnKind.Mz,
            _ when words.Any(word => word is "int" or "counts" or "count" or "cps" or "mv") => ColumnKind.Intensity,
            _ when words.Any(word => word is "abundance" or "abund" or "height" or "amplitude") => ColumnKind.Intensity,
            ["signal"] or ["i"] => ColumnKind.Intensity,
            _ when words.Any(word => word is "time" or "tof" or "flighttime" or "timeofflight" or "flugzeit") => ColumnKind.FlightTime,
            ["t"] or ["t", _] or ["ns" or "us" or "\u00B5s" or "\u03BCs"] => ColumnKind.FlightTime,
            ["bin" or "index" or "channel" or "point" or "row", ..] or ["sample"] => ColumnKind.Index,
            _ => ColumnKind.Unknown,
        };
    }

    /// <summary>The unit that the name of a flight-time column gives, if any.</summary>
    public static double? NanosecondsPerUnit(string name) => WordsOf(name).Select(word => word switch
    {
        "ps" => 1e-3,
        "ns" or "nsec" or "nanoseconds" => 1,
        "us" or "\u00B5s" or "\u03BCs" or "usec" or "\u00B5sec" or "microseconds" => 1e3,
        "ms" or "msec" or "milliseconds" => 1e6,
        "s" or "sec" or "seconds" => 1e9,
        _ => (double?)null,
    }).FirstOrDefault(unit => unit is not null);

    /// <summary>The runs of letters, in lower case.</summary>
    public static string[] WordsOf(string name) =>
        string.Concat(name.Select(letter => char.IsLetter(letter) ? char.ToLowerInvariant(letter) : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
