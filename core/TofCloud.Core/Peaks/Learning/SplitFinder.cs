using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Fitting;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Learning;

/// <summary>
/// Recognises a spectrum split by trigger jitter: its strongest peaks are all doublets with one delay and one ratio. An adduct
/// lies a constant mass from its parent, which is a shorter time at a higher mass, and its ratio varies.
/// </summary>
internal static class SplitFinder
{
    private const int MostExamined = 12;
    private const int FewestDoublets = 3;
    private const float ClearSnr = 15;

    // Noise can make a doublet of any peak below this.
    private const float FaintSnr = 8;

    // The search ends when this many of the strongest peaks show no doublet, which is soon for a sound spectrum.
    private const int MostSinglets = 4;
    private const float AgreeingShare = 0.6f;
    private const float DelayTolerance = 0.17f;
    private const float ShareTolerance = 0.14f;

    // A peak that is wider than this many delays cannot show the split, and is no evidence against it.
    private const float WidestShowingDelays = 2.7f;

    // One weak peak can pass for a close doublet, but not most of them for one this clear.
    private const float ShortestDelayWidths = 0.87f;

    // Over a narrower range of mass, a constant time and a constant mass look the same.
    private const double NarrowestMassRatio = 1.3;

    /// <summary>The doublets among the strongest anchors.</summary>
    public static List<Doublet> FindDoublets(Record record, List<Anchor> anchors, GroupFit fit, ScratchBuffers scratch)
    {
        List<Doublet> doublets = [];
        int singlets = 0;
        foreach (Anchor anchor in Distinct(anchors).Take(MostExamined))
        {
            if (Doublet.Discover(record.Samples, anchor, fit, scratch) is { } doublet)
            {
                doublets.Add(doublet);
            }
            else if (++singlets == MostSinglets)
            {
                break;
            }
        }

        return doublets;
    }

    /// <summary>
    /// The anchors, with each that is clearly two lines replaced by one of them, so that the width is learned from lines.
    /// </summary>
    public static List<Anchor> Separate(List<Anchor> anchors, List<Doublet> doublets)
    {
        List<Anchor> separated = [.. anchors];
        foreach ((Anchor first, Split split) in doublets)
        {
            int index = separated.FindIndex(anchor =>
                anchor.Sample > first.Sample && anchor.Sample < first.Sample + split.DelaySamples && anchor.Width > split.DelaySamples);
            if (index >= 0 && first.Snr > ClearSnr && split.DelaySamples > ShortestDelayWidths * first.Width)
            {
                separated[index] = first with { Height = first.Height * (1 - split.Share) };
            }
        }

        separated.Sort(static (a, b) => a.Sample.CompareTo(b.Sample));
        return separated;
    }

    /// <summary>The split, and the anchors with the widths that they would have without it; null for a sound spectrum.</summary>
    public static (Split Split, List<Anchor> Anchors)? Confirm(
        List<Doublet> doublets, Record record, GaplessGrid grid, List<Anchor> anchors, GroupFit fit, ScratchBuffers scratch)
    {
        List<Doublet> agreeing = LargestAgreement(doublets);
        if (agreeing.Count < 2)
        {
            return null;
        }

        Doublet typical = Typical(agreeing);
        float widestShowing = WidestShowingDelays * typical.Split.DelaySamples;
        List<Anchor> tested = [.. Distinct(anchors).Where(anchor => anchor.Width <= widestShowing)];
        doublets = [.. tested.Select(anchor => typical.Repeat(record.Samples, anchor, fit, scratch)).OfType<Doublet>()];
        agreeing = LargestAgreement(doublets);
        if (agreeing.Count < Math.Max(FewestDoublets, AgreeingShare * tested.Count)
            || IsConstantMass(agreeing, doublets, grid) || IsSeries(agreeing, record.Samples)
            || Typical(agreeing).Split.DelaySamples < ShortestDelayWidths * Typical(agreeing).First.Width)
        {
            return null;
        }

        if (agreeing.TrueForAll(doublet => doublet.First.Snr < FaintSnr))
        {
            return null;
        }

        float last = agreeing.Max(doublet => doublet.First.Sample);
        IEnumerable<Anchor> broad = anchors.Where(anchor => anchor.Width > 2 * widestShowing && anchor.Sample > last);
        return (Typical(agreeing).Split, [.. agreeing.Select(doublet => doublet.First).Concat(broad).OrderBy(anchor => anchor.Sample)]);
    }

    // From the strongest down, without those that may be the other half of one before.
    private static IEnumerable<Anchor> Distinct(List<Anchor> anchors)
    {
        List<Anchor> strongest = [.. anchors], given = [];
        strongest.Sort(static (a, b) => a.Snr != b.Snr ? b.Snr.CompareTo(a.Snr) : a.Sample.CompareTo(b.Sample));
        foreach (Anchor anchor in strongest)
        {
            bool IsPartner(Anchor other) =>
                Math.Abs(other.Sample - anchor.Sample) < Doublet.PartnerWidths * Math.Min(other.Width, anchor.Width);
            if (!given.Exists(IsPartner))
            {
                given.Add(anchor);
                yield return anchor;
            }
        }
    }

    private static List<Doublet> LargestAgreement(List<Doublet> doublets)
    {
        List<Doublet> largest = [];
        foreach ((_, (float delay, float share)) in doublets)
        {
            List<Doublet> alike = doublets.FindAll(other => Math.Abs(other.Split.DelaySamples - delay) < DelayTolerance * delay
                && Math.Abs(other.Split.Share - share) < ShareTolerance);
            largest = alike.Count > largest.Count ? alike : largest;
        }

        return largest;
    }

    private static Doublet Typical(List<Doublet> doublets)
    {
        float Median(Func<Doublet, float> value) => Robust.Median([.. doublets.Select(value)]);
        var split = new Split(Median(d => d.Split.DelaySamples), Median(d => d.Split.Share));
        return new Doublet(doublets[0].First with { Width = Median(d => d.First.Width) }, split);
    }

    // Any two neighbours of a polymer make a doublet, but its lines go on at the same distance.
    private static bool IsSeries(List<Doublet> doublets, Series samples)
    {
        int continued = 0;
        foreach ((Anchor first, Split split) in doublets)
        {
            float At(float delays) =>
                samples[Math.Clamp((int)MathF.Round(first.Sample + (delays * split.DelaySamples)), 0, samples.Length - 1)];
            float Crest(float delays) => At(delays) - (0.5f * (At(delays - 0.5f) + At(delays + 0.5f)));
            continued += Math.Min(Crest(-1), Crest(2)) > 0.5f * Math.Max(0, Math.Min(Crest(0), Crest(1))) ? 1 : 0;
        }

        return 2 * continued > doublets.Count;
    }

    private static bool IsConstantMass(List<Doublet> agreeing, List<Doublet> all, GaplessGrid grid)
    {
        double Mass(double sample) => grid.HasMz ? grid.MzOrNsAt(sample) : Math.Pow(grid.MzOrNsAt(sample), 2);
        double Spread(Func<Doublet, double> value)
        {
            float[] logs = [.. all.Select(doublet => (float)Math.Log(value(doublet)))];
            float median = Robust.Median(logs);
            return logs.Sum(log => Math.Min(Math.Abs(log - median), DelayTolerance));
        }

        return agreeing.Max(d => Mass(d.First.Sample)) < NarrowestMassRatio * agreeing.Min(d => Mass(d.First.Sample))
            || !(Spread(d => d.Split.DelaySamples) < Spread(d => Mass(d.First.Sample + d.Split.DelaySamples) - Mass(d.First.Sample)));
    }
}
