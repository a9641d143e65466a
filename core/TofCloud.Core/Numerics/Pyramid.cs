using System.Runtime.Intrinsics;

namespace TofCloud.Core.Numerics;

internal static class Pyramid
{
    /// <summary>The mean of each pair of values.</summary>
    public static Series Halve(Series fine, ScratchBuffers scratch)
    {
        Series coarse = scratch.Rent(fine.Length / 2);
        Span<Vector256<float>> means = coarse.Vectors;
        Span<Vector256<float>> pairs = fine.VectorsAt(0, 2 * means.Length);
        var evensThenOdds = Vector256.Create(0, 2, 4, 6, 1, 3, 5, 7);
        for (int v = 0; v < means.Length; v++)
        {
            Vector256<float> a = Vector256.Shuffle(pairs[2 * v], evensThenOdds);
            Vector256<float> b = Vector256.Shuffle(pairs[(2 * v) + 1], evensThenOdds);
            means[v] = Vector256.Create(a.GetLower() + a.GetUpper(), b.GetLower() + b.GetUpper()) * 0.5f;
        }

        coarse.HoldEnds();
        return coarse;
    }
}
