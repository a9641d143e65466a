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

        // LDL' with the forward substitution in the same pass. Names ending in 1 and 2 belong to the rows one and two above.
        double band1 = 0, first1 = 0, second1 = 0, second2 = 0, outer1 = 0, outer2 = 0, value1 = 0, value2 = 0;
        double slope1 = 0, bend1 = 0, bend2 = 0;
        for (int i = 0; i < values.Length; i++)
        {
            // The penalties on the differences that start at this value.
            double slope = i + 1 < values.Length ? slopePenalty : 0, bend = i + 2 < values.Length ? curvaturePenalty : 0;
            double inverse = 1 / (slope + slope1 + bend + (4 * bend1) + bend2 + weights[i] - (second2 * outer2) - (first1 * band1));
            double value = values[i] - (second2 * value2) - (first1 * value1);
            band1 = (couplings.IsEmpty ? 0 : couplings[i]) - slope - (2 * (bend + bend1)) - (first1 * outer1);
            (second2, outer2, value2) = (second1, outer1, value1);
            (outer1, value1) = (bend, value);
            (bend2, bend1, slope1) = (bend1, bend, slope);
            first[i] = first1 = band1 * inverse;
            second[i] = second1 = outer1 * inverse;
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
