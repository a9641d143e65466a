namespace TofCloud.Formats.Reading;

/// <summary>Bounds well above real use, past which a file is refused. docs/formats.md lists them.</summary>
internal static class ReadLimits
{
    /// <summary>A long reflector or Q-TOF record has under a million.</summary>
    public const int Points = 8_000_000;

    /// <summary>A table of several spectra is held whole, at 8 bytes a cell.</summary>
    public const int TableCells = 64_000_000;

    /// <summary>Room for a million points on one line.</summary>
    public const int LineBytes = 32 * MiB;

    /// <summary>For files that are held whole: calibrants and Bruker parameters.</summary>
    public const int SmallFileBytes = 64 * MiB;

    /// <summary>A row for each of a million spectra takes about 100 MB.</summary>
    public const int SheetBytes = 256 * MiB;

    /// <summary>Lines or XML elements that bring no point, for each spectrum. A spreadsheet may end in a million empty rows.</summary>
    public const int IdleLines = 4_000_000;

    /// <summary>For a tag or comment of XML, or a text that is not an array.</summary>
    public const int XmlNodeBytes = MiB;

    public const int XmlDepth = 64;

    public const int ArchiveEntries = 500_000;

    public const int ArchiveDepth = 4;

    /// <summary>What any file may inflate to, on top of <see cref="InflationRatio"/> times its own size.</summary>
    public const long InflatedBytes = 512 * MiB;

    /// <summary>Spectra shrink 2 to 20 times; a deflate bomb shrinks 1,000 times at each level.</summary>
    public const int InflationRatio = 100;

    /// <summary>What each spectrum counts towards the inflated size, since even an empty one makes rows.</summary>
    public const int BytesPerSpectrum = 4096;

    public const int MiB = 1 << 20;

    public static InvalidDataException TooManyIdleLines() =>
        Refusal.Of(
            $"The file has more than the limit of {IdleLines:N0} lines or tags that are no plain point.",
            "Export it again as plain numbers, without them.");

    public static InvalidDataException TooManyPoints() =>
        Refusal.Of($"The spectrum has more than the limit of {Points:N0} points.", "Export a narrower mass range.");
}
