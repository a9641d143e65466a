using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Fragments;

/// <summary>How raw MS/MS points become peaks.</summary>
public enum CentroidingMethod
{
    /// <summary>Keeps neighbouring peaks apart, and suits any profile.</summary>
    Resolving,

    /// <summary>Merges points by distance alone, and suits sparse counts only.</summary>
    Published,
}

/// <summary>How isotopes are removed from MS/MS spectra.</summary>
public enum DeisotopingMethod
{
    /// <summary>Tests intensity ratios, and separates overlapping clusters.</summary>
    Averagine,

    /// <summary>The published method, which keeps only the upper quartile.</summary>
    CaseWise,

    /// <summary>Keeps every peak, without a charge.</summary>
    None,
}

/// <summary>How MS/MS spectra are centroided and deisotoped.</summary>
public sealed record FragmentSettings
{
    /// <summary>The paper met a precursor above 3+ in under 1 % of spectra.</summary>
    private const int ChargeWithoutPrecursor = 3;

    private const int HighestCharge = 10;

    /// <summary>How raw MS/MS points become peaks.</summary>
    [Description(
        "How raw MS/MS points become peaks. 'resolving' keeps neighbouring peaks apart and suits any profile; 'published' "
        + "merges by distance alone and suits sparse counts only.")]
    public CentroidingMethod Centroiding { get; init; }

    /// <summary>How isotopes are removed from MS/MS spectra.</summary>
    [Description(
        "How isotopes are removed from MS/MS spectra. 'averagine' tests intensity ratios and separates overlapping clusters; "
        + "'caseWise' is the published method, which keeps only the upper quartile; 'none' keeps every peak, without a charge.")]
    public DeisotopingMethod Deisotoping { get; init; }

    /// <summary>The width of an MS/MS peak at half height is widthPpm of its m/z plus widthDa.</summary>
    [Description(
        "The width of an MS/MS peak at half height is widthPpm of its m/z plus widthDa. If either is set, the other is 0 unless "
        + "set too. By default both are learned from each file.")]
    [Range(1.0, 10_000.0)]
    public double? WidthPpm { get; init; }

    /// <summary>The constant part of the width of an MS/MS peak.</summary>
    [Description("The constant part of the width of an MS/MS peak; see widthPpm.")]
    [Range(0.0001, 10.0)]
    public double? WidthDa { get; init; }

    /// <summary>The intensity that one ion adds to an MS/MS peak, which sets the counting errors.</summary>
    [Description(
        "The intensity that one ion adds to an MS/MS peak, which sets the counting errors. By default it is learned from each "
        + "spectrum's stray ions.")]
    [Range(1e-12, 1e12)]
    public double? IntensityPerCount { get; init; }

    /// <summary>The fewest ions in a reported fragment.</summary>
    [Description("The fewest ions in a reported fragment. By default 3 for raw points, while a centroided list keeps its weakest peaks.")]
    [Range(0, 1_000_000)]
    public int? MinimumCounts { get; init; }

    /// <summary>The highest charge that deisotoping tries, and never more than the precursor's.</summary>
    [Description(
        "The highest charge that deisotoping tries, and never more than the precursor's. By default the precursor's charge, or "
        + "3 without one.")]
    [Range(1, HighestCharge)]
    public int? MaximumCharge { get; init; }

    /// <summary>How far an isotope may lie from its expected m/z.</summary>
    [Description(
        "How far an isotope may lie from its expected m/z. By default it follows from the peaks' widths and counts; 'caseWise' "
        + "uses 200ppm.")]
    public Tolerance? IsotopeTolerance { get; init; }

    /// <summary>Write every fragment at the m/z of its singly charged ion in the MGF and mzML files.</summary>
    [Description(
        "Write every fragment at the m/z of its singly charged ion in the MGF and mzML files. The fragments table keeps the "
        + "measured m/z.")]
    public bool ConvertToSinglyCharged { get; init; }

    /// <summary>Keep only the monoisotopic peaks of MS1 spectra whose isotopes are resolved, such as reflector MALDI.</summary>
    [Description(
        "Keep only the monoisotopic peaks of MS1 spectra whose isotopes are resolved, such as reflector MALDI. Linear-mode "
        + "spectra are never changed.")]
    public bool DeisotopeMs1 { get; init; } = true;

    internal int ChargeLimit(Precursor? precursor) => precursor?.Charge is { } charge and not 0
        ? (int)Math.Min(Math.Abs((long)charge), MaximumCharge ?? HighestCharge)
        : MaximumCharge ?? ChargeWithoutPrecursor;
}
