using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Fitting;

/// <summary>How a group of lines is fitted.</summary>
/// <param name="ReachWidths">How far the window extends beyond the outer lines.</param>
/// <param name="ExpectedWidth">The width that a weak line is drawn towards, in points.</param>
/// <param name="WidthSpread">The standard deviation of the logarithm of a line's width about that.</param>
internal readonly record struct FitRules(LineShape Shape, float ReachWidths, float ExpectedWidth, float WidthSpread)
{
    public Echo Echo { get; init; }

    /// <summary>Whether to trust the baseline, and fit no local background.</summary>
    public bool IsBackgroundZero { get; init; }
}

/// <summary>
/// The maximum-likelihood fit of height, place and width to a few neighbouring lines on a local straight background
/// (Tracy et al. 2008, step 1), by Gauss-Newton steps.
/// </summary>
internal sealed class GroupFit(ScratchBuffers scratch)
{
    public const int MaxLines = 4;

    /// <summary>Skew, rising tail and falling tail.</summary>
    public const int ShapeUnknowns = 3;

    /// <summary>Those, then the share of the echo and the relative change of its delay.</summary>
    public const int SharedUnknowns = 5;

    private const int BackgroundUnknowns = 2;
    private const int UnknownsPerLine = 3;
    private const float TaperShare = 0.4f;
    private const float LargestShiftWidths = 0.3f;
    private const float LargestWidthStep = 0.35f;
    private const float NarrowestShare = 0.4f;
    private const float WidestShare = 3;

    // A step below this share of the place's standard deviation, or of a width, ends the iteration.
    private const float SettledSigmas = 0.15f;
    private const float SettledWidths = 0.0005f;
    private const float FixedPrecision = 1e6f;

    // No real peak has quite the learned shape, so however tall a line is, the prior on its width keeps some weight.
    private const float ShapeError = 0.04f;

    public SweepEquations Equations { get; } = new(scratch);

    /// <summary>The effective number of points in the last window.</summary>
    public float Points { get; private set; }

    /// <summary>Improves the lines in place. False when the data cannot support them.</summary>
    /// <param name="data">The trace without the lines of other groups.</param>
    /// <param name="precision">The inverse standard deviation of each point; zero where it is masked.</param>
    public bool Run(Series data, Series precision, Span<Line> lines, in FitRules rules, int steps)
    {
        for (int step = 0; step < steps; step++)
        {
            int unknowns = Linearise(data, precision, lines, rules, shared: 0);
            if (!Equations.Sweep(unknowns))
            {
                return false;
            }

            if (Advance(lines, rules))
            {
                break;
            }
        }

        return true;
    }

    /// <summary>Sets up the equations for one step, and gives the number of unknowns that belong to the background and the lines.</summary>
    /// <param name="shared">For one line, <see cref="ShapeUnknowns"/> or <see cref="SharedUnknowns"/> may follow those.</param>
    public int Linearise(Series data, Series precision, ReadOnlySpan<Line> lines, in FitRules rules, int shared)
    {
        int unknowns = BackgroundUnknowns + (UnknownsPerLine * lines.Length), columns = unknowns + shared;
        (int start, int vectors) = OpenWindow(data, precision, lines, rules, columns);
        Span<Vector256<float>> residual = Equations.Column(columns, vectors);
        for (int k = 0; k < lines.Length; k++)
        {
            int first = BackgroundUnknowns + (UnknownsPerLine * k);
            AddPart(lines[k], rules, start, first, shared, residual, isEcho: false);
            if (rules.Echo.Share > 0)
            {
                AddPart(lines[k], rules, start, first, shared, residual, isEcho: true);
            }
        }

        Equations.Accumulate(columns, vectors);
        for (int k = 0; rules.IsBackgroundZero && k < BackgroundUnknowns; k++)
        {
            Equations.AddPrior(k, 0, FixedPrecision * Equations[k, k]);
        }

        for (int k = 0; k < lines.Length; k++)
        {
            int width = BackgroundUnknowns + (UnknownsPerLine * k) + 2;
            float weight = (1 + (ShapeError * ShapeError * Equations[width, width])) / (rules.WidthSpread * rules.WidthSpread);
            Equations.AddPrior(width, MathF.Log(rules.ExpectedWidth / lines[k].Width), weight);
        }

        return unknowns;
    }

    /// <summary>Takes the step that the swept equations give. True when it was too small to matter.</summary>
    public bool Advance(Span<Line> lines, in FitRules rules)
    {
        bool isSettled = true;
        for (int k = 0; k < lines.Length; k++)
        {
            ref Line line = ref lines[k];
            int first = BackgroundUnknowns + (UnknownsPerLine * k);
            float shift = Equations.Solution(first + 1);
            float variance = Equations[first + 1, first + 1];
            float growth = Math.Clamp(Equations.Solution(first + 2), -LargestWidthStep, LargestWidthStep);
            float height = Math.Max(line.Height + Equations.Solution(first), 0.2f * line.Height);
            isSettled &= shift * shift < (SettledSigmas * SettledSigmas * variance) + (SettledWidths * SettledWidths)
                && Math.Abs(growth) < 0.03f && Math.Abs(height - line.Height) < 0.05f * height;
            line.ApexVariance = variance * line.Width * line.Width;
            line.Shift += Math.Clamp(shift, -LargestShiftWidths, LargestShiftWidths) * line.Width;
            float grown = line.Width * (2 + growth) / (2 - growth);
            line.Width = Math.Clamp(grown, NarrowestShare * rules.ExpectedWidth, WidestShare * rules.ExpectedWidth);
            line.Height = height;
        }

        foreach (ref Line line in lines)
        {
            line.IsSettled = isSettled;
        }

        return isSettled;
    }

