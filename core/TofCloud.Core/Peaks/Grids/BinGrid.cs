using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Peaks.Grids;

/// <summary>
/// Integrative resampling to a constant number of points per peak (Malyarenko et al. 2006). Bins have fractional edges,
/// which keeps the total and avoids the paper's steps between odd and even lengths.
/// </summary>
internal sealed class BinGrid
{
    public const float PointsPerWidth = 4;

    /// <summary>This many bins in a row have the same length.</summary>
    public const int BinsPerSegment = 16;

    private const double ShortestBin = 0.25;

    // The edge at which each segment starts, where sample i covers i to i + 1. The last segment ends with the record.
    private readonly double[] edges;
    private readonly double[] lengths;

    /// <param name="widthAt">The width of a peak at a sample, in samples.</param>
    public BinGrid(Func<double, float> widthAt, int samples, float pointsPerWidth)
    {
        List<double> starts = new(512) { 0 };
        while (starts[^1] < samples)
        {
            double bin = Math.Max(ShortestBin, widthAt(starts[^1]) / pointsPerWidth);
            starts.Add(starts[^1] + (bin * BinsPerSegment));
        }

        // Stretch the grid a little, so that a whole number of bins covers the record exactly.
        double lastBin = (starts[^1] - starts[^2]) / BinsPerSegment;
        int inLast = (int)Math.Ceiling((samples - starts[^2]) / lastBin);
        double stretch = samples / (starts[^2] + (inLast * lastBin));
        edges = [.. starts];
        lengths = new double[edges.Length - 1];
        for (int segment = 0; segment < lengths.Length; segment++)
        {
            edges[segment + 1] *= stretch;
            lengths[segment] = (edges[segment + 1] - edges[segment]) / BinsPerSegment;
        }

        Points = ((edges.Length - 2) * BinsPerSegment) + inLast;
    }

    public int Points { get; }

    public int Segments => edges.Length - 1;

    /// <summary>The width in points that a peak had in the raw samples, before its bins blurred it (Sheppard's correction).</summary>
    public static float WidthBeforeBinning(float width, double bin) => MathF.Sqrt((width * width) - Blur(bin));

    public static float WidthAfterBinning(float width, double bin) => MathF.Sqrt((width * width) + Blur(bin));

    /// <summary>The sample at the centre of a point, which may be fractional.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SampleAt(double point)
    {
        int segment = SegmentOf(point);
        return edges[segment] + ((point + 0.5 - (segment * BinsPerSegment)) * BinOf(segment)) - 0.5;
    }

    public double PointAt(double sample)
    {
        int segment = Math.Clamp(Rising.CountBelow<double>(edges, sample + 0.5) - 1, 0, Segments - 1);
        return (segment * BinsPerSegment) + ((sample + 0.5 - edges[segment]) / BinOf(segment)) - 0.5;
    }

    /// <summary>The points that hold any of a stretch of samples.</summary>
    public Stretch PointsOf(Stretch samples) =>
        new Stretch((int)Math.Round(PointAt(samples.Start - 0.5)), (int)Math.Round(PointAt(samples.End - 0.5)) + 1).Widen(0, Points);

    /// <summary>The number of samples in the bin of a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double BinAt(double point) => BinOf(SegmentOf(point));

    /// <summary>The edge at which a segment starts, or at which the last one ends. Sample i covers i to i + 1.</summary>
    public double StartOf(int segment) => edges[segment];

    public double BinOf(int segment) => lengths[segment];

    /// <summary>The mean of the samples in each bin. Times the bin's length it is the paper's sum.</summary>
    /// <param name="samples">With its ends held in the margins.</param>
    public Series Resample(Series samples, ScratchBuffers scratch)
    {
        Series means = scratch.Rent(Points);
        using ScratchBuffers.ShortLoan loan = scratch.Briefly();
        Series parts = scratch.Rent(Points), before = scratch.Rent(Points), inside = scratch.Rent(Points), after = scratch.Rent(Points);
        for (int segment = 0, cut = 0; segment < Segments; segment++)
        {
            int first = segment * BinsPerSegment, count = Math.Min(BinsPerSegment, Points - first);
            cut = Cut(
                samples, cut, edges[segment], lengths[segment], count,
                ref means[first], ref parts[first], ref before[first], ref inside[first], ref after[first]);
        }

        Span<Vector256<float>> taken = parts.Vectors, left = before.Vectors, middle = inside.Vectors, right = after.Vectors;
        for (int v = 0; v < taken.Length; v++)
        {
            taken[v] = PartOf(left[v], middle[v], right[v], taken[v]);
        }

        Span<Vector256<float>> result = means.Vectors, earlier = parts.VectorsAt(-1, result.Length);
        for (int v = 0; v < result.Length; v++)
        {
            result[v] = (result[v] + (taken[v] - earlier[v])) / (float)lengths[v * Series.Lanes / BinsPerSegment];
        }

        means.HoldEnds();
        return means;
    }

    // For each bin of a segment: the sum of the samples that end in it, and the sample that its end cuts, with the share and
    // both neighbours.
    private static int Cut(
        Series samples, int cut, double start, double bin, int count,
        ref float sums, ref float shares, ref float before, ref float inside, ref float after)
    {
        // A fixed-point edge steps without rounding. Every bin then holds the same number of samples or one more, which needs no branch.
        const int FractionBits = 32;
        const double Unit = 1L << FractionBits;
        long step = (long)(bin * Unit);
        long edge = Math.Clamp((long)(start * Unit), (long)cut << FractionBits, ((cut + 1L) << FractionBits) - 1);
        nint whole = (nint)(step >> FractionBits), at = cut;
        ref float input = ref samples.Slice(-1, (int)((edge + (count * step)) >> FractionBits) + 3)[1];
        for (nint i = 0; i < count; i++)
        {
            float sum = 0;
            for (nint end = at + whole; at < end; at++)
            {
                sum += Unsafe.Add(ref input, at);
            }

            edge += step;
            nint next = (nint)(edge >> FractionBits);
            Unsafe.Add(ref sums, i) = sum + (Unsafe.Add(ref input, at) * (int)(next - at));
            Unsafe.Add(ref shares, i) = (int)((uint)edge >> 1) * (float)(2 / Unit);
            Unsafe.Add(ref before, i) = Unsafe.Add(ref input, next - 1);
            Unsafe.Add(ref inside, i) = Unsafe.Add(ref input, next);
            Unsafe.Add(ref after, i) = Unsafe.Add(ref input, next + 1);
            at = next;
        }

        return (int)at;
    }

    // The integral over the first share of a sample, along the parabola that keeps the sums of it and its neighbours.
    // A flat sample would blur a peak by an amount that depends on where the edges fall.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> PartOf(Vector256<float> before, Vector256<float> value, Vector256<float> after, Vector256<float> share)
    {
        Vector256<float> one = Vector256<float>.One;
        Vector256<float> slopes = ((value - before) * (one + one - share)) + ((after - value) * (one + share));
        return share * (value + ((share - one) * (1 / 6f) * slopes));
    }

    // The square of the full width of a Gaussian with the variance of one bin, less that of one sample.
    private static float Blur(double bin) => (float)(8 * Math.Log(2) / 12 * Math.Max(0, 1 - (1 / (bin * bin))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SegmentOf(double point) =>
        Math.Min(double.ConvertToIntegerNative<int>(double.MinNative(point > 0 ? point + 0.5 : 0, Points)) / BinsPerSegment, Segments - 1);
}
