using System.Runtime.CompilerServices;

namespace TofCloud.Core.Numerics;

/// <param name="Position">From 0 at the start of the record to 1 at its end.</param>
internal readonly record struct Observation(float Position, float Value, float Sigma);

/// <summary>A quantity that changes slowly along the record, as straight pieces between evenly spaced knots.</summary>
internal sealed class Trend(float[] knots)
{
    private const int KnotCount = 17;
    private const int Rounds = 5;
    private const int StartNeighbours = 2;
    private const float StartReach = 0.12f;

    public float[] Knots => knots;

    public static Trend Constant(float value) => new([value, value]);

    /// <summary>A robust fit. Beyond the outer observations it levels off.</summary>
    /// <param name="observations">At least one, in rising order of position.</param>
    /// <param name="slopeSpread">The change expected from one knot to the next.</param>
    /// <param name="bendSpread">The change of that change.</param>
    /// <param name="highOutlierSigmas">How far above the trend an observation loses half its weight.</param>
    /// <param name="lowOutlierSigmas">The same below the trend.</param>
    public static Trend Fit(
        ReadOnlySpan<Observation> observations, float slopeSpread, float bendSpread, float highOutlierSigmas, float lowOutlierSigmas)
    {
        var smoother = new PenalisedSmoother(1 / (slopeSpread * slopeSpread), 1 / (bendSpread * bendSpread));
        var trend = new Trend(new float[KnotCount]);
        double[] weights = new double[KnotCount], couplings = new double[KnotCount];
        double[] values = new double[KnotCount], work = new double[2 * KnotCount];
        for (int round = 0; round < Rounds; round++)
        {
            Array.Clear(weights);
            Array.Clear(couplings);
            Array.Clear(values);
            for (int i = 0; i < observations.Length; i++)
            {
                (float position, float value, float sigma) = observations[i];
                float excess = (value - (round == 0 ? MedianNear(observations, i) : trend.At(position))) / sigma;
                excess /= excess > 0 ? highOutlierSigmas : lowOutlierSigmas;
                double weight = 1 / (sigma * sigma * (1.0 + (excess * excess)));
                (int knot, float share) = trend.Locate(position);
                weights[knot] += weight * (1 - share) * (1 - share);
                weights[knot + 1] += weight * share * share;
                couplings[knot] += weight * share * (1 - share);
                values[knot] += weight * (1 - share) * value;
                values[knot + 1] += weight * share * value;
            }

            smoother.Solve(weights, couplings, values, work);
            for (int knot = 0; knot < KnotCount; knot++)
            {
                trend.Knots[knot] = (float)values[knot];
            }
        }

        return trend;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float At(float position)
    {
        (int knot, float share) = Locate(position);
        return knots[knot] + (share * (knots[knot + 1] - knots[knot]));
    }

    private static float MedianNear(ReadOnlySpan<Observation> observations, int index)
    {
        Span<float> values = stackalloc float[(2 * StartNeighbours) + 1];
        int count = 0;
        for (int i = Math.Max(0, index - StartNeighbours); i <= Math.Min(observations.Length - 1, index + StartNeighbours); i++)
        {
            if (Math.Abs(observations[i].Position - observations[index].Position) < StartReach)
            {
                values[count++] = observations[i].Value;
            }
        }

        return Robust.Median(values[..count]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Knot, float Share) Locate(float position)
    {
        float scaled = float.MinNative(float.MaxNative(position, 0), 1) * (knots.Length - 1);
        int knot = Math.Min(float.ConvertToIntegerNative<int>(scaled), knots.Length - 2);
        return (knot, scaled - knot);
    }
}
