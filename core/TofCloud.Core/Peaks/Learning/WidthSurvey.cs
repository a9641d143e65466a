using System.Runtime.InteropServices;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Filters;
using TofCloud.Core.Peaks.Fitting;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Noise;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Learning;

/// <summary>
/// Finds the clearest peaks of a record and their widths with no idea of what to expect. The record is halved again and
/// again, and a peak belongs to the level at which one short filter answers it best (scale selection, Lindeberg 1998).
/// </summary>
internal static class WidthSurvey
{
    private const float AnchorSnr = 5.2f;
    private const int ShortestLevel = 96;
    private const float CoarseRise = 1.1f;
    private const int Regions = 12;
    private const int AnchorsPerRegion = 5;

    // A level's answer is weighed against the next by this factor, which assigns it peaks about 2.5 to 5 points wide.
    private const float CoarserHandicap = 0.8f;
    private const float TypicalWidth = 3.6f;

    // A peak that carries a narrower one of this share of its height is a cluster or a hump, not a line.
    private const float ClusterShare = 0.25f;

    /// <returns>In rising order of place.</returns>
    public static List<Anchor> FindAnchors(Record record, GroupFit fit, ScratchBuffers scratch)
    {
        using ScratchBuffers.ShortLoan loan = scratch.Briefly();
        List<Series> levels = [record.Samples];
        while (levels[^1].Length >= ShortestLevel)
        {
            levels.Add(Pyramid.Halve(levels[^1], scratch));
        }

        List<AnchorCandidate> candidates = FindCandidates(record, levels, scratch);
        candidates.Sort(static (a, b) => a.Snr != b.Snr ? b.Snr.CompareTo(a.Snr) : a.Sample.CompareTo(b.Sample));
        Span<int> taken = stackalloc int[Regions];
        Series precision = scratch.Rent(record.Samples.Length);
        List<Anchor> anchors = [];
        foreach (AnchorCandidate candidate in candidates)
        {
            ref int inRegion = ref taken[Math.Clamp((int)(candidate.Sample * Regions / record.Samples.Length), 0, Regions - 1)];
            if (inRegion < AnchorsPerRegion && !IsCluster(candidate, candidates)
                && Measure(candidate, levels[candidate.Level], precision, fit) is { } anchor)
            {
                inRegion++;
                anchors.Add(anchor);
            }
        }

        anchors.Sort(static (a, b) => a.Sample.CompareTo(b.Sample));
        return anchors;
    }

    private static List<AnchorCandidate> FindCandidates(Record record, List<Series> levels, ScratchBuffers scratch)
    {
        PeakFilter filter = PeakFilter.Survey;
        var outputs = new Series[levels.Count];
        for (int level = 0; level < levels.Count; level++)
        {
            outputs[level] = Correlation.Apply(levels[level], filter.Kernel, scratch);
        }

        List<AnchorCandidate> candidates = new(128);
        List<int> maxima = [];
        float[] finer = [];
        for (int level = 0; level < Math.Max(1, levels.Count - 1); level++)
        {
            Series output = outputs[level];
            foreach (Stretch masked in record.Unusable)
            {
                Stretch points = new Stretch(masked.Start >> level, (masked.End >> level) + 1).Widen(filter.Reach, output.Length);
                output.Slice(points.Start, points.Length).Fill(float.NaN);
            }

            float[] blocks = NoiseProfile.Measure(output, record.NoiseFloor(1 << level));
            finer = level > 0 ? Cap(blocks, finer) : blocks;
            Series noise = NoiseProfile.PerVector(finer, output.Length, scratch);
            Correlation.FindMaxima(output, noise, AnchorSnr, maxima);
            foreach (int at in maxima)
            {
                bool isBestLevel = (level + 1 == levels.Count || output[at] >= CoarserHandicap * Highest(outputs[level + 1], at / 2, 0))
                    && (level == 0 || CoarserHandicap * output[at] > 0.9f * Highest(outputs[level - 1], 2 * at, 1));
                if (isBestLevel && at >= filter.Reach && at < output.Length - filter.Reach)
                {
                    float snr = output[at] / noise[at / Series.Lanes];
                    candidates.Add(new AnchorCandidate(level, Correlation.ApexNear(output, at), output[at], snr));
                }
            }
        }

        return candidates;
    }

    // A coarse level has few blocks, and broad peaks or a bend of the baseline can fill one. Averaging does not make noise
    // louder, so it may exceed that of the finer level only as far as it does where the record is quietest.
    private static float[] Cap(float[] blocks, float[] finer)
    {
        float FinerAt(int block) =>
            Math.Max(finer[Math.Min(2 * block, finer.Length - 1)], finer[Math.Min((2 * block) + 1, finer.Length - 1)]);
        float[] rises = new float[blocks.Length];
        for (int block = 0; block < blocks.Length; block++)
        {
            rises[block] = blocks[block] / FinerAt(block);
        }

        float limit = Math.Max(CoarseRise, 1.2f * Robust.Quantile(rises, 0.15f));
        for (int block = 0; block < blocks.Length; block++)
        {
            blocks[block] = Math.Min(blocks[block], limit * FinerAt(block));
        }

        return blocks;
    }

    private static float Highest(Series output, int at, int extra) =>
        Math.Max(Math.Max(output[at - 1], output[at]), Math.Max(output[at + 1], output[at + 1 + extra]));

    private static bool IsCluster(AnchorCandidate candidate, List<AnchorCandidate> candidates)
    {
        float sample = candidate.Sample, reach = 0.75f * TypicalWidth * (1 << candidate.Level);
        foreach (ref readonly AnchorCandidate other in CollectionsMarshal.AsSpan(candidates))
        {
            // The rarest condition comes first, so that the branch can be predicted.
            if (Math.Abs(other.Sample - sample) < reach && other.Level < candidate.Level && other.Output > ClusterShare * candidate.Output)
            {
                return true;
            }
        }

        return false;
    }

    private static Anchor? Measure(AnchorCandidate candidate, Series level, Series precision, GroupFit fit)
    {
        const int Reach = 48;
        int start = Math.Max(0, (int)candidate.Point - Reach);
        int count = Math.Min((2 * Reach) + Series.Lanes, level.Length - start + Series.Margin);
        precision.Slice(start, count).Fill(candidate.Snr / candidate.Output);
        Span<Line> line = [new Line(candidate.Point, candidate.Output / PeakFilter.Survey.Gain(TypicalWidth), TypicalWidth)];
        if (!fit.Run(level, precision, line, new FitRules(LineShape.Gaussian, 2, TypicalWidth, 1), steps: 3)
            || Math.Abs(line[0].Point - candidate.Point) > 0.5 * TypicalWidth)
        {
            return null;
        }

        int step = 1 << candidate.Level;
        return new Anchor((float)(((line[0].Point + 0.5) * step) - 0.5), line[0].Width * step, line[0].Height, candidate.Snr);
    }

    private readonly record struct AnchorCandidate(int Level, float Point, float Output, float Snr)
    {
        public float Sample { get; } = ((Point + 0.5f) * (1 << Level)) - 0.5f;
    }
}
