using System.Runtime.Intrinsics;

namespace TofCloud.Core.Numerics;

/// <summary>Takes a series to half its resolution and back.</summary>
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

    /// <summary>Subtracts the straight lines between the values of a series of half the length.</summary>
    public static void Subtract(Series fine, Series coarse)
    {
        coarse.HoldEnds();
        Span<Vector256<float>> values = fine.Vectors;
        Vector256<int> own = Vector256.Create(1, 1, 2, 2, 3, 3, 4, 4), neighbour = Vector256.Create(0, 2, 1, 3, 2, 4, 3, 5);
        for (int v = 0; v < values.Length; v++)
        {
            Vector256<float> near = coarse.VectorsAt((v * Series.Lanes / 2) - 1, 1)[0];
            values[v] -= (Vector256.Shuffle(near, own) * 0.75f) + (Vector256.Shuffle(near, neighbour) * 0.25f);
        }
    }
}
