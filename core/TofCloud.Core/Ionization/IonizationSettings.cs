using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace TofCloud.Core.Ionization;

/// <summary>How ionization states are assigned.</summary>
public enum IonizationMethod
{
    /// <summary>Weighs position, area and width against the chance of a coincidence.</summary>
    Likelihood,

    /// <summary>The overlap count and three rules of Malyarenko et al. (2010).</summary>
    Paper,

    /// <summary>Every peak counts as a singly charged monomer.</summary>
    None,
}

/// <summary>How charge states, multimers and adducts are found in each spectrum.</summary>
public sealed record IonizationSettings
{
    /// <summary>How charge states and multimers are assigned.</summary>
    [Description(
        "How charge states and multimers are assigned: by likelihood, by the three rules of the 2010 paper (which names no "
        + "clusters or adducts), or not at all.")]
    public IonizationMethod Method { get; init; }

    /// <summary>The instrument's time-zero error in ns, which is subtracted from flight times.</summary>
    [Description(
        "The instrument's time-zero error in ns, which is subtracted from flight times. By default it is learned from each "
        + "spectrum.")]
    [Range(-20_000.0, 20_000.0)]
    public double? DelayNs { get; init; }

    /// <summary>A second pinned time-zero error in ns, for late peaks.</summary>
    [Description("A second pinned time-zero error in ns, for late peaks. It counts only when the first is pinned too.")]
    [Range(-20_000.0, 20_000.0)]
    public double? LateDelayNs { get; init; }

    /// <summary>The flight time in ns after which a peak is late.</summary>
    [Description("The flight time in ns after which a peak is late.")]
    [Range(0.0, 1e7)]
    public double LateAfterNs { get; init; } = 100_000;

    /// <summary>The highest charge state to look for.</summary>
    [Description("The highest charge state to look for.")]
    [Range(1, 20)]
    public int MaxCharge { get; init; } = 6;

    /// <summary>The largest multimer to look for.</summary>
    [Description("The largest multimer to look for.")]
    [Range(1, 10)]
    public int MaxMultimer { get; init; } = 4;

    /// <summary>Name mixed clusters, such as A+B and 2A+B.</summary>
    [Description("Name mixed clusters, such as A+B and 2A+B.")]
    public bool Clusters { get; init; } = true;

    /// <summary>Name adducts and neutral losses.</summary>
    [Description("Name adducts and neutral losses: sodium, potassium, water, ammonia, and the matrices SA, HCCA and DHB.")]
    public bool Adducts { get; init; } = true;

    /// <summary>More adducts or losses to look for, each a name and a shift in Da, such as "hexose +162.14".</summary>
    [Description("More adducts or losses to look for, each a name and a shift in Da, such as \"hexose +162.14\".")]
    public IReadOnlyList<Adduct> ExtraAdducts { get; init; } = [];

    /// <summary>The probability that an assignment needs in one spectrum.</summary>
    [Description("The probability that an assignment needs in one spectrum.")]
    [Range(0.5, 0.999)]
    public double MinProbability { get; init; } = 0.7;
}
