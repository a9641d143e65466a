using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Filters;
using TofCloud.Core.Peaks.Fitting;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Learning;

/// <summary>Two lines of about one width, fitted at an anchor. The anchor may be either of them, or both together.</summary>
/// <param name="First">The place of the earlier line, with the mean width and the summed height.</param>
/// <param name="Split">The delay and the share of the later one.</param>
internal readonly record struct Doublet(Anchor First, Split Split)
{
    /// <summary>How far from an anchor its partner is sought, in its own widths.</summary>
    public const float PartnerWidths = 4.5f;

    private const float PointsPerWidth = 10;
    private const float SmallestShare = 0.17f;

    // Closer lines than this are a way to describe a skewed peak.
    private const float ShortestDelayWidths = 0.75f;

    // A pair that spans less of the anchor than this is noise on its top.
    private const float SmallestSpan = 0.8f;
    private const int Steps = 8;

    private static readonly LineShape Neutral = new(0, 0.3f, 0.3f);

    /// <summary>Looks for a doublet, which is concave in two places. A skewed or tailing peak is concave in only one.</summary>
    public static Doublet? Discover(Series samples, Anchor anchor, GroupFit fit, ScratchBuffers scratch)
    {
        using ScratchBuffers.ShortLoan loan = scratch.Briefly();
        var patch = new Patch(samples, anchor, scratch);
        float width = anchor.Width / patch.Step;
        var filter = new PeakFilter(Math.Max(0.8f, width / 6), Math.Max(1.4f, width / 3.5f));
        Series concavity = Correlation.Apply(patch.Values, filter.Kernel, scratch);
        int main = HighestMaximum(concavity, concavity.Length / 2, 0.6f * width, -1);
        int partner = HighestMaximum(concavity, main, PartnerWidths * width, main);
        if (main < 0 || partner < 0 || concavity[partner] < SmallestShare * concavity[main])
        {
            return null;
        }

        float partWidth = Math.Min(width, 0.8f * Math.Abs(partner - main));
        return Fit(patch, anchor, [Part(Math.Min(main, partner)), Part(Math.Max(main, partner))], fit, scratch);

        Line Part(int at) => new(Correlation.ApexNear(concavity, at), concavity[at] / filter.Gain(partWidth), partWidth);
    }

    /// <summary>Fits a doublet at another anchor, starting from this one. That succeeds on peaks too weak to show two crests.</summary>
    public Doublet? Repeat(Series samples, Anchor anchor, GroupFit fit, ScratchBuffers scratch)
    {
        using ScratchBuffers.ShortLoan loan = scratch.Briefly();
        var patch = new Patch(samples, anchor, scratch);
        float delay = Split.DelaySamples / patch.Step;
        float width = First.Width / patch.Step;
        float centre = (anchor.Sample - patch.First) / patch.Step;
        if (delay > PartnerWidths * anchor.Width / patch.Step || width < 2)
        {
            return null;
        }

        float Level(float at) => Robust.MedianOf(patch.Values.Slice((int)at - 1, 4));
        float first = anchor.Width > First.Width + (0.5f * Split.DelaySamples) ? centre - (Split.Share * delay)
            : Level(centre + delay) > Level(centre - delay) ? centre
            : centre - delay;
        return Fit(patch, anchor, [new Line(first, anchor.Height, width), new Line(first + delay, anchor.Height, width)], fit, scratch);
    }

    private static Doublet? Fit(Patch patch, Anchor anchor, Span<Line> parts, GroupFit fit, ScratchBuffers scratch)
    {
        Series precision = scratch.Rent(patch.Values.Length);
        precision.Values.Fill(anchor.Snr / anchor.Height);
        if (!fit.Run(patch.Values, precision, parts, new FitRules(Neutral, 1.5f, parts[0].Width, 0.2f), Steps))
        {
            return null;
        }

        float height = parts[0].Height + parts[1].Height, share = parts[1].Height / height;
        float delay = parts[0].DistanceTo(parts[1]) * patch.Step;
        float width = Arithmetic.Lerp(parts[0].Width, parts[1].Width, share) * patch.Step;
        var first = new Anchor((float)(patch.First + ((parts[0].Point + 0.5) * patch.Step) - 0.5), width, height, anchor.Snr);
        bool isPair = delay > ShortestDelayWidths * width && delay + width > SmallestSpan * anchor.Width;
        return isPair && Math.Min(share, 1 - share) > SmallestShare ? new Doublet(first, new Split(delay, share)) : null;
    }

    private static int HighestMaximum(Series values, int centre, float reach, int except)
    {
        int best = -1;
        for (int i = Math.Max(1, centre - (int)reach); i <= Math.Min(values.Length - 2, centre + (int)reach); i++)
        {
            if (i != except && values[i] > values[i - 1] && values[i] >= values[i + 1] && values[i] > (best < 0 ? 0 : values[best]))
            {
                best = i;
            }
        }

        return best;
    }

    // The samples around an anchor, averaged in whole steps to about ten points per width.
    private readonly struct Patch
    {
        public Patch(Series samples, Anchor anchor, ScratchBuffers scratch)
        {
            Step = Math.Max(1, (int)MathF.Round(anchor.Width / PointsPerWidth));
            int reach = (int)((PartnerWidths + 2) * anchor.Width / Step);
            First = (int)anchor.Sample - (reach * Step);
            Values = scratch.Rent((2 * reach) + 1);
            for (int i = 0; i < Values.Length; i++)
            {
                float sum = 0;
                for (int k = 0; k < Step; k++)
                {
                    sum += samples[Math.Clamp(First + (i * Step) + k, 0, samples.Length - 1)];
                }

                Values[i] = sum / Step;
            }

            Values.HoldEnds();
        }

        public Series Values { get; }

        public int First { get; }

        public int Step { get; }
    }
}
