namespace TofCloud.Core.Numerics;

/// <summary>Order statistics of short lists.</summary>
internal static class Robust
{
    /// <summary>A normal variable's standard deviation over the median of its size.</summary>
    public const float SigmaPerMad = 1.4826f;

    /// <summary>The value below which <paramref name="share"/> of a list lies. The list must not be empty, and is rearranged.</summary>
    public static float Quantile(Span<float> values, float share)
    {
        float rank = share * (values.Length - 1);
        int below = (int)rank;
        float low = Selection.Nth(values, below);
        return rank > below ? Arithmetic.Lerp(low, Selection.Nth(values[(below + 1)..], 0), rank - below) : low;
    }

    public static float Median(Span<float> values) => Quantile(values, 0.5f);

    /// <summary>The median of a list that must keep its order.</summary>
    public static float MedianOf(ReadOnlySpan<float> values)
    {
        Span<float> copy = values.Length <= 256 ? stackalloc float[values.Length] : new float[values.Length];
        values.CopyTo(copy);
        return Median(copy);
    }
}
