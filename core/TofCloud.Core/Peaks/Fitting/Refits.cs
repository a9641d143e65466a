using System.Numerics;
using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Shapes;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Peaks.Fitting;

/// <summary>
/// Places a fitted line again in four ways: by its top or by its flanks, with its neighbours taken away or left in. On a lone
/// line of the learned shape all agree. On a blend they differ, and only replicates can tell which is the steadiest.
/// </summary>
/// <param name="residual">The trace less every line.</param>
/// <param name="precision">Zero where the trace is unusable.</param>
internal sealed class Refits(Series signal, Series residual, Series precision, ShapeLaw law)
{
    private const float ReachSigmas = 4;

    // A refit is one linear step, which says nothing about what lies beyond the line's half height.
    private const float FarthestWidths = 0.5f;

    // The weights are slopes of Gaussians an octave apart, on either side of the one that matches the line.
    private readonly float flankSigma = MathF.Sqrt(2) * law.Width / (float)Constants.FwhmPerSigma;

    /// <summary>How far each refit moves the apex, in points. All zero for a line near a clipped, masked or missing stretch.</summary>
    public Vector4 Of(in Line line)
    {
        int vectors = Series.VectorsFor((int)(2 * ReachSigmas * flankSigma) + 1), start = line.Origin - (vectors * Series.Lanes / 2);
        Span<Vector256<float>> whole = signal.VectorsAt(start, vectors);
        Span<Vector256<float>> left = residual.VectorsAt(start, vectors);
        Span<Vector256<float>> usable = precision.VectorsAt(start, vectors);
        LineShape shape = law.At(line.Origin);
        Vector256<float> topAlone = default, topCrowded = default, topSlope = default;
        Vector256<float> flankAlone = default, flankCrowded = default, flankSlope = default;
        for (int v = 0; v < vectors; v++)
        {
            if (Vector256.EqualsAny(usable[v], Vector256<float>.Zero))
            {
                return default;
            }

            Vector256<float> distance = Vector256<float>.Indices + Vector256.Create(start - line.Origin + (v * Series.Lanes) - line.Shift);
            Vector256<float> wide = Arithmetic.HalfToThePower(distance * distance * (0.5f / (Arithmetic.Ln2 * flankSigma * flankSigma)));
            Vector256<float> flank = distance * wide, top = flank * wide * wide * wide;
            ShapeValues values = shape.At(distance / line.Width);
            Vector256<float> crowded = whole[v] - (values.Value * line.Height);
            topAlone += top * left[v];
            topCrowded += top * crowded;
            topSlope += top * values.Fall;
            flankAlone += flank * left[v];
            flankCrowded += flank * crowded;
            flankSlope += flank * values.Fall;
        }

        Vector4 pulls = Arithmetic.Sums(topAlone, topCrowded, flankAlone, flankCrowded).AsVector4();
        Vector4 slopes = Arithmetic.Sums(topSlope, topSlope, flankSlope, flankSlope).AsVector4() * (line.Height / line.Width);
        Vector4 farthest = new(FarthestWidths * law.Width), moves = Vector4.Clamp(pulls / slopes, -farthest, farthest);
        return float.IsFinite(Vector4.Sum(moves)) ? moves : default;
    }
}
