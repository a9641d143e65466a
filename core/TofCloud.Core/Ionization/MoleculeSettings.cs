using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace TofCloud.Core.Ionization;

/// <summary>What becomes of a molecule's other ions.</summary>
public enum MolecularStates
{
    /// <summary>They are added to it.</summary>
    Sum,

    /// <summary>They are left out.</summary>
    Omit,
}

/// <summary>How ions become molecules. Unlike <see cref="IonizationSettings"/>, a change here needs no spectrum processed again.</summary>
public sealed record MoleculeSettings
{
    /// <summary>The confidence that a feature needs, across the dataset, to count as an ion of another feature.</summary>
    [Description("The confidence that a feature needs, across the dataset, to count as an ion of another feature.")]
    [Range(0.0, 1.0)]
    public double MinConfidence { get; init; } = 0.5;

    /// <summary>In the molecular matrix and spectra, whether a molecule's other ions are summed into it or left out.</summary>
    [Description("In the molecular matrix and spectra, whether a molecule's other ions are summed into it or left out.")]
    public MolecularStates States { get; init; }

    /// <summary>Write molecular.mzML.</summary>
    [Description("Write molecular.mzML: each spectrum redrawn from its molecules alone, with its learned line shape.")]
    public bool ExportSpectra { get; init; }
}
