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

    /// <summary>Its response: a smooth function of mass, fitted to its ratios to the dataset's mean spectrum.</summary>
    Response,
}

/// <summary>How a feature's area in a spectrum is measured.</summary>
public enum CellMeasurement
{
    /// <summary>The area of the detected peak, or a reading of the trace where there is none.</summary>
    PeakAreas,

    /// <summary>One fit of all features to the trace, whether their peaks were detected or not.</summary>
    JointFit,
}

/// <summary>How the intensities of the feature matrix are made.</summary>
public sealed record MatrixSettings
{
    /// <summary>How areas are measured. When null, as the reference run measured them, or else by the joint fit.</summary>
    [Description("How each feature's area is measured: in one fit of all features to the trace, or as the area of its detected peak. "
        + "Unset, it is joint_fit, or what the reference run used.")]
    public CellMeasurement? Measurement { get; init; }

    /// <summary>What each spectrum's areas are divided by.</summary>
    [Description("What each spectrum's areas are divided by: nothing, its total ion current, the median area of its detected "
        + "features, its probabilistic quotient, or its response, which is a smooth function of mass.")]
    public Normalisation Normalisation { get; init; } = Normalisation.Response;

    /// <summary>Also write matrix_by_sample, with the mean of the spectra that share a laboratory and a sample name.</summary>
    [Description("Also write matrix_by_sample, with the mean of the spectra that share a laboratory and a sample name. "
        + "Failed acquisitions are left out.")]
    public bool CombineReplicates { get; init; }

    /// <summary>Also write matrix_corrected, with laboratory effects in intensity removed by ComBat.</summary>
    [Description("Also write matrix_corrected, with laboratory effects in intensity removed by ComBat. If the laboratories measured "
        + "different mixes of samples, it removes real differences too, unless protect names them.")]
    public bool CorrectLabEffects { get; init; }

    /// <summary>The columns of the sample sheet whose effects ComBat must keep.</summary>
    [Description("The columns of the sample sheet whose effects ComBat must keep, such as [\"group\", \"age\"].")]
    public IReadOnlyList<string>? Protect { get; init; }
}
