using TofCloud.Core.Alignment.Clustering;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Features;

/// <summary>
/// Tells ions from chance piles of noise peaks. A fixed share of all spectra would lose the ions of a small group, and a fixed
/// count would let noise fill every place of a large dataset.
/// </summary>
internal sealed class FeatureSupport
{
    /// <summary>
    /// A peak in this share of the spectra is kept, however weak, if it was seen twice where two others could have confirmed it.
    /// </summary>
    private const double CommonShare = 0.1;

    /// <summary>A clear peak is kept if this share of the spectra have it, or this many: one in up to 500, and three at most.</summary>
    private const double ClearShare = 0.002, EnoughClear = 3;

    /// <summary>The background is measured in this many tiles of half a width on either side.</summary>
    private const int Tiles = 24;

    /// <summary>The log likelihood ratio of a pile against the background that chance reaches about once in 10,000 places.</summary>
    private const double MinSurprise = 8;

    /// <summary>A real background is not flat, so in a large dataset a slight excess is significant and still no ion.</summary>
    private const double MinContrast = 2;

    private readonly PeakCluster[] cells;
    private readonly long[] countBelow;
    private readonly long spectra;

    public FeatureSupport(PeakCluster[] cells, long spectra)
    {
        (this.cells, this.spectra, countBelow) = (cells, spectra, new long[cells.Length + 1]);
        for (int i = 0; i < cells.Length; i++)
        {
            countBelow[i + 1] = countBelow[i] + cells[i].Count;
        }
    }

    public bool IsBeyondNoise(PeakCluster cluster)
    {
        // Only the peaks within one width count, however far the cluster reached for strays.
        long count = CountBelow(cluster.Flight + (cluster.Width / 2)) - CountBelow(cluster.Flight - (cluster.Width / 2));
        return Math.Min(count, cluster.Count) >= Math.Max(CommonShare * spectra, spectra > 2 ? 2 : 1)
            || cluster.Clear >= Math.Min(ClearShare * spectra, EnoughClear)
            || (cluster.Count > 2 && StandsOut(cluster, count));
    }

    private long CountBelow(double flight) => countBelow[PeakCluster.CountBelow(cells, flight)];

    /// <summary>A Poisson test of a count against the stray peaks around it.</summary>
    private bool StandsOut(in PeakCluster cluster, long count)
    {
        Span<double> tiles = stackalloc double[2 * Tiles];
        double tile = cluster.Width / 2, edge = cluster.Flight - (Tiles * tile);
        int empty = 0;
        for (int k = 0; k < tiles.Length; k++, edge += tile)
        {
            tiles[k] = CountBelow(edge + tile) - CountBelow(edge);
            empty += tiles[k] == 0 ? 1 : 0;
        }

        // Other ions fill some tiles, so the rate is read from the median tile, or from the empty ones where peaks are few.
        double perTile = Math.Max(Robust.Median(tiles), -Math.Log((empty + 0.5) / (tiles.Length + 1)));
        double expected = 2 * perTile;
        return count > MinContrast * expected && (count * Math.Log(count / expected)) - count + expected >= MinSurprise;
    }
}
