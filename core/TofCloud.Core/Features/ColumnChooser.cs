using TofCloud.Core.Alignment.Clustering;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Features;

/// <summary>A column while it is chosen. Lengths are on the flight axis.</summary>
/// <param name="Founder">The strongest of its ions.</param>
/// <param name="Broadest">The peak width of the broadest instrument there.</param>
internal sealed record ChosenColumn(double Flight, PeakCluster Founder, double Broadest)
{
    /// <summary>The peaks of all its ions together.</summary>
    public PeakCluster Peaks { get; set; } = Founder;
}

/// <summary>
/// Gives ions their columns, the strongest first. An ion shares a stronger one's column unless every instrument can tell them apart.
/// </summary>
/// <param name="ions">In rising order.</param>
/// <param name="broadestAt">The width of the broadest instrument, or 0 where it is unknown.</param>
internal sealed class ColumnChooser(PeakCluster[] ions, MeanSpectrum mean, Func<double, double> broadestAt, long spectra)
{
    /// <summary>Two equal Gaussians have no valley between them up to 0.85 widths (Sparrow's limit), and hardly one here.</summary>
    public const double ResolvedWidths = 0.9;

    /// <summary>Up to here a pile of peaks may be a crest that the fit puts on the flank of a broad peak.</summary>
    private const double CrestWidths = 1.5;

    /// <summary>An ion's peaks fall on one place. Crests fall differently each time.</summary>
    private const double SteadyScatterWidths = 0.15;

    /// <summary>The fit resolves a close pair if this share of the spectra that show either ion shows both.</summary>
    private const double TogetherShare = 0.8;

    /// <summary>The spectra that resolve a close pair speak for all only if the broadest instrument is at most this much broader.</summary>
    private const double LikeWidthRatio = 1.25;

    /// <summary>The mean gap to the next peak may exceed a pair's distance by this many widths, and still be that pair's.</summary>
    private const double GapSlackWidths = 0.3;

    private const int ClimbingSteps = 8;

    private readonly List<ChosenColumn> columns = [];
    private readonly List<double> flights = [];

    /// <summary>So many peaks show how an ion behaves: three, or one from each spectrum of a smaller dataset.</summary>
    private readonly long enough = Math.Min(3, spectra);

    /// <summary>The columns in rising order. Call it once.</summary>
    public List<ChosenColumn> Choose()
    {
        foreach (int index in Ranking.Falling(Array.ConvertAll(ions, ion => ion.Strength)))
        {
            PeakCluster ion = ions[index];
            int above = flights.BinarySearch(ion.Flight) is var found && found < 0 ? ~found : found;
            ChosenColumn? lower = above > 0 ? columns[above - 1] : null, upper = above < columns.Count ? columns[above] : null;
            bool isLowerNearer = upper is null || ion.Flight - lower?.Flight < upper.Flight - ion.Flight;
            (ChosenColumn? nearer, ChosenColumn? farther) = isLowerNearer ? (lower, upper) : (upper, lower);
            if ((Takes(nearer, ion) ? nearer : Takes(farther, ion) ? farther : null) is { } home)
            {
                home.Peaks = IsWithinReach(home, ion) ? home.Peaks.With(ion) : home.Peaks;
                continue;
            }

            ChosenColumn column = Found(ion, lower, upper);
            columns.Insert(above, column);
            flights.Insert(above, column.Flight);
        }

        return columns;
    }

    private static bool IsWithinReach(ChosenColumn column, in PeakCluster ion) =>
        Math.Abs(ion.Flight - column.Flight) < ResolvedWidths * column.Broadest;

    private bool Takes(ChosenColumn? column, in PeakCluster ion) =>
        column is not null && (IsWithinReach(column, ion) ? !AreResolved(column.Founder, ion, column.Broadest) : IsCrestOf(column, ion));

    private bool IsCrestOf(ChosenColumn column, in PeakCluster ion) =>
        Math.Abs(ion.Flight - column.Flight) < CrestWidths * column.Broadest
        && !IsSteady(ion)
        && !mean.HasValley(column.Flight, ion.Flight, column.Broadest);

    private bool IsSteady(in PeakCluster ion) => ion.Count >= enough && ion.Scatter <= SteadyScatterWidths * ion.Width;

    /// <summary>Whether nearly every spectrum shows both of two ions that have no valley between them.</summary>
    private bool AreResolved(in PeakCluster one, in PeakCluster other, double broadest)
    {
        PeakCluster lower = one.Flight < other.Flight ? one : other;
        double distance = Math.Abs(one.Flight - other.Flight);
        return distance > GapSlackWidths * lower.Width
            && broadest <= LikeWidthRatio * lower.Width
            && IsSteady(one) && IsSteady(other)
            && Math.Min(lower.Crowded, Math.Min(one.Count, other.Count)) >= TogetherShare * Math.Max(one.Count, other.Count)
            && lower.Gaps / lower.Crowded < distance + (GapSlackWidths * lower.Width);
    }

    /// <summary>A new column stands on the apex of the blend that the broadest instrument sees, as far as its neighbours allow.</summary>
    private ChosenColumn Found(PeakCluster founder, ChosenColumn? lower, ChosenColumn? upper)
    {
        // One spectrum whose width was misjudged must not swallow its neighbours' columns.
        double broadest = broadestAt(founder.Flight);
        broadest = broadest > 0 && founder.Count < enough ? broadest : Math.Max(broadest, founder.Width);

        double reach = ResolvedWidths * broadest;
        PeakCluster[] blend = Array.FindAll(
            PeakCluster.Near(ions, founder.Flight, reach).ToArray(),
            ion => ion == founder || !(AreResolved(founder, ion, broadest) || Takes(lower, ion) || Takes(upper, ion)));

        // Each step goes to the mean of what a peak there would cover (Fukunaga and Hostetler, IEEE Trans. Inf. Theory 21 (1975) 32).
        double apex = founder.Flight;
        for (int step = 0; step < ClimbingSteps && blend.Length > 1; step++)
        {
            double WeightOf(PeakCluster ion) => ion.Strength * MeanSpectrum.Gaussian((ion.Flight - apex) / broadest);
            apex += blend.Sum(ion => WeightOf(ion) * (ion.Flight - apex)) / blend.Sum(WeightOf);
        }

        double least = Math.Max(founder.Flight - (reach / 2), lower is null ? double.NegativeInfinity : lower.Flight + reach);
        double most = Math.Min(founder.Flight + (reach / 2), upper is null ? double.PositiveInfinity : upper.Flight - reach);
        return new ChosenColumn(Math.Clamp(apex, Math.Min(least, founder.Flight), Math.Max(most, founder.Flight)), founder, broadest);
    }
}
