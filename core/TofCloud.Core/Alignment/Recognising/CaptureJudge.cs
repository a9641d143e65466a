using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment.Recognising;

/// <summary>
/// The likelihood ratio of a trial line: either each peak has a fair chance to lie on one of the target's, or all fall at random.
/// </summary>
internal readonly struct CaptureJudge
{
    /// <summary>The chance that a strong peak of one spectrum is also strong in a related one.</summary>
    private const double ChanceShared = 0.5;
    private const double Sharpness = 1 / (2 * Signature.SpreadInWidths * Signature.SpreadInWidths);
    private const double MatchWidths = 0.5;

    /// <summary>Good peaks agree this many times better than the search assumes, which counts where they are broad and dense.</summary>
    private const double Focus = 2.5;
    private static readonly double LogFocus = Math.Log(Focus);

    /// <summary>
    /// The same ion tends to have a like rank. That is weak evidence, but it decides between the steps of a polymer, and between
    /// peaks and their adducts. By chance 46 % of ranks are this close, so the two likelihood ratios average 1.
    /// </summary>
    private const double LikeRankShare = 0.25;
    private static readonly double LikeRank = Math.Log(1.5), UnlikeRank = Math.Log(0.57);

    private readonly Signature source, target;
    private readonly bool isFree;
    private readonly double hit, miss, likeRanks;

    public CaptureJudge(Signature source, Signature target, bool isFree)
    {
        (this.source, this.target, this.isFree) = (source, target, isFree);
        double chance = ChanceShared * Math.Min(1, (double)target.Count / source.Count);
        likeRanks = LikeRankShare * Math.Max(source.Count, target.Count);
        (hit, miss) = (Math.Log(chance), Math.Log(1 - chance));
    }

    /// <summary>Weighs a line, or returns <see cref="Capture.None"/> once it cannot beat <paramref name="toBeat"/>.</summary>
    public Capture Weigh(double offset, double scale, double toBeat, bool isSharp = false)
    {
        double sharpness = isSharp ? Focus * Focus * Sharpness : Sharpness, perHit = isSharp ? hit + LogFocus : hit;
        double[] from = source.Flights, to = target.Flights, widths = target.Widths, surprises = target.Surprises;
        double low = to[0] - widths[0], high = to[^1] + widths[^1];

        // A sharp look pays for being a second look, and for placing each end of the line more finely.
        double evidence = isSharp ? -3 * LogFocus : 0;
        int nearest = 0, firstMatch = -1, lastMatch = -1, matches = 0, overlap = 0;
        for (int i = 0; i < from.Length; i++)
        {
            double place = offset + (scale * from[i]);
            if (place < low || place > high)
            {
                continue;
            }

            overlap++;
            nearest = Rising.Nearest(to, place, nearest);
            double distance = place - to[nearest];
            if (Math.Abs(distance) < MatchWidths * widths[nearest] && nearest != lastMatch)
            {
                distance /= widths[nearest];
                double rank = Math.Abs(source.Ranks[i] - target.Ranks[nearest]) <= likeRanks ? LikeRank : UnlikeRank;
                evidence += Math.Max(miss, perHit + rank + surprises[nearest] - (sharpness * distance * distance));
                firstMatch = matches++ == 0 ? nearest : firstMatch;
                lastMatch = nearest;
            }
            else
            {
                evidence += miss;
            }
        }

        if (matches < Signature.MinSize || evidence <= toBeat)
        {
            return Capture.None;
        }

        evidence -= Price(firstMatch, offset, scale) + Price(lastMatch, offset, scale);
        int covered = Rising.Nearest(to, offset + (scale * from[^1]), 0) - Rising.Nearest(to, offset + (scale * from[0]), 0) + 1;

        // Left free, a line can lay the singly charged half of one spectrum on the doubly charged half of another, and match all of it.
        int possible = isFree ? Math.Min(from.Length, to.Length) : Math.Min(overlap, covered);
        return new Capture(offset, scale, evidence, (double)matches / possible);
    }

    /// <summary>A line through two peaks carries their errors; one through all that it matched does better.</summary>
    public Capture Polish(Capture capture)
    {
        double[] from = source.Flights, to = target.Flights;
        double centre = (from[0] + from[^1]) / 2, halfSpan = (from[^1] - from[0]) / 2;
        var equations = default(CubicEquations);
        int nearest = 0;
        foreach (double own in from)
        {
            double place = capture.Offset + (capture.Scale * own);
            nearest = Rising.Nearest(to, place, nearest);
            double width = target.Widths[nearest], distance = (place - to[nearest]) / (MatchWidths * width);
            double closeness = Math.Max(0, 1 - (distance * distance));
            equations.Add((own - centre) / halfSpan, to[nearest], closeness * closeness / (width * width));
        }

        Polynomial line = equations.Solve(1).Fit;
        double scale = line.C1 / halfSpan;
        foreach (bool isSharp in (ReadOnlySpan<bool>)[false, true])
        {
            Capture polished = scale > 0 ? Weigh(line.C0 - (scale * centre), scale, capture.Evidence, isSharp) : Capture.None;
            capture = polished.Evidence > capture.Evidence ? polished : capture;
        }

        return capture;
    }

    /// <summary>
    /// The log of the number of distinct places that one end of the line could have had as plausibly. A large correction so needs
    /// more evidence than a small one, with no tolerance to set.
    /// </summary>
    private double Price(int end, double offset, double scale)
    {
        double place = target.Flights[end];
        double freedom = isFree ? target.Flights[^1] - target.Flights[0] : Math.Abs(place - ((place - offset) / scale));
        return Math.Log(1 + (4 * freedom / (Signature.SpreadInWidths * target.Widths[end])));
    }
}
