using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TofCloud.Core.Numerics;

internal static class Rising
{
    /// <summary>Whether each value is above the one before it.</summary>
    public static bool Throughout(ReadOnlySpan<double> values) => LengthOf(values) == values.Length;

    /// <summary>The number of values, from the start, that rise strictly.</summary>
    public static int LengthOf(ReadOnlySpan<double> values)
    {
        int i = 1;
        if (values.Length > 1)
        {
            ReadOnlySpan<Vector<double>> later = MemoryMarshal.Cast<double, Vector<double>>(values[1..]);
            ReadOnlySpan<Vector<double>> earlier = MemoryMarshal.Cast<double, Vector<double>>(values)[..later.Length];
            for (int v = 0; v < later.Length && Vector.GreaterThanAll(later[v], earlier[v]); v++)
            {
                i += Vector<double>.Count;
            }
        }

        while (i < values.Length && values[i] > values[i - 1])
        {
            i++;
        }

        return Math.Min(i, values.Length);
    }

    /// <summary>A binary search without a branch on the data.</summary>
    public static int CountBelow<T>(ReadOnlySpan<T> rising, T value)
        where T : IComparisonOperators<T, T, bool>
    {
        int below = 0;
        for (int left = rising.Length; left > 0; left >>= 1)
        {
            below += -Unsafe.BitCast<bool, byte>(rising[below + ((left - 1) >> 1)] < value) & ((left + 1) >> 1);
        }

        return below;
    }

    /// <summary>Moves on from <paramref name="start"/> to the entry of a rising list that is nearest to a place.</summary>
    public static int Nearest(ReadOnlySpan<double> rising, double place, int start)
    {
        while (start + 1 < rising.Length && rising[start + 1] - place <= place - rising[start])
        {
            start++;
        }

        return start;
    }
}
