using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Filters;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Detection;

/// <summary>A filter's output and the standard deviation of its noise at each point.</summary>
internal readonly record struct Filtered(PeakFilter Filter, Series Output, Series Noise);

/// <summary>Proposes lines for the fit: the sharp filter separates strong neighbours, and the sensitive one adds the weak peaks.</summary>
internal static class PeakDetector
{
    // Two maxima are two peaks only if the output dips between them by this many standard deviations.
    private const float DipSigmas = 4f;
    private const float SameLineWidths = 0.75f;
    private const float SharpExtra = 1.2f;

    /// <returns>In rising order of place.</returns>
    public static List<Line> Detect(Filtered sensitive, Filtered sharp, float width, float minimumSnr)
    {
        List<Line> strong = Maxima(sharp, width, minimumSnr * SharpExtra);
        List<Line> lines = new(strong.Count * 2);
        int next = 0;
        foreach (Line line in Maxima(sensitive, width, minimumSnr))
        {
            for (; next < strong.Count && strong[next].Point < line.Point; next++)
            {
                lines.Add(strong[next]);
            }

            bool isKnown = (next > 0 && strong[next - 1].DistanceTo(line) < SameLineWidths * width)
                || (next < strong.Count && line.DistanceTo(strong[next]) < SameLineWidths * width);
            if (!isKnown)
            {
                lines.Add(line);
            }
        }

        lines.AddRange(strong[next..]);
        return lines;
    }

    public static List<Line> Maxima(Filtered filtered, float width, float minimumSnr)
    {
        (PeakFilter filter, Series output, Series noise) = filtered;
        List<int> maxima = new(256);
        Correlation.FindMaxima(output, noise, minimumSnr, maxima);
        List<Line> lines = new(maxima.Count);
        float gain = filter.Gain(width);
        int previous = -1;
        foreach (int at in maxima)
        {
            if (at < width || at >= output.Length - width)
            {
                continue;
            }

            if (previous >= 0 && !DipsBetween(output, previous, at, DipSigmas * noise[at]))
            {
                if (output[at] <= output[previous])
                {
                    continue;
                }

                lines.RemoveAt(lines.Count - 1);
            }

            lines.Add(new Line(Correlation.ApexNear(output, at), output[at] / gain, width));
            previous = at;
        }

        return lines;
    }

    private static bool DipsBetween(Series output, int first, int second, float depth)
    {
        float level = Math.Max(0, Math.Min(output[first], output[second]) - depth);
        for (int i = first + 1; i < second; i++)
        {
            if (output[i] <= level)
            {
                return true;
            }
        }

        return false;
    }
}
