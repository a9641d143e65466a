using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace TofCloud.Core.Numerics;

/// <summary>Evenly spaced values with a margin at both ends, so that vector loops need no edge cases.</summary>
/// <remarks>
/// Kernels use eight lanes on every processor. A width that followed the hardware would change the order of sums, and
/// with it the last bits of a result.
/// </remarks>
internal readonly struct Series(float[] buffer, int length)
{
    public const int Lanes = 8;
    public const int Margin = 128;

    public int Length => length;

    public Span<float> Values => buffer.AsSpan(Margin, length);

    /// <summary>The values as whole vectors; the last one may reach into the margin.</summary>
    public Span<Vector256<float>> Vectors => VectorsAt(0, VectorsFor(length));

    public ref float this[int index] => ref buffer[Margin + index];

    public static int VectorsFor(int count) => (count + Lanes - 1) / Lanes;

    public Span<float> Slice(int start, int count) => buffer.AsSpan(Margin + start, count);

    public Span<Vector256<float>> VectorsAt(int start, int vectors) =>
        MemoryMarshal.Cast<float, Vector256<float>>(Slice(start, vectors * Lanes));

    /// <summary>The first index from <paramref name="start"/> on whose value reaches a limit, or -1.</summary>
    public int IndexOfAtLeast(float limit, int start)
    {
        Span<Vector256<float>> vectors = VectorsAt(start, VectorsFor(length - start));
        for (int v = 0; v < vectors.Length; v++)
        {
            uint lanes = Vector256.GreaterThanOrEqual(vectors[v], Vector256.Create(limit)).ExtractMostSignificantBits();
            if (lanes != 0)
            {
                int index = start + (v * Lanes) + (int)uint.TrailingZeroCount(lanes);
                return index < length ? index : -1;
            }
        }

        return -1;
    }

    /// <summary>The value between points, on the cubic of Catmull and Rom. A straight line would cut the tops of peaks.</summary>
    public float CubicAt(double point)
    {
        int below = (int)Math.Floor(point);
        float t = (float)(point - below), a = this[below - 1], b = this[below], c = this[below + 1], d = this[below + 2];
        return b + (0.5f * t * (c - a + (t * ((2 * a) - (5 * b) + (4 * c) - d + (t * ((3 * (b - c)) + d - a))))));
    }

    public void FillMargins(float before, float after)
    {
        Slice(-Margin, Margin).Fill(before);
        Slice(length, Margin).Fill(after);
    }

    public void HoldEnds() => FillMargins(this[0], this[length - 1]);
}
