using System.Numerics;
using System.Runtime.CompilerServices;

namespace TofCloud.Core.Numerics;

internal static class Selection
{
    /// <summary>Puts the value of a rank in its place, with none larger before it and none smaller after it (Hoare 1961).</summary>
    public static T Nth<T>(Span<T> values, int rank)
        where T : IComparisonOperators<T, T, bool>
    {
        while (values.Length > 1)
        {
            T pivot = Middle(values[values.Length / 4], values[values.Length / 2], values[^(1 + (values.Length / 4))]);
            int below = MoveToFront(values, pivot, andEqual: false);

            // The values that equal the pivot are split off only when nothing else would be.
            int front = below > 0 ? below : MoveToFront(values, pivot, andEqual: true);
            if (below == 0 && rank < front)
            {
                break;
            }

            values = rank < front ? values[..front] : values[front..];
            rank -= rank < front ? 0 : front;
        }

        return values[rank];
    }

    public static T Least<T>(ReadOnlySpan<T> values)
        where T : INumber<T>
    {
        T least = values[0];
        foreach (T value in values)
        {
            least = T.MinNative(least, value);
        }

        return least;
    }

    private static T Middle<T>(T a, T b, T c)
        where T : IComparisonOperators<T, T, bool> => (a < b) == (b < c) ? b : (a < b) == (a < c) ? c : a;

    // It swaps at every step, as a branch on noise would be mispredicted half of the time.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int MoveToFront<T>(Span<T> values, T pivot, bool andEqual)
        where T : IComparisonOperators<T, T, bool>
    {
        int front = 0;
        for (int i = 0; i < values.Length; i++)
        {
            T value = values[i];
            (values[i], values[front]) = (values[front], value);
            front += Unsafe.BitCast<bool, byte>(andEqual ? !(value > pivot) : value < pivot);
        }

        return front;
    }
}
