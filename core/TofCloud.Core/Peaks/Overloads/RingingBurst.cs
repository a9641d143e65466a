using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Grids;

namespace TofCloud.Core.Peaks.Overloads;

/// <summary>
/// Finds bursts of ringing that no clipping announces, such as a deflector's pick-up. Ions only ever add to the baseline, so
/// a trace that swings far below the level on both sides, again and again, is not made by them.
/// </summary>
internal static class RingingBurst
{
    private const int BlockLength = 32;
    private const int ContextBlocks = 48;
    private const int FewestContextBlocks = 4;
    private const int FewestSwings = 4;

    // The depth of the lowest swing, in the ranges that a block usually spans on the quieter side (about four sigmas each).
    private const float DeepRanges = 4;

    // The burst lasts until this many blocks in a row span less than this multiple of the usual range.
    private const int CalmBlocks = 4;
    private const float CalmRanges = 2;

    public static List<Stretch> Find(Record record)
    {
        (float[] lows, float[] ranges) = Summarise(record.Samples);
        List<Stretch> bursts = [];
        for (int start = 0; start < lows.Length; start += ContextBlocks)
        {
            int dip = start;
            for (int block = start; block < Math.Min(lows.Length, start + ContextBlocks); block++)
            {
                dip = lows[block] < lows[dip] ? block : dip;
            }

            if (dip >= FewestContextBlocks && dip + FewestContextBlocks < lows.Length && Examine(record, lows, ranges, dip) is { } burst)
            {
                bursts.Add(burst);
            }
        }

        return bursts;
    }

    private static (float[] Lows, float[] Ranges) Summarise(Series samples)
    {
        float[] lows = new float[samples.Length / BlockLength], ranges = new float[lows.Length];
        for (int block = 0; block < lows.Length; block++)
        {
            Span<Vector256<float>> v = samples.VectorsAt(block * BlockLength, BlockLength / Series.Lanes);
            lows[block] = Arithmetic.Lowest(Vector256.MinNative(Vector256.MinNative(v[0], v[1]), Vector256.MinNative(v[2], v[3])));
            Vector256<float> highs = Vector256.MaxNative(Vector256.MaxNative(v[0], v[1]), Vector256.MaxNative(v[2], v[3]));
            ranges[block] = -Arithmetic.Lowest(-highs) - lows[block];
        }

        return (lows, ranges);
    }

    private static Stretch? Examine(Record record, float[] lows, float[] ranges, int dip)
    {
        Range before = Math.Max(0, dip - ContextBlocks)..dip, after = (dip + 1)..Math.Min(lows.Length, dip + 1 + ContextBlocks);
        float quietest = float.MaxValue;
        for (int block = before.Start.Value; block < after.End.Value; block++)
        {
            quietest = float.MinNative(quietest, ranges[block]);
            if (lows[block] < lows[dip])
            {
                return null;
            }
        }

        // Counting spares nearly every dip the medians below.
        float shallowest = lows[dip] + (DeepRanges * quietest);
        if (!ReachesHalf(lows.AsSpan(before), shallowest) || !ReachesHalf(lows.AsSpan(after), shallowest))
        {
            return null;
        }

        float floor = Math.Min(Robust.MedianOf(lows.AsSpan(before)), Robust.MedianOf(lows.AsSpan(after))), depth = floor - lows[dip];
        float rangeBefore = Math.Max(record.Count, Robust.MedianOf(ranges.AsSpan(before)));
        float rangeAfter = Math.Max(record.Count, Robust.MedianOf(ranges.AsSpan(after)));
        float quiet = Math.Min(rangeBefore, rangeAfter);
        if (depth < DeepRanges * quiet || depth < Math.Max(rangeBefore, rangeAfter))
        {
            return null;
        }

        // The noise may really be higher on one side, but if it is much higher, that is the ringing itself.
        int first = LastLoud(ranges, dip, -1, CalmRanges * Math.Min(rangeBefore, CalmRanges * quiet));
        int last = LastLoud(ranges, dip, 1, CalmRanges * Math.Min(rangeAfter, CalmRanges * quiet));
        var burst = new Stretch(first * BlockLength, (last + 1) * BlockLength);
        if (CountSwings(record.Samples.Slice(burst.Start, burst.Length), floor, depth / 3) < FewestSwings)
        {
            return null;
        }

        // Ringing that has sunk into the noise is still coherent, and would pass a filter.
        return new Stretch(burst.Start - BlockLength, burst.End + (burst.Length / 4)).Widen(0, record.Samples.Length);
    }

    private static bool ReachesHalf(ReadOnlySpan<float> values, float level)
    {
        int count = 0;
        foreach (float value in values)
        {
            count += value >= level ? 1 : 0;
        }

        return 2 * count >= values.Length;
    }

    private static int LastLoud(float[] ranges, int from, int direction, float calmRange)
    {
        int last = from, farthest = Math.Max(2 * ContextBlocks, ranges.Length / 8);
        bool IsWithinReach(int block) => block >= 0 && block < ranges.Length && Math.Abs(block - from) < farthest;
        for (int block = from; IsWithinReach(block) && Math.Abs(block - last) <= CalmBlocks; block += direction)
        {
            last = ranges[block] > calmRange ? block : last;
        }

        return last;
    }

    private static int CountSwings(ReadOnlySpan<float> samples, float level, float size)
    {
        int swings = 0;
        bool isLow = false;
        foreach (float sample in samples)
        {
            swings += isLow && sample > level + size ? 1 : 0;
            isLow = sample < level - size || (isLow && sample <= level + size);
        }

        return swings;
    }
}
