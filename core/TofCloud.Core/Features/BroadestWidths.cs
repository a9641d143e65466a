using System.Runtime.InteropServices;
using TofCloud.Core.Alignment.Clustering;

namespace TofCloud.Core.Features;

/// <summary>
/// The peak width of the dataset's broadest instrument, along the flight axis. It counts widths in bins, so it merges exactly.
/// </summary>
internal sealed class BroadestWidths
{
    /// <summary>A stretch is a quarter of an octave of mass, and widths are told apart to 2 %.</summary>
    private const double StretchesPerOctave = 8, StepsPerOctave = 32;

    /// <summary>Finds a broad instrument that shares its laboratory's name with sharper ones, and passes over a few bad spots.</summary>
    private const double Quantile = 0.8;

    /// <summary>A laboratory with less than this part of the spectra, or fewer of them, does not coarsen the whole matrix.</summary>
    private const double LeastShare = 0.01, FewestSpectra = 3;

    private readonly SortedDictionary<string, Dictionary<(int Stretch, int Step), long>> byLab = new(StringComparer.Ordinal);

    public static BroadestWidths ReadFrom(BinaryReader reader)
    {
        var widths = new BroadestWidths();
        for (int labs = reader.ReadInt32(); labs > 0; labs--)
        {
            Dictionary<(int, int), long> counts = widths.CountsOf(reader.ReadString());
            for (int bins = reader.ReadInt32(); bins > 0; bins--)
            {
                counts.Add((reader.ReadInt32(), reader.ReadInt32()), reader.Read7BitEncodedInt64());
            }
        }

        return widths;
    }

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(byLab.Count);
        foreach ((string lab, Dictionary<(int Stretch, int Step), long> counts) in byLab)
        {
            writer.Write(lab);
            writer.Write(counts.Count);
            foreach (((int stretch, int step), long count) in counts.OrderBy(bin => bin.Key))
            {
                writer.Write(stretch);
                writer.Write(step);
                writer.Write7BitEncodedInt64(count);
            }
        }
    }

    /// <summary>Counts a spectrum once in each stretch, or a sharp instrument would outvote a broad one by its many peaks.</summary>
    public void Add(string lab, ReadOnlySpan<CountedPeak> rising)
    {
        Dictionary<(int, int), long> counts = CountsOf(lab);
        for (int start = 0, end = 1; start < rising.Length; start = end++)
        {
            int stretch = StretchOf(rising[start].Flight);
            double border = Math.Pow(2, (stretch + 1) / StretchesPerOctave);
            while (end < rising.Length && rising[end].Flight < border)
            {
                end++;
            }

            if (rising[(start + end) / 2] is { Flight: > 0 } middle)
            {
                int step = (int)Math.Round(StepsPerOctave * Math.Log2(middle.Width / middle.Flight));
                CollectionsMarshal.GetValueRefOrAddDefault(counts, (stretch, step), out _)++;
            }
        }
    }

    public void Merge(BroadestWidths other)
    {
        foreach ((string lab, Dictionary<(int, int), long> theirs) in other.byLab)
        {
            Dictionary<(int, int), long> ours = CountsOf(lab);
            foreach (((int, int) bin, long count) in theirs)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(ours, bin, out _) += count;
            }
        }
    }

    /// <summary>The width at a place on the flight axis. It is 0 where no laboratory has enough spectra.</summary>
    public Func<double, double> ToCurve()
    {
        Dictionary<int, double> relativeWidths = [];
        IEnumerable<(int Stretch, (int Step, long Count)[] Bins)> ofLabs =
            from counts in byLab.Values
            from bins in counts.GroupBy(bin => bin.Key.Stretch, bin => (bin.Key.Step, bin.Value))
            select (bins.Key, bins.Order().ToArray());
        foreach (IGrouping<int, (int Step, long Count)[]> labs in ofLabs.GroupBy(lab => lab.Stretch, lab => lab.Bins))
        {
            double needed = Math.Max(FewestSpectra, LeastShare * labs.Sum(Total));
            relativeWidths[labs.Key] = labs.Max(bins => Total(bins) >= needed ? RelativeWidthOf(bins) : 0);
        }

        return flight => flight > 0 ? flight * relativeWidths.GetValueOrDefault(StretchOf(flight)) : 0;
    }

    private static int StretchOf(double flight) => (int)Math.Floor(StretchesPerOctave * Math.Log2(Math.Max(flight, 1)));

    private static long Total((int Step, long Count)[] bins) => bins.Sum(bin => bin.Count);

    private static double RelativeWidthOf((int Step, long Count)[] rising)
    {
        int at = 0;
        for (double left = Quantile * Total(rising); left > rising[at].Count; at++)
        {
            left -= rising[at].Count;
        }

        return Math.Pow(2, rising[at].Step / StepsPerOctave);
    }

    private Dictionary<(int Stretch, int Step), long> CountsOf(string lab) =>
        byLab.TryGetValue(lab, out Dictionary<(int, int), long>? counts) ? counts : byLab[lab] = [];
}
