using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Intensities;

/// <summary>
/// Divides a spectrum's areas by its response: how strongly it shows the dataset's mean spectrum, as a smooth function of
/// mass. Laser power, crystals and the detector's age change the response at low and high mass differently, which one
/// divisor cannot undo. It is published with a run, so that a single new spectrum is treated as the others were.
/// </summary>
/// <param name="MeanAreas">The mean normalised spectrum. It sums to 1.</param>
/// <param name="Weights">Each feature's say in the response. Zero for ions that change against the rest.</param>
/// <param name="LogMasses">The logarithm of each feature's mass, in standard deviations from their mean.</param>
/// <param name="TypicalPeaks">The features that a typical spectrum has detected.</param>
internal sealed record ResponseModel(float[] MeanAreas, float[] Weights, float[] LogMasses, int TypicalPeaks)
{
    // The highest and the lowest ratios, each as many as this share of a spectrum's peaks, count as the next one does.
    private const double WinsorisedShare = 0.125;

    // The logarithm of the response is a constant, a line or a parabola, as far as the peaks allow.
    private const int PeaksPerTerm = 12;
    private const int MostTerms = 3;

    // Holds the curve where a spectrum has no signal over much of the range.
    private const double Stiffness = 0.01;

    private const float MostDoublings = 30;
    private const int MostSteps = 30;
    private const double Settled = 1e-3;

    /// <summary>Divides in place. The areas become NaN when none of them has a say.</summary>
    public void Normalise(Span<float> areas) => Divide(areas, CurveOf(areas));

    /// <summary>The coefficients of the logarithm of a spectrum's response.</summary>
    public double[] CurveOf(ReadOnlySpan<float> areas)
    {
        using var scratch = new ScratchBuffers();
        Series ratios = scratch.Rent(areas.Length), weights = scratch.Rent(areas.Length), logMasses = scratch.Rent(areas.Length);
        int used = 0, positive = 0;
        double weightSum = 0, ratioSum = 0;
        for (int feature = 0; feature < areas.Length; feature++)
        {
            if (Weights[feature] > 0 && float.IsFinite(areas[feature]))
            {
                float ratio = areas[feature] / MeanAreas[feature];
                (ratios[used], weights[used], logMasses[used++]) = (ratio, Weights[feature], LogMasses[feature]);
                (weightSum, ratioSum) = (weightSum + Weights[feature], ratioSum + (Weights[feature] * (double)ratio));
                positive += areas[feature] > 0 ? 1 : 0;
            }
        }

        if (positive == 0)
        {
            return [double.NaN, 0, 0];
        }

        // The features that have a say, then some of no weight to fill the last vector.
        Span<Vector256<float>> Used(Series values, double factor)
        {
            TensorPrimitives.Multiply(values.Slice(0, used), (float)factor, values.Slice(0, used));
            values.Slice(used, Series.Lanes).Clear();
            return values.VectorsAt(0, Series.VectorsFor(used));
        }

        double level = ratioSum / weightSum;
        double[] curve = FitCurve(
            Used(ratios, 1 / level), Used(weights, 1 / weightSum), Used(logMasses, 1), used, Math.Min(positive, TypicalPeaks), scratch);
        curve[0] += Math.Log(level);
        return curve;
    }

    public void Divide(Span<float> areas, double[] curve)
    {
        using var scratch = new ScratchBuffers();
        Series inverses = scratch.Copy(LogMasses);
        float perLevel = (float)Math.Exp(-curve[0]);
        foreach (ref Vector256<float> value in inverses.Vectors)
        {
            value = InverseAt(curve, value) * perLevel;
        }

        TensorPrimitives.Multiply(areas, inverses.Values, areas);
    }

