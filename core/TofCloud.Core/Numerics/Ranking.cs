namespace TofCloud.Core.Numerics;

internal static class Ranking
{
    /// <summary>The indices of the values, the largest value first.</summary>
    public static int[] Falling(ReadOnlySpan<double> values)
    {
        // One integer per value sorts fastest, and breaks ties by index. Floats that are not negative order as their bits do.
        var keys = new long[values.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            keys[i] = ((long)-BitConverter.SingleToInt32Bits((float)Math.Max(values[i], 0)) << 32) | (uint)i;
        }

        Selection.Sort(keys);
        var order = new int[keys.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            order[i] = (int)keys[i];
        }

        return order;
    }
}
