using System.Numerics.Tensors;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Overloads;

/// <summary>
/// Finds peaks that were flattened without reaching a limit. A detector may compress strong signals, and a sum of shots does
/// the same when only some of them clip. No two samples are then equal, but the highest peaks are blunt and end near one level.
/// </summary>
internal static class SoftClipping
{
    // Crests this near the highest sample, as a share of the record's range, are examined.
    private const float CeilingShare = 0.9f;
    private const int MostCrests = 16;
    private const float ReachWidths = 2.5f;

    // Bluntness is the width at this share of the height over that at half of it. A Gaussian has 0.57, and a Lorentzian 0.5.
    private const float UpperShare = 0.8f;

    // Two equal peaks reach 0.77 before a dip of this share parts them, but seldom make a blunt top twice at one level.
    private const float DipShare = 0.015f;
    private const float BluntAlone = 0.78f;
    private const float BluntTogether = 0.64f;

    // The shape of a narrower or weaker peak cannot be read from its samples.
    private const float FewestSamples = 6;
    private const float LeastHeightInNoises = 30;

    /// <param name="noiseAt">The noise at a sample.</param>
    public static List<Stretch> Find(Record record, WidthCurve widths, Func<int, float> noiseAt)
    {
        Series samples = record.Samples;
        List<(Stretch Top, float Bluntness)> crests = [];
        int start = samples.IndexOfAtLeast(CeilingShare, 0);
        for (int examined = 0; start >= 0 && examined < MostCrests; examined++)
        {
            int end = start + 1;
            while (end < samples.Length && samples[end] >= CeilingShare)
            {
                end++;
            }

            Stretch around = new Stretch(start, end).Widen((int)(ReachWidths * widths.At(start)), samples.Length);
            if (Measure(samples, new Stretch(start, end), around, noiseAt(start)) is { } crest && !crests.Exists(c => c.Top == crest.Top))
            {
                crests.Add(crest);
            }

            start = samples.IndexOfAtLeast(CeilingShare, end);
        }

        List<Stretch> blunt = [.. crests.Where(crest => crest.Bluntness > BluntTogether).Select(crest => crest.Top)];
        return blunt.Count > 1 || crests.Exists(crest => crest.Bluntness > BluntAlone) ? blunt : [];
    }

    private static (Stretch Top, float Bluntness)? Measure(Series samples, Stretch high, Stretch around, float noise)
    {
        int apex = high.Start + TensorPrimitives.IndexOfMax<float>(samples.Slice(high.Start, high.Length));
        float before = TensorPrimitives.Min<float>(samples.Values[around.Start..(apex + 1)]);
        float foot = Math.Max(before, TensorPrimitives.Min<float>(samples.Values[apex..around.End])), height = samples[apex] - foot;
        if (height < LeastHeightInNoises * noise)
        {
            return null;
        }

        (float from, float to) = Crossings(samples, apex, foot + (UpperShare * height));
        (float halfFrom, float halfTo) = Crossings(samples, apex, foot + (0.5f * height));
        var top = new Stretch((int)from + 1, (int)to + 1);
        bool isOnePeak = !HasDip(samples.Slice(top.Start, top.Length), DipShare * height);
        return halfTo - halfFrom >= FewestSamples && isOnePeak ? (top, (to - from) / (halfTo - halfFrom)) : null;
    }

    // The trace falls below the level on both sides, since that lies above the foot.
    private static (float From, float To) Crossings(Series samples, int apex, float level)
    {
        int left = apex, right = apex;
        while (samples[left] > level)
        {
            left--;
        }

        while (samples[right] > level)
        {
            right++;
        }

        float from = left + ((level - samples[left]) / (samples[left + 1] - samples[left]));
        return (from, right - ((level - samples[right]) / (samples[right - 1] - samples[right])));
    }

    private static bool HasDip(ReadOnlySpan<float> top, float depth)
    {
        float highest = 0, valley = float.MaxValue;
        foreach (float sample in top)
        {
            if (sample > valley + depth)
            {
                return true;
            }

            highest = Math.Max(highest, sample);
            valley = sample < highest - depth ? Math.Min(valley, sample) : valley;
        }

        return false;
    }
}