    // Writes the derivatives of a line, or adds those of its echo to them.
    private void AddPart(in Line line, in FitRules rules, int start, int first, int shared, Span<Vector256<float>> residual, bool isEcho)
    {
        LineShape shape = rules.Shape;
        Vector256<float> kept = isEcho ? Vector256<float>.AllBitsSet : Vector256<float>.Zero;
        float share = isEcho ? rules.Echo.Share : 1 - rules.Echo.Share;
        float delay = isEcho ? rules.Echo.DelayPoints : 0;
        float perWidth = 1 / line.Width;

        // The derivative by the offset is the weight itself.
        Span<Vector256<float>> weights = Equations.Column(0, residual.Length);
        Span<Vector256<float>> byHeight = Equations.Column(first, residual.Length);
        Span<Vector256<float>> byPlace = Equations.Column(first + 1, residual.Length);
        Span<Vector256<float>> byWidth = Equations.Column(first + 2, residual.Length);
        Span<Vector256<float>> byShared = Equations.Column(first + UnknownsPerLine, shared * SweepEquations.MaxVectors);
        Vector256<float> perRisingSkew = Vector256.Create(-1 / (1 - shape.Skew)), perFallingSkew = Vector256.Create(1 / (1 + shape.Skew));
        Vector256<float> offset = Vector256<float>.Indices + Vector256.Create(start - line.Origin - line.Shift - delay);
        for (int v = 0; v < residual.Length; v++, offset += Vector256.Create((float)Series.Lanes))
        {
            Vector256<float> distance = offset * perWidth, weight = weights[v] * share;
            ShapeValues values = shape.At(distance);
            Vector256<float> value = values.Value * weight, fall = values.Fall * weight * line.Height;
            byHeight[v] = (byHeight[v] & kept) + value;
            byPlace[v] = (byPlace[v] & kept) + fall;
            byWidth[v] = (byWidth[v] & kept) + (fall * distance);
            residual[v] -= value * line.Height;
            if (shared > 0)
            {
                Vector256<float> isRising = Vector256.LessThan(distance, Vector256<float>.Zero);
                Vector256<float> byTail = values.ByTail * weight * line.Height;
                Put(0, v, fall * distance * Vector256.ConditionalSelect(isRising, perRisingSkew, perFallingSkew), byShared, kept);
                Put(1, v, byTail & isRising, byShared, kept);
                Put(2, v, Vector256.AndNot(byTail, isRising), byShared, kept);
                if (shared > ShapeUnknowns)
                {
                    Put(3, v, value * (line.Height / (isEcho ? share : -share)), byShared, kept);
                    Put(4, v, fall * (delay * perWidth), byShared, kept);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Put(int unknown, int v, Vector256<float> derivative, Span<Vector256<float>> columns, Vector256<float> kept)
        {
            ref Vector256<float> cell = ref columns[(unknown * SweepEquations.MaxVectors) + v];
            cell = (cell & kept) + derivative;
        }
    }

    // The window's edges taper and move with the lines, so that the fit is a smooth function of the data.
    private (int Start, int Vectors) OpenWindow(
        Series data, Series precision, ReadOnlySpan<Line> lines, in FitRules rules, int residualColumn)
    {
        int origin = lines[0].Origin;
        float reachBefore = rules.ReachWidths * 0.5f * (lines[0].Width + rules.ExpectedWidth);
        float reachAfter = rules.ReachWidths * 0.5f * (lines[^1].Width + rules.ExpectedWidth);
        float from = lines[0].Shift - reachBefore - (0.5f * lines[0].HiddenPoints);
        float to = lines[^1].Origin - origin + lines[^1].Shift + reachAfter + (0.5f * lines[^1].HiddenPoints) + rules.Echo.DelayPoints;
        int start = Math.Clamp(origin + (int)MathF.Ceiling(from), 0, data.Length - 1);
        int vectors = Math.Clamp(Series.VectorsFor(origin + (int)MathF.Floor(to) + 1 - start), 1, SweepEquations.MaxVectors);
        Span<Vector256<float>> values = data.VectorsAt(start, vectors);
        Span<Vector256<float>> precisions = precision.VectorsAt(start, vectors);
        Span<Vector256<float>> offset = Equations.Column(0, vectors);
        Span<Vector256<float>> slope = Equations.Column(1, vectors);
        Span<Vector256<float>> residual = Equations.Column(residualColumn, vectors);

        // The offset is free, so taking any level away changes nothing but the rounding.
        var level = Vector256.Create(rules.IsBackgroundZero ? 0 : data[start]);
        float riseRate = 1 / (TaperShare * reachBefore), fallRate = 1 / (TaperShare * reachAfter);
        for (int v = 0; v < values.Length; v++)
        {
            Vector256<float> at = Vector256<float>.Indices + Vector256.Create((float)(start - origin + (v * Series.Lanes)));
            Vector256<float> taper = Vector256.MinNative((at - Vector256.Create(from)) * riseRate, (Vector256.Create(to) - at) * fallRate);
            taper = Vector256.MaxNative(Vector256.MinNative(taper, Vector256<float>.One), Vector256<float>.Zero);
            Vector256<float> weight = precisions[v] * taper;
            offset[v] = weight;
            slope[v] = weight * (at - Vector256.Create(0.5f * (from + to)));
            residual[v] = weight * (values[v] - level);
        }

        Points = to - from - (2 / 3f * TaperShare * (reachBefore + reachAfter));
        return (start, vectors);
    }
}
