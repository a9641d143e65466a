using System.ComponentModel;

namespace TofCloud.Core.Intensities;

/// <summary>What a spectrum's peak areas are divided by.</summary>
public enum Normalisation
{
    /// <summary>Nothing.</summary>
    None,

    /// <summary>Its total ion current.</summary>
    Tic,

    /// <summary>The median area of its detected features.</summary>
    Median,

    /// <summary>Its probabilistic quotient (Dieterle et al. 2006).</summary>
    Pqn,
}

/// <summary>How the intensities of the feature matrix are made.</summary>
public sealed record MatrixSettings
{
    /// <summary>
    /// What each spectrum's peak areas are divided by: nothing, its total ion current, the median area of its detected features, or its
    /// probabilistic quotient.
    /// </summary>
    [Description("What each spectrum's peak areas are divided by: nothing, its total ion current, the median area of its detected "
        + "features, or its probabilistic quotient.")]
    public Normalisation Normalisation { get; init; } = Normalisation.Tic;

    /// <summary>Also write matrix_by_sample, with the mean of the spectra that share a laboratory and a sample name.</summary>
    [Description("Also write matrix_by_sample, with the mean of the spectra that share a laboratory and a sample name.")]
    public bool CombineReplicates { get; init; }

    /// <summary>
    /// Also write matrix_corrected, with laboratory effects in intensity removed by ComBat. It removes real differences too if the
    /// laboratories measured different kinds of sample.
    /// </summary>
    [Description("Also write matrix_corrected, with laboratory effects in intensity removed by ComBat. It removes real differences too "
        + "if the laboratories measured different kinds of sample.")]
    public bool CorrectLabEffects { get; init; }
}
