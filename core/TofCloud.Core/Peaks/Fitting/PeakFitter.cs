using System.Runtime.InteropServices;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Fitting;

/// <summary>Fits all lines of a trace: overlapping ones together, and each group with the tails of the others taken away.</summary>
/// <param name="residual">The baseline-corrected trace. Every line that is added is subtracted from it.</param>
internal sealed class PeakFitter(Series residual, Series precision, LineModel model, FitMethod method, GroupFit fit)
{
    private const float ReachWidths = 2f;
    private const float WidthSpread = 0.2f;
    private const float OverlapWidths = 1.6f;

    // Tracy et al. 2008 fit one fixed width, within half a width of the apex. The window's taper takes up the rest.
    private const float SlidingReachWidths = 0.68f;
    private const float SlidingWidthSpread = 1e-3f;

    // Lines closer than this are one peak that the shape does not quite describe.
    private const float ClosestWidths = 0.55f;
    private const float FarthestDriftWidths = 1;

    private List<Line> lines = [];

    /// <summary>In rising order of place.</summary>
    public ReadOnlySpan<Line> Lines => CollectionsMarshal.AsSpan(lines);

    public Series Residual => residual;

    /// <param name="added">In rising order of place.</param>
    public void Add(List<Line> added)
    {
        List<Line> merged = new(lines.Count + added.Count);
        int next = 0;
        foreach (Line line in added)
        {
            for (; next < lines.Count && lines[next].Point < line.Point; next++)
            {
                merged.Add(lines[next]);
            }

            Draw(line, -1);
            merged.Add(line);
        }

        merged.AddRange(Lines[next..]);
        lines = merged;
    }

    /// <summary>Fits every group that has not settled, or whose neighbours have not.</summary>
    public void Sweep(int steps)
    {
        Span<Line> all = CollectionsMarshal.AsSpan(lines);
        bool hasPreviousMoved = false;
        for (int start = 0, end; start < all.Length; start = end)
        {
            end = EndOfGroup(all, start);
            Span<Line> group = all[start..end];
            bool hasMoved = false;
            foreach (ref Line line in group)
            {
                hasMoved |= !line.IsSettled;
            }

            if (hasMoved
                || (hasPreviousMoved && AreNear(all[start - 1], all[start]))
                || (end < all.Length && !all[end].IsSettled && AreNear(all[end - 1], all[end])))
            {
                Fit(group, steps);
            }

            hasPreviousMoved = hasMoved;
        }
    }

    /// <summary>Drops the lines that are too weak, have strayed, or have run into a taller one. True if there were any.</summary>
    public bool Prune(Func<Line, bool> isSignificant)
    {
        Span<Line> all = CollectionsMarshal.AsSpan(lines);
        int kept = 0;
        bool isAfterDropped = false;
        foreach (Line line in all)
        {
            Line candidate = line;
            bool isDropped = HasStrayed(line) || float.IsInfinity(line.ApexVariance) || !isSignificant(line);
            while (!isDropped && kept > 0 && AreOne(all[kept - 1], line))
            {
                isDropped = line.Height <= all[kept - 1].Height;
                if (!isDropped)
                {
                    Draw(all[--kept], 1);
                    isAfterDropped = true;
                }
            }

            if (isDropped)
            {
                Draw(line, 1);
                if (kept > 0 && AreNear(all[kept - 1], line))
                {
                    all[kept - 1].IsSettled = false;
                }
            }
            else
            {
                candidate.IsSettled &= !isAfterDropped;
                all[kept++] = candidate;
            }

            isAfterDropped = isDropped;
        }

        lines.RemoveRange(kept, all.Length - kept);
        return kept < all.Length;
    }

    private bool HasStrayed(in Line line) =>
        Math.Abs(line.Shift) > FarthestDriftWidths * Math.Max(line.Width, model.Shape.Width)
        || line.Point < 0 || line.Point > residual.Length - 1;

    private bool AreOne(in Line first, in Line second) =>
        first.DistanceTo(second) < ClosestWidths * Math.Max(model.Shape.Width, 0.5f * (second.Width + first.Width));

    private bool AreNear(in Line first, in Line second) =>
        first.DistanceTo(second) - model.EchoAt(first.Origin).DelayPoints < ReachWidths * (first.Width + second.Width);

    // A chain that is too long for one fit is cut at its widest gap.
    private int EndOfGroup(Span<Line> all, int start)
    {
        int cut = start + 1;
        float widest = float.NegativeInfinity, delay = model.EchoAt(all[start].Origin).DelayPoints;
        for (int end = start + 1; end <= start + GroupFit.MaxLines; end++)
        {
            float gap = end < all.Length
                ? 2 * (all[end - 1].DistanceTo(all[end]) - delay) / (all[end - 1].Width + all[end].Width)
                : float.PositiveInfinity;
            if (gap > OverlapWidths)
            {
                return end;
            }

            (cut, widest) = gap > widest ? (end, gap) : (cut, widest);
        }

        return cut;
    }

    private void Fit(Span<Line> group, int steps)
    {
        int weakest = 0;
        for (int k = 0; k < group.Length; k++)
        {
            Draw(group[k], 1);
            weakest = group[k].Height < group[weakest].Height ? k : weakest;
        }

        if (!fit.Run(residual, precision, group, RulesAt(group[0].Origin), steps))
        {
            group[weakest].ApexVariance = float.PositiveInfinity;
        }

        foreach (ref Line line in group)
        {
            Draw(line, -1);
        }
    }

    private FitRules RulesAt(int point) => method == FitMethod.Joint
        ? new FitRules(model.Shape.At(point), ReachWidths, model.Shape.Width, WidthSpread) { Echo = model.EchoAt(point) }
        : new FitRules(model.Shape.At(point), SlidingReachWidths, model.Shape.Width, SlidingWidthSpread)
        {
            Echo = model.EchoAt(point),
            IsBackgroundZero = true,
        };

    private void Draw(in Line line, float factor)
    {
        LineShape shape = model.Shape.At(line.Origin);
        Echo echo = model.EchoAt(line.Origin);
        LineDrawing.Add(residual, line, shape, factor * (1 - echo.Share));
        if (echo.Share > 0)
        {
            LineDrawing.Add(residual, line with { Shift = line.Shift + echo.DelayPoints }, shape, factor * echo.Share);
        }
    }
}
