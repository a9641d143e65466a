using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Grids;

namespace TofCloud.Core.Peaks.Overloads;

/// <summary>Finds the samples at which the converter reached its limit.</summary>
internal static class Clipping
{
    private const int ShortestPlateau = 3;

    // Noise dips below the limit at the edges of a plateau.
    private const int LongestDip = 3;

    // A rounded top also has equal samples, but one plateau's length away it has fallen by at most nine counts.
    private const float SteepFlankCounts = 20;
    private const double FullScaleShare = 0.999;

    /// <param name="fullScale">The limit, when the file states it. Otherwise it shows as flat tops at the highest value.</param>
    public static List<Stretch> Find(Record record, double? fullScale)
    {
        Series samples = record.Samples;
        double statedLimit = ((FullScaleShare * fullScale) - record.Offset) / record.Range ?? double.NaN;
        bool isAtStatedLimit = statedLimit is > 0 and <= 1 && record.Offset + record.Range <= fullScale / FullScaleShare;
        float limit = isAtStatedLimit ? (float)statedLimit : Record.Highest;
        List<Stretch> runs = [];
        bool isClipped = isAtStatedLimit;
        for (int start = samples.IndexOfAtLeast(limit, 0), end; start >= 0; start = samples.IndexOfAtLeast(limit, end))
        {
            for (end = start + 1; end < samples.Length && samples[end] >= limit;)
            {
                end++;
            }

            int length = end - start;
            float flank = Math.Min(samples[Math.Max(0, start - length)], samples[Math.Min(samples.Length - 1, end - 1 + length)]);
            isClipped |= length >= ShortestPlateau && limit - flank > SteepFlankCounts * record.Count;
            if (runs.Count > 0 && start - runs[^1].End <= LongestDip)
            {
                runs[^1] = runs[^1] with { End = end };
            }
            else
            {
                runs.Add(new Stretch(start, end));
            }
        }

        return isClipped ? runs : [];
    }
}
