using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace TofCloud.Core.Features;

/// <summary>Which peaks get a column in the matrix.</summary>
public sealed record FeatureSettings
{
    /// <summary>The share of all spectra that must have a peak for it to get a column.</summary>
    [Description(
        "The share of all spectra that must have a peak for it to get a column. Unset, every peak that cannot be noise gets "
        + "one, even if only a few spectra have it.")]
    [Range(0.0, 1.0)]
    public double? MinShare { get; init; }
}
