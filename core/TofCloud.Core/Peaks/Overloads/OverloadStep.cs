using TofCloud.Core.Numerics;

namespace TofCloud.Core.Peaks.Overloads;

/// <summary>
/// After an overload the background may stay shifted upwards, and then drop back at once (Malyarenko et al. 2004, figure 1b).
/// The drop gives the height and the length of the step.
/// </summary>
internal static class OverloadStep
{
    private const int BlockLength = 16;
    private const int LevelBlocks = 5;
    private const int MostBlocks = 512;
    private const float StepSigmas = 8;

    // The drop across one block and the lasting change of level agree this well for a step, and not for the flank of a peak.
    private const float Agreement = 0.25f;

    /// <summary>
    /// Removes the step that starts at the beginning of a stretch, if it ends within it. Gives the first sample after it.
    /// </summary>
    public static int? Remove(Series samples, Stretch after)
    {
        int blocks = Math.Min(MostBlocks, after.Length / BlockLength);
        if (blocks < 4 * LevelBlocks)
        {
            return null;
        }

        float[] levels = new float[blocks], drops = new float[blocks - 2];
        for (int block = 0; block < blocks; block++)
        {
            levels[block] = Robust.MedianOf(samples.Slice(after.Start + (block * BlockLength), BlockLength));
        }

        for (int i = 0; i < drops.Length; i++)
        {
            drops[i] = levels[i] - levels[i + 2];
        }

        float sigma = Spread(drops);
        (int Block, float Height) best = default;
        for (int block = LevelBlocks + 1; block < blocks - LevelBlocks; block++)
        {
            // The fall of the baseline itself over two blocks, near here.
            float fall = Robust.MedianOf(drops.AsSpan(block - LevelBlocks - 1, 2 * LevelBlocks));
            float drop = drops[block - 1] - fall;
            float before = Robust.MedianOf(levels.AsSpan(block - LevelBlocks, LevelBlocks));
            float lasting = before - Robust.MedianOf(levels.AsSpan(block + 1, LevelBlocks)) - (fall * (LevelBlocks + 1) / 2);
            if (drop > StepSigmas * sigma && Math.Abs(lasting - drop) < Agreement * drop && lasting > best.Height
                && drop > StepSigmas * Spread(drops.AsSpan(block - LevelBlocks - 1, 2 * LevelBlocks)))
            {
                best = (block, lasting);
            }
        }

        return best.Height > 0
            ? Subtract(samples, after.Start, best.Block, best.Height, 0.5f * (levels[best.Block - 1] + levels[best.Block + 1]))
            : null;
    }

    private static float Spread(ReadOnlySpan<float> values)
    {
        float usual = Robust.MedianOf(values);
        return (float)Robust.SigmaPerMad * Robust.Median(Array.ConvertAll(values.ToArray(), value => Math.Abs(value - usual)));
    }

    // The edge is where the samples stop lying above the middle level.
    private static int Subtract(Series samples, int start, int block, float height, float middle)
    {
        int first = start + ((block - 1) * BlockLength), edge = first;
        float sum = 0, highest = 0;
        for (int i = first; i < first + (3 * BlockLength); i++)
        {
            sum += samples[i] - middle;
            (edge, highest) = sum > highest ? (i + 1, sum) : (edge, highest);
        }

        foreach (ref float sample in samples.Slice(start, edge - start))
        {
            sample -= height;
        }

        return edge;
    }
}
