using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Peaks.Shapes;

/// <summary>A peak of unit height whose two halves each mix a Gaussian and a Lorentzian of the same half width.</summary>
/// <param name="Skew">The falling half's width less the rising half's, over their sum.</param>
/// <param name="RisingTail">The Lorentzian share of the rising half, from 0 to 1.</param>
/// <param name="FallingTail">The Lorentzian share of the falling half.</param>
internal readonly record struct LineShape(float Skew, float RisingTail, float FallingTail)
{
    private const float GaussianArea = 1.0644670f;
    private const float LorentzianArea = MathF.PI / 2;

    public static LineShape Gaussian => default;

    public static LineShape Lorentzian => new(0, 1, 1);

    /// <summary>Equation 2 of Malyarenko et al. 2006. Its halves share tau, so their half widths are as sqrt(ln 2) to 1.</summary>
    public static LineShape HalfAndHalf => new(0.091372f, 0, 1);

    public LineShape Mirrored() => new(-Skew, FallingTail, RisingTail);

    /// <summary>The area of a peak of unit height and unit full width.</summary>
    public float Area => GaussianArea + ((LorentzianArea - GaussianArea) * 0.5f * (((1 - Skew) * RisingTail) + ((1 + Skew) * FallingTail)));

    public double At(double distanceInWidths)
    {
        (double half, double tail) = distanceInWidths < 0 ? (1 - Skew, RisingTail) : (1 + Skew, FallingTail);
        double square = 4 * distanceInWidths * distanceInWidths / (half * half);
        return ((1 - tail) * double.Exp2(-square)) + (tail / (1 + square));
    }

    /// <summary>The shape and its derivatives at eight distances from the apex, in full widths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ShapeValues At(Vector256<float> distance)
    {
        (Vector256<float> perHalfWidth, Vector256<float> tail) = SideOf(distance);
        Vector256<float> halfWidths = distance * perHalfWidth;
        Vector256<float> square = halfWidths * halfWidths;
        Vector256<float> gaussian = Arithmetic.HalfToThePower(square);
        Vector256<float> lorentzian = Vector256<float>.One / (Vector256<float>.One + square);
        Vector256<float> core = gaussian - (tail * gaussian);
        Vector256<float> wing = tail * lorentzian;
        Vector256<float> fall = ((core * Arithmetic.Ln2) + (wing * lorentzian)) * halfWidths * perHalfWidth * 2f;
        return new ShapeValues(core + wing, fall, lorentzian - gaussian);
    }

    /// <summary>The shape alone. It is quicker in the wings, where nothing is left of the Gaussian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> ValueAt(Vector256<float> distance)
    {
        const float NegligibleHalvings = 24;
        (Vector256<float> perHalfWidth, Vector256<float> tail) = SideOf(distance);
        Vector256<float> square = distance * perHalfWidth * (distance * perHalfWidth), wing = tail / (Vector256<float>.One + square);
        return Vector256.GreaterThanAll(square, Vector256.Create(NegligibleHalvings))
            ? wing
            : wing + ((Vector256<float>.One - tail) * Arithmetic.HalfToThePower(square));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector256<float> PerHalfWidth, Vector256<float> Tail) SideOf(Vector256<float> distance)
    {
        Vector256<float> isRising = Vector256.LessThan(distance, Vector256<float>.Zero);
        return (
            Vector256.ConditionalSelect(isRising, Vector256.Create(2 / (1 - Skew)), Vector256.Create(2 / (1 + Skew))),
            Vector256.ConditionalSelect(isRising, Vector256.Create(RisingTail), Vector256.Create(FallingTail)));
    }
}

/// <param name="Value">The shape.</param>
/// <param name="Fall">Minus its derivative by the distance in widths.</param>
/// <param name="ByTail">Its derivative by the Lorentzian share of the half that the distance lies in.</param>
internal readonly record struct ShapeValues(Vector256<float> Value, Vector256<float> Fall, Vector256<float> ByTail);
