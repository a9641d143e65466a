using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Peaks.Fitting;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Learning;

/// <summary>
/// Learns the line shape from the anchors, by one fit in which they share the shape and keep their own height, place, width
/// and background. The shape varies continuously, so replicates cannot fall on different sides of a choice.
/// </summary>
internal static class ShapeLearner
{
    private const int Rounds = 3;
    private const int MostAnchors = 32;
    private const float ShapeReachWidths = 2.5f;

    // An anchor whose width is further than this factor from the law is a spike or a cluster.
    private const float WidthAgreement = 1.6f;

    // A weak prior draws the shape towards a Gaussian.
    private const double SkewSpread = 0.2;
    private const double TailSpread = 0.5;

    // No anchor counts as fitting better than this share of its height, so that the tallest does not decide alone.
    private const float MisfitFloor = 0.01f;

    // How the skew may change from one knot to the next, and how much it differs between lines.
    private const float SkewSlope = 0.1f;
    private const float SkewBend = 0.04f;
    private const float SkewScatter = 0.05f;

    /// <param name="isShapeFree">False to keep the shape of <paramref name="model"/>, and learn only the width and the split.</param>
    public static LineModel Learn(ConditionedTrace trace, List<Anchor> anchors, LineModel model, bool isShapeFree, GroupFit fit)
    {
        Line[] lines = Choose(anchors, model);
        List<Observation> skews = new(lines.Length);
        const int Columns = GroupFit.SharedUnknowns + 1;
        double[] information = new double[GroupFit.SharedUnknowns * Columns];
        for (int round = 0; round < Rounds && lines.Length > 0; round++)
        {
            Array.Clear(information);
            int shared = model.Split.Share > 0 ? GroupFit.SharedUnknowns : GroupFit.ShapeUnknowns;
            skews.Clear();
            foreach (ref Line line in lines.AsSpan())
            {
                var rules = new FitRules(model.Shape.At(line.Origin), ShapeReachWidths, model.Shape.Width, WidthSpread: 1)
                {
                    Echo = model.EchoAt(line.Origin),
                };
                int own = fit.Linearise(trace.Signal, trace.Precision, new ReadOnlySpan<Line>(in line), rules, shared);
                if (!fit.Equations.Sweep(own))
                {
                    continue;
                }

                // An anchor with a neighbour or a shoulder fits badly, and counts for less.
                float floor = MisfitFloor * line.Height * trace.Precision[line.Origin];
                float weight = 1 / (Math.Max(1, fit.Equations.Misfit / Math.Max(1, fit.Points - own)) + (floor * floor));
                for (int row = 0; row < shared; row++)
                {
                    information[(row * Columns) + Columns - 1] += weight * fit.Equations.Solution(own + row);
                    for (int column = 0; column < shared; column++)
                    {
                        information[(row * Columns) + column] += weight * fit.Equations[own + row, own + column];
                    }
                }

                if (fit.Equations[own, own] is > 0 and float skewInformation)
                {
                    float skew = fit.Equations.Solution(own) / skewInformation;
                    float sigma = float.Hypot(SkewScatter, 1 / MathF.Sqrt(weight * skewInformation));
                    skews.Add(new Observation((float)line.Origin / model.Shape.Points, skew, sigma));
                }

                fit.Advance(new Span<Line>(ref line), rules);
            }

            model = Step(model, information, isShapeFree);
        }

        ShapeLaw law = model.Shape;
        if (isShapeFree && lines.Length > 0)
        {
            LineShape shape = SimplestShape.Near(law.At(0), information, Columns).Shape;
            law = new ShapeLaw(SkewTrend(shape.Skew, skews), shape.RisingTail, shape.FallingTail, law.Width, law.Points);
        }

        float width = lines.Length > 0 ? Robust.Median(Array.ConvertAll(lines, line => line.Width)) : law.Width;
        return model with { Shape = law with { Width = Math.Clamp(width, law.Width / WidthAgreement, law.Width * WidthAgreement) } };
    }

    // The skew varies about its mean only as far as the anchors' excesses over it are more than chance.
    private static Trend SkewTrend(float mean, List<Observation> excesses)
    {
        if (excesses.Count < WidthCurve.FewestAnchors)
        {
            return Trend.Constant(mean);
        }

        Trend trend = Trend.Fit([.. excesses], SkewSlope, SkewBend, 2, 2);
        float weights = excesses.Sum(e => 1 / (e.Sigma * e.Sigma));
        float centre = excesses.Sum(e => trend.At(e.Position) / (e.Sigma * e.Sigma)) / weights;
        float kept = SimplestShape.KeptShare(excesses.Sum(e => MathF.Pow((trend.At(e.Position) - centre) / e.Sigma, 2)));
        return new Trend(Array.ConvertAll(trend.Knots, knot => mean + (kept * (knot - centre))));
    }

    private static Line[] Choose(List<Anchor> anchors, LineModel model)
    {
        float weakest = anchors.Count > MostAnchors
            ? Robust.Quantile([.. anchors.ConvertAll(anchor => anchor.Snr)], 1 - ((float)MostAnchors / anchors.Count))
            : 0;
        List<Line> lines = new(MostAnchors);
        foreach (Anchor anchor in anchors.FindAll(anchor => anchor.Snr >= weakest))
        {
            double point = Math.Clamp(model.Bins.PointAt(anchor.Sample), 0, model.Shape.Points - 1);
            float width = anchor.Width / (float)model.Bins.BinAt(point);
            if (width * WidthAgreement > model.Shape.Width && width < model.Shape.Width * WidthAgreement)
            {
                lines.Add(new Line(point, anchor.Height, width));
            }
        }

        return [.. lines];
    }

    // Coordinate descent, because every unknown is bounded. They are skew, the two tails, the share and the relative change of delay.
    private static LineModel Step(LineModel model, double[] information, bool isShapeFree)
    {
        const int Sweeps = 24, Unknowns = GroupFit.SharedUnknowns;
        (ShapeLaw law, Split split, _) = model;
        ReadOnlySpan<double> start = [law.Skew.At(0), law.RisingTail, law.FallingTail, split.Share, 0];
        ReadOnlySpan<double> lowest = [-ShapeLaw.LargestSkew, 0, 0, 0.05, -0.2], highest = [ShapeLaw.LargestSkew, 1, 1, 0.95, 0.2];
        ReadOnlySpan<double> priors = [1 / (SkewSpread * SkewSpread), 1 / (TailSpread * TailSpread), 1 / (TailSpread * TailSpread), 1, 1];
        Span<double> values = [.. start];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int k = isShapeFree ? 0 : GroupFit.ShapeUnknowns; k < (split.Share > 0 ? Unknowns : GroupFit.ShapeUnknowns); k++)
            {
                ReadOnlySpan<double> row = information.AsSpan(k * (Unknowns + 1), Unknowns + 1);
                double gradient = row[Unknowns] - (priors[k] * values[k]);
                for (int other = 0; other < Unknowns; other++)
                {
                    gradient -= row[other] * (values[other] - start[other]);
                }

                values[k] = Math.Clamp(values[k] + (gradient / (Math.Max(row[k], 0) + priors[k])), lowest[k], highest[k]);
            }
        }

        var shape = new LineShape((float)values[0], (float)values[1], (float)values[2]);
        var learned = new Split(split.DelaySamples * (float)(1 + values[4]), (float)values[3]);
        return model with { Shape = ShapeLaw.Fixed(shape, law.Width, law.Points), Split = learned };
    }
}