    /// <summary>
    /// Makes the weighted mean ratio to the mean spectrum 1 at all masses. Ratios, and not their logarithms, are averaged,
    /// so that the features which a sample lacks add nothing but their noise.
    /// </summary>
    private static double[] FitCurve(
        Span<Vector256<float>> start, Span<Vector256<float>> weights, Span<Vector256<float>> logMasses,
        int used, int peaks, ScratchBuffers scratch)
    {
        int terms = Math.Min(1 + (peaks / PeaksPerTerm), MostTerms), winsorised = (int)Math.Round(WinsorisedShare * peaks);
        double[] curve = [0, 0, 0];
        Series ratioSeries = scratch.Rent(used), rankedSeries = scratch.Rent(used);
        Span<Vector256<float>> ratios = ratioSeries.Vectors, copy = rankedSeries.Vectors;
        Span<float> ranked = rankedSeries.Values;
        for (int step = 0; step < MostSteps; step++)
        {
            float perLevel = (float)Math.Exp(-curve[0]);
            for (int v = 0; v < ratios.Length; v++)
            {
                copy[v] = ratios[v] = start[v] * perLevel * InverseAt(curve, logMasses[v]);
            }

            var lowest = Vector256.Create(Selection.Nth(ranked, winsorised));
            var highest = Vector256.Create(Selection.Nth(ranked[winsorised..], used - 1 - (2 * winsorised)));
            foreach (ref Vector256<float> ratio in ratios)
            {
                ratio = Vector256.ClampNative(ratio, lowest, highest);
            }

            if (Improve(curve, terms, ratios, weights, logMasses) < Settled)
            {
                break;
            }
        }

        return curve;
    }

    /// <summary>One step of Newton's method, and its size. The slope is taken halfway to the goal, which bounds the step.</summary>
    private static double Improve(
        double[] curve, int terms, Span<Vector256<float>> ratios, Span<Vector256<float>> weights, Span<Vector256<float>> logMasses)
    {
        Vector256<float> g0 = default, g1 = default, g2 = default, h0 = default, h1 = default, h2 = default, h3 = default, h4 = default;
        for (int v = 0; v < ratios.Length; v++)
        {
            Vector256<float> x = logMasses[v], square = x * x;
            Vector256<float> excess = weights[v] * (ratios[v] - Vector256<float>.One), slope = weights[v] + (excess * 0.5f);
            (g0, g1, g2) = (g0 + excess, g1 + (excess * x), g2 + (excess * square));
            (h0, h1, h2) = (h0 + slope, h1 + (slope * x), h2 + (slope * square));
            (h3, h4) = (h3 + (slope * square * x), h4 + (slope * square * square));
        }

        // Elimination, in which a term that is not fitted has an infinite stiffness.
        Vector128<float> g = Arithmetic.Sums(g0, g1, g2, h4), h = Arithmetic.Sums(h0, h1, h2, h3);
        double line = h[1] / (double)h[0], bend = h[2] / (double)h[0], coupling = h[3] - (line * h[2]);
        double perLine = terms > 1 ? 1 / (h[2] + Stiffness - (line * h[1])) : 0;
        double perBend = terms > 2 ? 1 / (g[3] + Stiffness - (bend * h[2]) - (coupling * coupling * perLine)) : 0;
        double lineGradient = g[1] - (Stiffness * curve[1]) - (line * g[0]);
        double bendChange = (g[2] - (Stiffness * curve[2]) - (bend * g[0]) - (coupling * perLine * lineGradient)) * perBend;
        double lineChange = (lineGradient - (coupling * bendChange)) * perLine;
        double levelChange = (g[0] / (double)h[0]) - (line * lineChange) - (bend * bendChange);
        (curve[0], curve[1], curve[2]) = (curve[0] + levelChange, curve[1] + lineChange, curve[2] + bendChange);
        return Math.Max(Math.Abs(levelChange), Math.Max(Math.Abs(lineChange), Math.Abs(bendChange)));
    }

    /// <summary>The inverse of the response without its constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> InverseAt(double[] curve, Vector256<float> logMasses)
    {
        Vector256<float> logs = logMasses * (Vector256.Create((float)curve[1]) + (logMasses * (float)curve[2]));
        return Arithmetic.HalfToThePower(Vector256.MaxNative(logs * (1 / Arithmetic.Ln2), Vector256.Create(-MostDoublings)));
    }
}
