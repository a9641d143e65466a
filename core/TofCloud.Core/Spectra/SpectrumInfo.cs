namespace TofCloud.Core.Spectra;

/// <summary>Whether points sample a continuous trace or are peaks already.</summary>
public enum Representation
{
    /// <summary>Samples of a continuous trace.</summary>
    Profile,

    /// <summary>One point per peak.</summary>
    Centroid,
}

/// <summary>The ion that was selected for fragmentation.</summary>
/// <param name="Mz">Its m/z, as the file gives it.</param>
/// <param name="Charge">Its signed charge, when the file gives exactly one.</param>
/// <param name="Intensity">Its intensity, when given.</param>
public readonly record struct Precursor(double Mz, int? Charge, double? Intensity);

/// <summary>What a file says about a spectrum. Null means that it does not say.</summary>
public sealed record SpectrumInfo
{
    /// <summary>The file format, in words, such as "Bruker flex".</summary>
    public string? Format { get; init; }

    /// <summary>1 for a survey spectrum, 2 and up for fragments.</summary>
    public int MsLevel { get; init; } = 1;

    /// <summary>Profile or centroid.</summary>
    public Representation Representation { get; init; }

    /// <summary>Why the spectrum counts as profile or centroid.</summary>
    public string? RepresentationReason { get; init; }

    /// <summary>The spectrum's own title.</summary>
    public string? Title { get; init; }

    /// <summary>The sample's name. It is a label, and need not be unique.</summary>
    public string? Sample { get; init; }

    /// <summary>The target plate or chip.</summary>
    public string? Plate { get; init; }

    /// <summary>The spot on the plate.</summary>
    public string? Spot { get; init; }

    /// <summary>The instrument's name and serial number.</summary>
    public string? Instrument { get; init; }

    /// <summary>When it was acquired. A time that the file gives without a zone has offset zero.</summary>
    public DateTimeOffset? AcquiredAt { get; init; }

    /// <summary>The number of laser shots that were summed.</summary>
    public int? Shots { get; init; }

    /// <summary>The intensity at which the converter clips.</summary>
    public double? FullScale { get; init; }

    /// <summary>Whether negative ions were recorded.</summary>
    public bool? IsNegativeMode { get; init; }

    /// <summary>Whether the ions passed a reflector. False is linear mode.</summary>
    public bool? IsReflectorMode { get; init; }

    /// <summary>Whether the file itself shows that the end of the spectrum is missing.</summary>
    public bool IsTruncated { get; init; }

    /// <summary>The retention time of a chromatographic run.</summary>
    public double? RetentionTimeSeconds { get; init; }

    /// <summary>The precursor of a fragment spectrum.</summary>
    public Precursor? Precursor { get; init; }

    /// <summary>Irregularities that the reader met and mended, in sentences for the user.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Set for text, which has no header that could vouch for its length.</summary>
    internal TextExtent? Extent { get; init; }

    internal SpectrumFaults Faults => IsTruncated ? SpectrumFaults.Truncated : SpectrumFaults.None;
}
