using System.Runtime.InteropServices;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment.Clustering;

/// <summary>One peak on the dataset's <see cref="FlightAxis"/>.</summary>
/// <param name="IsClear">Whether it is too strong to be noise.</param>
/// <param name="ToLandmark">For a peak that is counted at its landmark, how far from there it was measured. NaN for the others.</param>
internal readonly record struct CountedPeak(
    double Flight, double Width, double Sigma, bool IsClear, double Strength = 1, double ToLandmark = double.NaN);

/// <summary>Counts peaks on a fine grid. All sums are integers, so the order of adding and merging cannot change a bit.</summary>
internal sealed class PeakHistogram(double step)
{
    /// <summary>The clustering needs to know of a spectrum's peaks that are closer than this many widths.</summary>
    private const double CrowdedWidths = 1.25;

    /// <summary>Lengths are summed in this many parts of a step.</summary>
    private const double Ticks = 4096;

    /// <summary>Strengths are summed in this many parts of 1, and squared distances in this many parts of a squared width.</summary>
    private const double StrengthTicks = 16, SquareTicks = 65536;

    /// <summary>By twice the number of the step, plus 1 for the peaks that are counted at their landmarks.</summary>
    private readonly Dictionary<long, CellSums> cells = [];

    public double Step { get; } = step;

    public static PeakHistogram ReadFrom(BinaryReader reader)
    {
        var histogram = new PeakHistogram(reader.ReadDouble());
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            histogram.cells.Add(Next(), new CellSums(Next(), Next(), Next(), Next(), Next(), Next(), Next(), Next(), Next()));
        }

        return histogram;

        long Next() => reader.Read7BitEncodedInt64();
    }

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(Step);
        writer.Write(cells.Count);
        foreach (long key in SortedKeys())
        {
            CellSums sums = cells[key];
            ReadOnlySpan<long> values =
                [key, sums.Count, sums.Clear, sums.Crowded, sums.Gaps, sums.Offsets, sums.Widths, sums.Sigmas, sums.Strength, sums.Squares];
            foreach (long value in values)
            {
                writer.Write7BitEncodedInt64(value);
            }
        }
    }

    /// <summary>Counts the peaks of one spectrum, which are in rising order.</summary>
    public void Add(ReadOnlySpan<CountedPeak> peaks)
    {
        double perStep = 1 / Step;
        for (int i = 0; i < peaks.Length; i++)
        {
            CountedPeak peak = peaks[i];
            double steps = peak.Flight * perStep, cell = Math.Floor(steps);
            bool isLandmark = !double.IsNaN(peak.ToLandmark);
            ref CellSums sums = ref CollectionsMarshal.GetValueRefOrAddDefault(cells, (2 * (long)cell) + (isLandmark ? 1 : 0), out _);
            sums.Count++;
            sums.Clear += peak.IsClear ? 1 : 0;
            double gap = i + 1 < peaks.Length ? peaks[i + 1].Flight - peak.Flight : double.PositiveInfinity;
            if (gap < CrowdedWidths * peak.Width)
            {
                sums.Crowded++;
                sums.Gaps += (long)(gap * perStep * Ticks);
            }

            sums.Offsets += (long)(((steps - cell) * Ticks) + 0.5);
            sums.Widths += (long)(peak.Width * perStep * Ticks) + 1;
            sums.Sigmas += (long)(Math.Min(peak.Sigma, peak.Width) * perStep * Ticks);
            sums.Strength += (long)(peak.Strength * StrengthTicks);
            double offWidths = isLandmark ? Math.Min(Math.Abs(peak.ToLandmark) / peak.Width, 1) : 0;
            sums.Squares += (long)(offWidths * offWidths * SquareTicks);
        }
    }

    public void Merge(PeakHistogram other)
    {
        foreach ((long key, CellSums more) in other.cells)
        {
            ref CellSums sums = ref CollectionsMarshal.GetValueRefOrAddDefault(cells, key, out _);
            sums = new CellSums(
                sums.Count + more.Count,
                sums.Clear + more.Clear,
                sums.Crowded + more.Crowded,
                sums.Gaps + more.Gaps,
                sums.Offsets + more.Offsets,
                sums.Widths + more.Widths,
                sums.Sigmas + more.Sigmas,
                sums.Strength + more.Strength,
                sums.Squares + more.Squares);
        }
    }

    /// <summary>The cells that hold landmarks, or those that hold the other peaks, in rising order.</summary>
    public PeakCluster[] ToCells(bool ofLandmarks)
    {
        long[] keys = Array.FindAll(SortedKeys(), key => long.IsOddInteger(key) == ofLandmarks);
        var result = new PeakCluster[keys.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            CellSums sums = cells[keys[i]];
            double perTick = Step / (Ticks * sums.Count), place = ((keys[i] >> 1) * Step) + (sums.Offsets * perTick);
            double width = sums.Widths * perTick, gaps = sums.Gaps * Step / Ticks;
            double strength = sums.Strength / StrengthTicks, squares = sums.Squares * width * width / SquareTicks;
            result[i] = new PeakCluster(place, width, sums.Sigmas * perTick, sums.Count, sums.Clear, sums.Crowded, gaps, strength, squares);
        }

        return result;
    }

    private long[] SortedKeys()
    {
        var keys = new long[cells.Count];
        cells.Keys.CopyTo(keys, 0);
        Selection.Sort(keys);
        return keys;
    }

    private record struct CellSums(
        long Count, long Clear, long Crowded, long Gaps, long Offsets, long Widths, long Sigmas, long Strength, long Squares);
}
