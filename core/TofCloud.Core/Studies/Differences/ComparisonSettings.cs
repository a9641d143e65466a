using System.ComponentModel;

namespace TofCloud.Core.Studies.Differences;

/// <summary>Which samples are compared. The columns are those of the sample sheet.</summary>
public sealed record ComparisonSettings
{
    /// <summary>The column whose groups are compared.</summary>
    [Description("The column of the sample sheet whose groups are compared. Unset, there is no comparison.")]
    public string? Column { get; init; }

    /// <summary>The group that every other is compared with.</summary>
    [Description("The group that every other is compared with. "
        + "Unset, up to five groups are compared in all pairs, and more with the first.")]
    public string? Baseline { get; init; }

    /// <summary>Further columns to allow for.</summary>
    [Description("Further columns to allow for, such as [\"age\", \"sex\"]. A column of numbers enters as a straight line.")]
    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <summary>Whether a column of numbers is a quantity to follow, and not the names of groups.</summary>
    [Description("Whether a column of numbers is a quantity to follow, such as a dose, and not the names of groups. "
        + "Unset, it is when most of its values belong to one sample each, or there are over 30.")]
    public bool? Trend { get; init; }
}
