using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment.Clustering;

/// <summary>
/// Finds the ions in a histogram of peaks: the modes of its density, joined where the instrument could not tell them apart.
/// </summary>
internal static class PeakClustering
{
    /// <summary>The half width of the smoothing kernel, in peak widths.</summary>
    private const double KernelWidths = 0.3;

    /// <summary>Modes closer than the first are one ion, and those beyond the second are two. Between, their error bars decide.</summary>
    private const double SameIonWidths = 0.5, ResolvedWidths = 0.9, SameIonSigmas = 3;

    /// <summary>Two modes are two ions, however close, if this share of the smaller is seen together with the other.</summary>
    private const double TogetherShare = 0.5;

    /// <summary>The clusters in rising order. A cell that is far from every mode is in none.</summary>
    public static List<PeakCluster> Find(PeakCluster[] cells) => Join(Modes(cells, Density(cells)));

    private static double[] Density(PeakCluster[] cells)
    {
        var density = new double[cells.Length];
        for (int i = 0; i < cells.Length; i++)
        {
            double place = cells[i].Flight, count = cells[i].Count, perReach = 1 / (KernelWidths * cells[i].Width);
            density[i] += count;
            for (int direction = -1; direction <= 1; direction += 2)
            {
                for (int j = i + direction; (uint)j < (uint)cells.Length; j += direction)
                {
                    double distance = (cells[j].Flight - place) * perReach, closeness = 1 - (distance * distance);
                    if (closeness <= 0)
                    {
                        break;
                    }

                    density[j] += count * closeness * closeness;
                }
            }
        }

        return density;
    }

    /// <summary>Cuts the cells at gaps and valleys, and sums each piece around its summit.</summary>
    private static List<PeakCluster> Modes(PeakCluster[] cells, double[] density)
    {
        var modes = new List<PeakCluster>();
        for (int start = 0, end; start < cells.Length; start = end)
        {
            int summit = start;
            for (end = start + 1; end < cells.Length && cells[end].Flight - cells[end - 1].Flight < KernelWidths * cells[end].Width; end++)
            {
                if (density[end] > density[end - 1] && summit < end - 1)
                {
                    break;
                }

                summit = density[end] >= density[summit] && summit == end - 1 ? end : summit;
            }

            PeakCluster mode = cells[summit];
            for (int i = start; i < end; i++)
            {
                bool isNearSummit = Math.Abs(cells[i].Flight - cells[summit].Flight) < SameIonWidths * cells[summit].Width;
                mode = i != summit && isNearSummit ? mode.With(cells[i]) : mode;
            }

            modes.Add(mode);
        }

        return modes;
    }

    /// <summary>The largest modes go first and take in their neighbours, so a chain of stray peaks cannot bridge two ions.</summary>
    private static List<PeakCluster> Join(List<PeakCluster> modes)
    {
        var counts = new double[modes.Count];
        for (int i = 0; i < counts.Length; i++)
        {
            counts[i] = modes[i].Count;
        }

        var isTaken = new bool[modes.Count];
        var joined = new PeakCluster[modes.Count];
        foreach (int i in Ranking.Falling(counts))
        {
            if (isTaken[i])
            {
                continue;
            }

            isTaken[i] = true;
            joined[i] = modes[i];
            for (int direction = -1; direction <= 1; direction += 2)
            {
                for (int j = i + direction; (uint)j < (uint)modes.Count && !isTaken[j] && AreOneIon(joined[i], modes[j]); j += direction)
                {
                    isTaken[j] = true;
                    joined[i] = joined[i].With(modes[j]);
                }
            }
        }

        var clusters = new List<PeakCluster>();
        foreach (PeakCluster cluster in joined)
        {
            if (cluster.Count > 0)
            {
                clusters.Add(cluster);
            }
        }

        return clusters;
    }

    private static bool AreOneIon(in PeakCluster larger, in PeakCluster smaller)
    {
        double sigma = Math.Sqrt((larger.Sigma * larger.Sigma) + (smaller.Sigma * smaller.Sigma));
        double reach = Math.Clamp(SameIonSigmas * sigma, SameIonWidths * larger.Width, ResolvedWidths * larger.Width);
        double distance = Math.Abs(larger.Flight - smaller.Flight);
        PeakCluster lower = smaller.Flight < larger.Flight ? smaller : larger;
        bool areSeenTogether = lower.Crowded >= TogetherShare * smaller.Count
            && lower.Gaps / lower.Crowded < distance + (KernelWidths * lower.Width);
        return distance < reach && !areSeenTogether;
    }
}
