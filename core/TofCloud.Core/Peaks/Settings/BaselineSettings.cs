using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace TofCloud.Core.Peaks.Settings;

/// <summary>How the baseline under a spectrum is found.</summary>
public enum BaselineMethod
{
    /// <summary>A physical model where one describes the data within the noise, and the smooth curve elsewhere.</summary>
    Auto,

    /// <summary>A stiff curve through the stretches that hold no peak.</summary>
    Smooth,

    /// <summary>Charge that builds up on the detector and leaks away (Malyarenko et al. 2004).</summary>
    ChargeAccumulation,

    /// <summary>An exponential decay on a constant.</summary>
    Exponential,

    /// <summary>A Gaussian on a constant.</summary>
    Gaussian,

    /// <summary>The clipping filter of Ryan et al. 1988.</summary>
    Snip,

    /// <summary>The baseline is zero.</summary>
    None,
}

/// <summary>How the baseline is found.</summary>
public sealed record BaselineSettings
{
    /// <summary>
    /// Auto takes the charge accumulation, exponential or Gaussian model where one describes the data within the noise, and a smooth
    /// curve elsewhere. None is for data whose baseline is at zero.
    /// </summary>
    [Description("Auto takes the charge accumulation, exponential or Gaussian model where one describes the data within the noise, and a "
        + "smooth curve elsewhere. None is for data whose baseline is at zero.")]
    public BaselineMethod Method { get; init; } = BaselineMethod.Auto;

    /// <summary>The widest half-window of SNIP, in samples.</summary>
    [Description("The widest half-window of SNIP, in samples.")]
    [Range(1, 10_000)]
    public int SnipIterations { get; init; } = 100;

    /// <summary>Pins the share of each sample that accumulates as charge, such as 0.0007. By default it is fitted.</summary>
    [Description("Pins the share of each sample that accumulates as charge, such as 0.0007. By default it is fitted.")]
    [Range(0.0, 0.1)]
    public double? ChargeShare { get; init; }

    /// <summary>Pins the share of the charge that is left one sample later, such as 0.9989. By default it is fitted.</summary>
    [Description("Pins the share of the charge that is left one sample later, such as 0.9989. By default it is fitted.")]
    [Range(0.9, 0.9999999)]
    public double? ChargeDecay { get; init; }
}
