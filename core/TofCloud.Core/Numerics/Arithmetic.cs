using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TofCloud.Core.Numerics;

/// <summary>
/// Arithmetic that rounds alike on every processor. The library's Lerp and vector Exp fuse operations only where the hardware can.
/// </summary>
internal static class Arithmetic
{
    public const float Ln2 = 0.69314718f;

    public static float Lerp(float from, float to, float share) => from + (share * (to - from));

    public static double Lerp(double from, double to, double share) => from + (share * (to - from));

    /// <summary>Between <paramref name="b"/> and <paramref name="c"/>, on the cubic of Catmull and Rom.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Cubic(float a, float b, float c, float d, float share) =>
        b + (0.5f * share * (c - a + (share * ((2 * a) - (5 * b) + (4 * c) - d + (share * ((3 * (b - c)) + d - a))))));

    public static float Lowest(Vector256<float> values)
    {
        Vector128<float> four = Vector128.MinNative(values.GetLower(), values.GetUpper());
        Vector128<float> two = Vector128.MinNative(four, Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
        return float.MinNative(two[0], two[1]);
    }

    /// <summary>The sum of each of four vectors, for little more than the price of one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Sums(Vector256<float> a, Vector256<float> b, Vector256<float> c, Vector256<float> d) =>
        AddPairs(AddPairs(Fold(a), Fold(b)), AddPairs(Fold(c), Fold(d)));

    /// <summary>Turns the rows of a square of four by four into its columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Transpose(ref Vector128<float> a, ref Vector128<float> b, ref Vector128<float> c, ref Vector128<float> d)
    {
        Vector128<float> upperEvens = Evens(a, b), upperOdds = Odds(a, b), lowerEvens = Evens(c, d), lowerOdds = Odds(c, d);
        (a, c) = (Evens(upperEvens, lowerEvens), Odds(upperEvens, lowerEvens));
        (b, d) = (Evens(upperOdds, lowerOdds), Odds(upperOdds, lowerOdds));
    }

    /// <summary>
    /// With a relative error under 4e-6. Exponents above 30 count as 30, which keeps products clear of slow subnormal numbers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> HalfToThePower(Vector256<float> exponent)
    {
        const int MantissaBits = 23;
        Vector256<float> capped = Vector256.MinNative(exponent, Vector256.Create(30f));
        Vector256<float> whole = Vector256.Round(capped);
        Vector256<float> x = (whole - capped) * Ln2;
        Vector256<float> square = x * x;
        Vector256<float> series = Vector256<float>.One + x
            + (square * (Vector256.Create(1 / 2f) + (x * (1 / 6f)) + (square * (Vector256.Create(1 / 24f) + (x * (1 / 120f))))));
        return (series.AsInt32() - (Vector256.ConvertToInt32Native(whole) << MantissaBits)).AsSingle();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Fold(Vector256<float> values) => values.GetLower() + values.GetUpper();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> AddPairs(Vector128<float> a, Vector128<float> b) => Evens(a, b) + Odds(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Evens(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported ? Sse.Shuffle(a, b, 0b10_00_10_00) : Vector128.Create(a[0], a[2], b[0], b[2]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Odds(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported ? Sse.Shuffle(a, b, 0b11_01_11_01) : Vector128.Create(a[1], a[3], b[1], b[3]);
}
