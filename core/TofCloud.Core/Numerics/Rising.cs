using System.Numerics;

namespace TofCloud.Core.Numerics;

internal static class Rising
{
    /// <summary>Whether each value is above the one before it.</summary>
    public static bool Throughout(ReadOnlySpan<double> values) => LengthOf(values) == values.Length;

    /// <summary>The number of values, from the start, that rise strictly.</summary>
    public static int LengthOf(ReadOnlySpan<double> values)
    {
        int i = 1;
        while (i + Vector<double>.Count <= values.Length
            && Vector.GreaterThanAll(new Vector<double>(values[i..]), new Vector<double>(values[(i - 1)..])))
        {
            i += Vector<double>.Count;
        }

        while (i < values.Length && values[i] > values[i - 1])
        {
            i++;
        }

        return Math.Min(i, values.Length);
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
