using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace TofCloud.Core.Numerics;

/// <summary>Evenly spaced values with a margin at both ends, so that vector loops need no edge cases.</summary>
/// <remarks>
/// Kernels use eight lanes on every processor. A width that followed the hardware would change the order of sums, and
/// with it the last bits of a result.
/// </remarks>
/// <param name="first">Where the first margin starts in the buffer, which has <see cref="RoomFor"/> values from there on.</param>
internal readonly struct Series(float[] buffer, int first, int length)
{
    public const int Lanes = 8;
    public const int Margin = 128;

    // A filter works on this many values at a time, however short the series.
    private const int ShortestRoom = 64;

    public int Length => length;

    public Span<float> Values => Slice(0, length);

    /// <summary>The values as whole vectors; the last one may reach into the margin.</summary>
    public Span<Vector256<float>> Vectors => VectorsAt(0, VectorsFor(length));

    public ref float First => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(buffer), first + Margin);

    // Every access is checked against this, so that none reaches a neighbour in the same buffer.
    private Span<float> Room
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(buffer), first), RoomFor(length));
    }

    public ref float this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Room[Margin + index];
    }

    public static int RoomFor(int length) => Math.Max(length, ShortestRoom) + (2 * Margin);

    public static int VectorsFor(int count) => (count + Lanes - 1) / Lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> Slice(int start, int count) => Room.Slice(Margin + start, count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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

    /// <summary>The value between points. A straight line would cut the tops of peaks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float CubicAt(double point)
    {
        int below = double.ConvertToIntegerNative<int>(Math.Floor(point));
        Span<float> near = Slice(below - 1, 4);
        return Arithmetic.Cubic(near[0], near[1], near[2], near[3], (float)(point - below));
    }

    public void FillMargins(float before, float after)
    {
        Span<Vector256<float>> front = VectorsAt(-Margin, Margin / Lanes), back = VectorsAt(length, Margin / Lanes);
        for (int v = 0; v < front.Length; v++)
        {
            front[v] = Vector256.Create(before);
            back[v] = Vector256.Create(after);
        }
    }

    public void HoldEnds() => FillMargins(this[0], this[length - 1]);
}
