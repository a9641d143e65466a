using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace TofCloud.Core.Calibration;

/// <summary>A law from flight time to m/z.</summary>
public enum CalibrationLaw
{
    /// <summary>The law with the lowest leave-one-out error.</summary>
    Auto,

    /// <summary>One factor: all that a single landmark can give.</summary>
    Scale,

    /// <summary>√(m/z) is linear in time: the ideal flight tube with a delay.</summary>
    Linear,

    /// <summary>m/z is quadratic in time: equation 1 of Malyarenko et al. (2010).</summary>
    Quadratic,

    /// <summary>√(m/z) is quadratic in time, which follows delayed extraction.</summary>
    Curved,

    /// <summary>The paper's two quadratics, for low and high masses, made to meet.</summary>
    Piecewise,
}

/// <summary>How calibrants are used.</summary>
public sealed record CalibrationSettings
{
    /// <summary>The law that is fitted to the calibrants.</summary>
    [Description("The law that is fitted to the calibrants. With too few landmarks for it, a simpler one is used.")]
    public CalibrationLaw Law { get; init; }

    /// <summary>The m/z at which the two parts of the piecewise law meet.</summary>
    [Description("The m/z at which the two parts of the piecewise law meet.")]
    [Range(1.0, 1e7)]
    public double PiecewiseMz { get; init; } = 20_000;

    /// <summary>Use the calibrants' charge states and multimers as further landmarks.</summary>
    [Description("Use the calibrants' charge states and multimers as further landmarks.")]
    public bool UseStates { get; init; } = true;
}
