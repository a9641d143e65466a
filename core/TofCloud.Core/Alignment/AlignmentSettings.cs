using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using TofCloud.Core.Alignment.Axes;

namespace TofCloud.Core.Alignment;

/// <summary>How spectra are put on one axis.</summary>
public enum AlignmentMethod
{
    /// <summary>Every common peak is a landmark, weighted by its precision, within groups of similar spectra.</summary>
    Weighted,

    /// <summary>Sections 2.2 and 2.3 of Tracy et al., Proteomics 8 (2008) 1530.</summary>
    Tracy2008,

    /// <summary>Every spectrum keeps its file's calibration.</summary>
    None,
}

/// <summary>How spectra are aligned.</summary>
public sealed record AlignmentSettings
{
    /// <summary>How spectra are put on one axis.</summary>
    [Description(
        "How spectra are put on one axis: by all common peaks, each weighted by its precision; by the five steps of Tracy et "
        + "al. (2008); or not at all.")]
    public AlignmentMethod Method { get; init; } = AlignmentMethod.Weighted;

    /// <summary>The highest degree of a spectrum's correction in flight time.</summary>
    [Description(
        "The highest degree of a spectrum's correction in flight time: 1 is offset and scale, 2 and 3 add curvature where "
        + "cross-validation shows a gain.")]
    [Range(1, Polynomial.MaxDegree)]
    public int MaxDegree { get; init; } = Polynomial.MaxDegree;

    /// <summary>The largest disagreement between two calibrations that is searched, in percent of flight time.</summary>
    [Description(
        "The largest disagreement between two calibrations that is searched, in percent of flight time. In m/z it is twice as "
        + "large.")]
    [Range(0.01, 50)]
    public double MaxShiftPercent { get; init; } = 4;

    /// <summary>
    /// Whether each landmark's peaks are placed by the mix of fits that is steadiest across the dataset, where cross-validation
    /// shows a gain.
    /// </summary>
    [Description(
        "Whether each landmark's peaks are placed by the mix of fits that is steadiest across the dataset, where "
        + "cross-validation shows a gain. When false, mz_raw depends on its own file alone.")]
    public bool StackRefits { get; init; } = true;

    /// <summary>As a share of the flight time.</summary>
    internal double MaxShift() => MaxShiftPercent / 100;
}
