using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace TofCloud.Core.Peaks.Settings;

/// <summary>Whether the noise grows on a peak.</summary>
public enum NoiseStatistics
{
    /// <summary>It is the same on a peak as beside it.</summary>
    Gaussian,

    /// <summary>Its variance grows with the signal.</summary>
    Poisson,
}

/// <summary>What is assumed about the noise. Whatever is left unset is measured.</summary>
public sealed record NoiseSettings
{
    /// <summary>
    /// Gaussian noise is the same on a peak as beside it; Poisson noise grows with the signal. By default the data decide.
    /// </summary>
    [Description("Gaussian noise is the same on a peak as beside it; Poisson noise grows with the signal. By default the data decide.")]
    public NoiseStatistics? Statistics { get; init; }

    /// <summary>
    /// Pins the standard deviation of one sample, in the file's unit of intensity. The noise then counts as white unless its correlation
    /// is pinned too. By default it is measured along each record.
    /// </summary>
    [Description("Pins the standard deviation of one sample, in the file's unit of intensity. The noise then counts as white unless its "
        + "correlation is pinned too. By default it is measured along each record.")]
    [Range(1e-300, 1e300)]
    public double? Level { get; init; }

    /// <summary>
    /// Pins the colour, as the correlation of neighbouring samples: 0 for white noise, -0.5 for differenced, positive for low-passed. By
    /// default it is measured along each record.
    /// </summary>
    [Description("Pins the colour, as the correlation of neighbouring samples: 0 for white noise, -0.5 for differenced, positive for "
        + "low-passed. By default it is measured along each record.")]
    [Range(-0.5, 0.99)]
    public double? Correlation { get; init; }
}
