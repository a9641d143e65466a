using System.Numerics.Tensors;

namespace TofCloud.Core.Numerics;

/// <summary>Whittaker's smoother (Eilers 2003): weighted least squares with penalties on slope and curvature, by a banded solve.</summary>
/// <param name="slopePenalty">The weight of each squared first difference.</param>
/// <param name="curvaturePenalty">The weight of each squared second difference.</param>
internal readonly struct PenalisedSmoother(double slopePenalty, double curvaturePenalty)
{
    /// <param name="weights">The weight of each value. Enough must be positive to fix what the penalties leave free.</param>
    /// <param name="couplings">Weights that tie each value to the next, for observations between two of them; may be empty.</param>
    /// <param name="values">On entry the weighted values, on return the smooth curve.</param>
    /// <param name="work">Twice as long as the values.</param>
    public void Solve(ReadOnlySpan<double> weights, ReadOnlySpan<double> couplings, Span<double> values, Span<double> work)
    {
        Span<double> first = work[..values.Length], second = work.Slice(values.Length, values.Length);

        // The matrix: its diagonal, and the band beside it. The band beyond is the penalty on curvature.
        first.Fill((2 * slopePenalty) + (6 * curvaturePenalty));
        second.Fill(-slopePenalty - (4 * curvaturePenalty));
        for (int i = 0; i < values.Length; i = i == 1 ? Math.Max(2, values.Length - 2) : i + 1)
        {
            int last = values.Length - 1;
            double slope = slopePenalty, bend = curvaturePenalty;
            double SlopeFrom(int start) => start >= 0 && start + 1 <= last ? slope : 0;
            double BendFrom(int start) => start >= 0 && start + 2 <= last ? bend : 0;
            first[i] = SlopeFrom(i) + SlopeFrom(i - 1) + BendFrom(i) + (4 * BendFrom(i - 1)) + BendFrom(i - 2);
            second[i] = -SlopeFrom(i) - (2 * (BendFrom(i) + BendFrom(i - 1)));
        }

        TensorPrimitives.Add(first, weights[..values.Length], first);
        TensorPrimitives.Add(second[..couplings.Length], couplings, second[..couplings.Length]);

        // LDL' with the forward substitution in the same pass. Names ending in 1 and 2 belong to the rows one and two above.
        double band1 = 0, inverse1 = 0, second2 = 0, value1 = 0, value2 = 0, outer = curvaturePenalty;
        for (int i = 0; i < values.Length; i++)
        {
            double first1 = band1 * inverse1;
            double inverse = 1 / (first[i] - (second2 * outer) - (band1 * band1 * inverse1));
            double value = values[i] - (second2 * value2) - (first1 * value1);
            band1 = second[i] - (first1 * outer);
            (second2, value2, value1, inverse1) = (outer * inverse1, value1, value, inverse);
            first[i] = band1 * inverse;
            second[i] = outer * inverse;
            values[i] = value * inverse;
        }

        value1 = value2 = 0;
        for (int i = values.Length - 1; i >= 0; i--)
        {
            double value = values[i] - (second[i] * value2) - (first[i] * value1);
            (value2, value1, values[i]) = (value1, value, value);
        }
    }
}
