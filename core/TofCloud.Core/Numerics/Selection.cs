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
            T pivot = PivotOf(values);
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

    /// <summary>Quicksort on the same partition. Compiled ahead, the library's sort calls a delegate for each comparison.</summary>
    public static void Sort(Span<long> keys)
    {
        const int Short = 12;
        for (int levels = 2 * int.Log2(keys.Length); keys.Length > Short; levels--)
        {
            int below = MoveToFront(keys, PivotOf(keys), andEqual: false);
            if (below == 0 || levels == 0)
            {
                keys.Sort();
                return;
            }

            bool isFrontShorter = below < keys.Length / 2;
            Sort(isFrontShorter ? keys[..below] : keys[below..]);
            keys = isFrontShorter ? keys[below..] : keys[..below];
        }

        // Insertion that goes all the way down, which again needs no branch.
        for (int next = 1; next < keys.Length; next++)
        {
            long sinking = keys[next];
            for (int i = next; i > 0; i--)
            {
                long other = keys[i - 1], swap = (other ^ sinking) & -Unsafe.BitCast<bool, byte>(other < sinking);
                (keys[i], sinking) = (other ^ swap, sinking ^ swap);
            }

            keys[0] = sinking;
        }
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T PivotOf<T>(Span<T> values)
        where T : IComparisonOperators<T, T, bool>
    {
        (T a, T b, T c) = (values[values.Length / 4], values[values.Length / 2], values[^(1 + (values.Length / 4))]);
        return (a < b) == (b < c) ? b : (a < b) == (a < c) ? c : a;
    }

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
