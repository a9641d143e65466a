using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Peaks.Settings;

/// <summary>A line shape that can be pinned.</summary>
public enum LineShapeName
{
    /// <summary>Gaussian on both sides.</summary>
    Gaussian,

    /// <summary>Lorentzian on both sides.</summary>
    Lorentzian,

    /// <summary>A Gaussian rise and a Lorentzian fall (Malyarenko et al. 2006, equation 2).</summary>
    GaussianLorentzian,

    /// <summary>Its mirror image.</summary>
    LorentzianGaussian,
}

/// <summary>The filter that proposes peaks to the fit.</summary>
public enum DetectionFilter
{
    /// <summary>A test for a crest above its surroundings, at two scales.</summary>
    Concavity,

    /// <summary>The moving average, one peak wide, of Malyarenko et al. 2004.</summary>
    MovingAverage,

    /// <summary>The line shape itself, which gains the most in white noise and widens the peaks.</summary>
    Matched,

    /// <summary>The target filter of Malyarenko et al. 2006 that both smooths and narrows.</summary>
    OptimalLinear,

    /// <summary>The same paper's geometric mean of three filters, which narrows the most.</summary>
    Nonlinear,
}

/// <summary>How the proposed peaks are fitted.</summary>
public enum FitMethod
{
    /// <summary>Overlapping peaks together, each with its own width, on a local background.</summary>
    Joint,

    /// <summary>One width for all, over the top half of each peak (Tracy et al. 2008).</summary>
    SlidingWindow,
}

/// <summary>How the peaks of a survey spectrum are found. Whatever is left unset is learned from each spectrum.</summary>
public sealed record SignalSettings
{
    /// <summary>Report only peaks in this range of m/z, written LOW:HIGH. By default the whole record is used.</summary>
    [Description("Report only peaks in this range of m/z, written LOW:HIGH. By default the whole record is used.")]
    public MassRange? MassRange { get; init; }

    /// <summary>
    /// The least signal-to-noise ratio of a peak, after the filter. By default it is the ratio, near 4, at which a record of pure noise
    /// gives less than one peak.
    /// </summary>
    [Description("The least signal-to-noise ratio of a peak, after the filter. By default it is the ratio, near 4, at which a record of "
        + "pure noise gives less than one peak.")]
    [Range(1.0, 1e6)]
    public double? MinimumSnr { get; init; }

    /// <summary>
    /// Pins the peak width, as m/z over the full width at half height. By default the width is learned from each spectrum.
    /// </summary>
    [Description("Pins the peak width, as m/z over the full width at half height. By default the width is learned from each spectrum.")]
    [Range(10.0, 1e7)]
    public double? ResolvingPower { get; init; }

    /// <summary>
    /// Pins the full width at half height in ns, for files that record flight times. There it comes before the resolving power.
    /// </summary>
    [Description("Pins the full width at half height in ns, for files that record flight times. There it comes before the resolving "
        + "power.")]
    [Range(0.01, 1e6)]
    public double? FwhmNs { get; init; }

    /// <summary>
    /// Pins the line shape. The names with two parts give the rising half first. By default the shape is learned from each spectrum.
    /// </summary>
    [Description("Pins the line shape. The names with two parts give the rising half first. By default the shape is learned from each "
        + "spectrum.")]
    public LineShapeName? LineShape { get; init; }

    /// <summary>
    /// The filter that proposes peaks to the fit: the project's own test for concavity, the moving average of the 2004 paper, or a target
    /// filter of the 2006 paper.
    /// </summary>
    [Description("The filter that proposes peaks to the fit: the project's own test for concavity, the moving average of the 2004 paper, "
        + "or a target filter of the 2006 paper.")]
    public DetectionFilter Filter { get; init; } = DetectionFilter.Concavity;

    /// <summary>
    /// Joint fits overlapping peaks together, each with its own width, on a local background. SlidingWindow is the 2008 paper's fit of
    /// one width, over the top half of each peak.
    /// </summary>
    [Description("Joint fits overlapping peaks together, each with its own width, on a local background. SlidingWindow is the 2008 "
        + "paper's fit of one width, over the top half of each peak.")]
    public FitMethod Fit { get; init; } = FitMethod.Joint;

    /// <summary>Whether to look for clipping and ringing, and correct or mask them.</summary>
    [Description("Whether to look for clipping and ringing, and correct or mask them.")]
    public bool CorrectOverload { get; init; } = true;

    /// <summary>
    /// Whether to fit each doubled peak of a spectrum split by trigger jitter as one. The spectrum is flagged either way.
    /// </summary>
    [Description("Whether to fit each doubled peak of a spectrum split by trigger jitter as one. The spectrum is flagged either way.")]
    public bool RecoverSplit { get; init; } = true;

    /// <summary>How the baseline is found.</summary>
    [Description("How the baseline is found.")]
    public BaselineSettings Baseline { get; init; } = new();

    /// <summary>What is assumed about the noise.</summary>
    [Description("What is assumed about the noise.")]
    public NoiseSettings Noise { get; init; } = new();
}
