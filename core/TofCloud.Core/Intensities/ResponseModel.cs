using MathNet.Numerics.LinearAlgebra.Double;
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

    private const int MostSteps = 30;
    private const double Settled = 1e-3;

    /// <summary>Divides in place. The areas become NaN when none of them has a say.</summary>
    public void Normalise(Span<float> areas) => Divide(areas, CurveOf(areas));

    /// <summary>The coefficients of the logarithm of a spectrum's response.</summary>
    public double[] CurveOf(ReadOnlySpan<float> areas)
    {
        List<int> used = new(areas.Length);
        int positive = 0;
        for (int feature = 0; feature < areas.Length; feature++)
        {
            if (Weights[feature] > 0 && float.IsFinite(areas[feature]))
            {
                used.Add(feature);
                positive += areas[feature] > 0 ? 1 : 0;
            }
        }

        return positive == 0 ? [double.NaN, 0, 0] : FitCurve(areas, used, Math.Min(positive, TypicalPeaks));
    }

    public void Divide(Span<float> areas, double[] curve)
    {
        for (int feature = 0; feature < areas.Length; feature++)
        {
            areas[feature] *= InverseAt(curve, feature);
        }
    }

    /// <summary>
    /// Makes the weighted mean ratio to the mean spectrum 1 at all masses. Ratios, and not their logarithms, are averaged,
    /// so that the features which a sample lacks add nothing but their noise.
    /// </summary>
    private double[] FitCurve(ReadOnlySpan<float> areas, List<int> used, int peaks)
    {
        int terms = Math.Min(1 + (peaks / PeaksPerTerm), MostTerms), winsorised = (int)Math.Round(WinsorisedShare * peaks);
        double weightSum = 0, ratioSum = 0;
        foreach (int feature in used)
        {
            weightSum += Weights[feature];
            ratioSum += Weights[feature] * (double)areas[feature] / MeanAreas[feature];
        }

        double[] curve = [Math.Log(ratioSum / weightSum), 0, 0];
        float[] ratios = new float[used.Count], ranked = new float[used.Count];
        for (int step = 0; step < MostSteps; step++)
        {
            for (int i = 0; i < ratios.Length; i++)
            {
                ranked[i] = ratios[i] = areas[used[i]] * InverseAt(curve, used[i]) / MeanAreas[used[i]];
            }

            float lowest = Selection.Nth<float>(ranked, winsorised), highest = Selection.Nth<float>(ranked, ranked.Length - 1 - winsorised);
            for (int i = 0; i < ratios.Length; i++)
            {
                ratios[i] = Math.Clamp(ratios[i], lowest, highest);
            }

            if (Improve(curve.AsSpan(0, terms), ratios, used, weightSum) < Settled)
            {
                break;
            }
        }

        return curve;
    }

    /// <summary>One step of Newton's method, and its size. The slope is taken halfway to the goal, which bounds the step.</summary>
    private double Improve(Span<double> curve, float[] ratios, List<int> used, double weightSum)
    {
        double g0 = 0, g1 = 0, g2 = 0, h0 = 0, h1 = 0, h2 = 0, h3 = 0, h4 = 0;
        for (int i = 0; i < ratios.Length; i++)
        {
            double weight = Weights[used[i]] / weightSum, x = LogMasses[used[i]], square = x * x;
            double excess = weight * (ratios[i] - 1), slope = weight * (ratios[i] + 1) / 2;
            (g0, g1, g2) = (g0 + excess, g1 + (excess * x), g2 + (excess * square));
            (h0, h1, h2) = (h0 + slope, h1 + (slope * x), h2 + (slope * square));
            (h3, h4) = (h3 + (slope * square * x), h4 + (slope * square * square));
        }

        double[] gradient = [g0, g1, g2], powers = [h0, h1, h2, h3, h4];
        var normal = DenseMatrix.Create(curve.Length, curve.Length, (row, column) => powers[row + column]);
        for (int term = 1; term < curve.Length; term++)
        {
            normal[term, term] += Stiffness;
            gradient[term] -= Stiffness * curve[term];
        }

        double[] change = normal.Solve(new DenseVector(gradient[..curve.Length])).AsArray();
        for (int term = 0; term < curve.Length; term++)
        {
            curve[term] += change[term];
        }

        return change.Max(Math.Abs);
    }

    private float InverseAt(double[] curve, int feature) =>
        MathF.Exp(-(float)(curve[0] + (LogMasses[feature] * (curve[1] + (LogMasses[feature] * curve[2])))));
}
