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

    /// <summary>A clear peak is kept if this share of the spectra have it: one, in a dataset of up to 500.</summary>
    private const double ClearShare = 0.002;

    /// <summary>The background is measured in this many tiles of half a width on either side.</summary>
    private const int Tiles = 24;

    /// <summary>The log likelihood ratio of a pile against the background that chance reaches about once in 10,000 places.</summary>
    private const double MinSurprise = 8;

    /// <summary>A real background is not flat, so in a large dataset a slight excess is significant and still no ion.</summary>
    private const double MinContrast = 2;

    private readonly double[] places;
    private readonly long[] countBelow, clearBelow;
    private readonly long spectra;

    public FeatureSupport(PeakCluster[] cells, long spectra)
    {
        this.spectra = spectra;
        (places, countBelow, clearBelow) = (new double[cells.Length], new long[cells.Length + 1], new long[cells.Length + 1]);
        for (int i = 0; i < cells.Length; i++)
        {
            places[i] = cells[i].Flight;
            countBelow[i + 1] = countBelow[i] + cells[i].Count;
            clearBelow[i + 1] = clearBelow[i] + cells[i].Clear;
        }
    }

    public bool IsBeyondNoise(PeakCluster cluster)
    {
        // Only the peaks within one width count, however far the cluster reached for strays.
        int first = FirstCellFrom(cluster.Flight - (cluster.Width / 2)), end = FirstCellFrom(cluster.Flight + (cluster.Width / 2));
        long count = countBelow[end] - countBelow[first], clear = clearBelow[end] - clearBelow[first];
        return Math.Min(count, cluster.Count) >= Math.Max(CommonShare * spectra, spectra > 2 ? 2 : 1)
            || cluster.Clear >= ClearShare * spectra
            || (cluster.Count > 2 && StandsOut(cluster, count, countBelow))
            || (cluster.Clear > 2 && StandsOut(cluster, clear, clearBelow));
    }

    private int FirstCellFrom(double place)
    {
        int found = Array.BinarySearch(places, place);
        return found < 0 ? ~found : found;
    }

    /// <summary>A Poisson test of a count against the stray peaks around it.</summary>
    private bool StandsOut(in PeakCluster cluster, long count, long[] below)
    {
        Span<double> tiles = stackalloc double[2 * Tiles];
        double tile = cluster.Width / 2, edge = cluster.Flight - (Tiles * tile);
        int cell = FirstCellFrom(edge), empty = 0;
        for (int k = 0; k < tiles.Length; k++)
        {
            int first = cell;
            for (edge += tile; cell < places.Length && places[cell] < edge;)
            {
                cell++;
            }

            tiles[k] = below[cell] - below[first];
            empty += tiles[k] == 0 ? 1 : 0;
        }

        // Other ions fill some tiles, so the rate is read from the median tile, or from the empty ones where peaks are few.
        double perTile = Math.Max(Robust.Median(tiles), -Math.Log((empty + 0.5) / (tiles.Length + 1)));
        double expected = 2 * perTile;
        return count > MinContrast * expected && (count * Math.Log(count / expected)) - count + expected >= MinSurprise;
    }
}
