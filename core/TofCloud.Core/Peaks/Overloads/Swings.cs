using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Grids;

namespace TofCloud.Core.Peaks.Overloads;

/// <summary>The troughs and crests with which ringing starts.</summary>
internal static class Swings
{
    private const int Fewest = 7;
    private const int Most = 13;
    private const int MostRestarts = 2;

    // The trace has turned when it has come back by this share of the last swing, and by more than the noise.
    private const float TurnShare = 0.25f;
    private const float TurnSigmas = 7;
    private const int NoiseSamples = 512;

    // From one swing to the next, ringing changes its length and its size by less than these factors.
    private const float LengthChange = 1.45f;
    private const float SizeGrowth = 1.2f;
    private const float SizeLoss = 0.45f;

    /// <summary>The samples of the first turning points, a trough first; null unless they are those of a decaying oscillation.</summary>
    public static List<int>? Find(Record record, Stretch stretch)
    {
        Series samples = record.Samples;
        float roughness = Roughness(samples.Slice(stretch.Start, Math.Min(stretch.Length, NoiseSamples)));
        float noiseTurn = TurnSigmas * Math.Max(record.Count / 2, roughness);
        List<int> turns = [];
        int extreme = stretch.Start, restarts = 0;
        float turn = noiseTurn, sign = -1;
        for (int i = stretch.Start; i < stretch.End && turns.Count < Most; i++)
        {
            float advance = sign * (samples[i] - samples[extreme]);
            if (advance > 0)
            {
                extreme = i;
            }
            else if (-advance > turn)
            {
                if (turns.Count >= 2 && !Continues(samples, turns[^2], turns[^1], extreme))
                {
                    if (turns.Count > 3 || ++restarts > MostRestarts)
                    {
                        break;
                    }

                    // The tail of the overload has spoiled the first swing.
                    turns.RemoveRange(0, 2);
                }

                turn = turns.Count > 1 ? Math.Max(noiseTurn, TurnShare * Math.Abs(samples[extreme] - samples[turns[^1]])) : turn;
                turns.Add(extreme);
                (extreme, sign) = (i, -sign);
            }
        }

        return turns.Count >= Fewest && ClosesFromBothSides(samples, turns) ? turns : null;
    }

    private static bool Continues(Series samples, int first, int second, int third)
    {
        float length = (third - second + 1f) / (second - first + 1f);
        float size = Math.Abs((samples[third] - samples[second]) / (samples[second] - samples[first]));
        return length is < LengthChange and > 1 / LengthChange && size is < SizeGrowth and > SizeLoss;
    }

    // The peaks of a polymer are as regular and may also fade, but the valleys between them do not rise.
    private static bool ClosesFromBothSides(Series samples, List<int> turns)
    {
        int lastTrough = (turns.Count - 2) & ~1;

        // The tail of the overload may lift the first trough.
        float rise = samples[turns[lastTrough]] - Math.Min(samples[turns[0]], samples[turns[2]]);
        float fall = samples[turns[1]] - samples[turns[lastTrough + 1]];
        return rise > 0.15f * fall && fall > 0.05f * (samples[turns[1]] - samples[turns[0]]);
    }

    // The standard deviation of white noise, from second differences, which slow swings hardly raise.
    private static float Roughness(ReadOnlySpan<float> samples)
    {
        float[] bends = new float[Math.Max(1, samples.Length - 2)];
        for (int i = 2; i < samples.Length; i++)
        {
            bends[i - 2] = Math.Abs(samples[i] - (2 * samples[i - 1]) + samples[i - 2]);
        }

        return (float)Robust.SigmaPerMad * Robust.Median(bends) / MathF.Sqrt(6);
    }
}
