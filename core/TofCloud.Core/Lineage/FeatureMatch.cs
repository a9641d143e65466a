using TofCloud.Core.Features;

namespace TofCloud.Core.Lineage;

/// <summary>Which features of a new run are the same ions as those of an old one. Features are given by their index.</summary>
/// <param name="Predecessors">For each new feature, the old one that is the same ion, or -1. None is given twice.</param>
/// <param name="Origins">For each new feature, where on the new axis its ion lay when it was first seen.</param>
/// <param name="Splits">Old features whose peaks went to several new ones.</param>
/// <param name="Merges">New features that took the peaks of several old ones.</param>
internal sealed record FeatureMatch(int[] Predecessors, double[] Origins, IGrouping<int, int>[] Splits, IGrouping<int, int>[] Merges)
{
    /// <summary>Peaks that lie farther than this many widths from a feature's origin are another ion, as in assigning them.</summary>
    private const double FarthestWidths = 0.9;

    /// <param name="oldOrigins">
    /// A feature may take in a close neighbour in one run and give it up in a later one. It must then go on as the ion that
    /// it began with, even if the neighbour has more peaks by now.
    /// </param>
    /// <param name="haveSameUnit">False when one run has masses and the other flight times.</param>
    public static FeatureMatch Of(FeatureSet old, double[] oldOrigins, FeatureSet now, SharedIon[] links, bool haveSameUnit)
    {
        int[] predecessors = [.. now.MzOrNs.Select(_ => -1)];
        double[] origins = [.. now.MzOrNs];
        double[] widths = old.BroadestFwhms ?? old.Fwhms;
        double WidthsFromOrigin(SharedIon link) => Math.Abs(link.OldMzOrNs - oldOrigins[link.Old]) / widths[link.Old];

        // Of the parts of a split, the one nearest the origin goes on. Of merged features, the one with the most peaks does.
        SharedIon[] heirs =
        [
            .. links.Where(link => WidthsFromOrigin(link) <= FarthestWidths)
                .GroupBy(link => link.Old, (_, parts) => parts.MinBy(WidthsFromOrigin)!)
                .GroupBy(link => link.New, (_, merged) => merged.MaxBy(link => link.Peaks)!),
        ];
        foreach (SharedIon heir in heirs)
        {
            (predecessors[heir.New], origins[heir.New]) = (heir.Old, oldOrigins[heir.Old] * heir.NewMzOrNs / heir.OldMzOrNs);
        }

        (HashSet<int> linkedOld, HashSet<int> linkedNew) = ([.. links.Select(link => link.Old)], [.. links.Select(link => link.New)]);
        List<(int Old, int New)> byMass = haveSameUnit ? AxisShift.Pair(old, now, [.. heirs.Select(heir => (heir.Old, heir.New))]) : [];
        foreach ((int before, int after) in byMass.Where(pair => !linkedOld.Contains(pair.Old) && !linkedNew.Contains(pair.New))
            .Where(pair => old.Modes is null || now.Modes is null || old.Modes[pair.Old] == now.Modes[pair.New]))
        {
            (predecessors[after], origins[after]) = (before, oldOrigins[before] * now.MzOrNs[after] / old.MzOrNs[before]);
        }

        return new FeatureMatch(
            predecessors,
            origins,
            [.. links.GroupBy(link => link.Old, link => link.New).Where(parts => parts.Count() > 1)],
            [.. links.GroupBy(link => link.New, link => link.Old).Where(parts => parts.Count() > 1)]);
    }
}
