using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace TofCloud.Core.Numerics;

/// <summary>Finite filters: equation 3 of Malyarenko et al. 2006, centred on the middle coefficient.</summary>
internal static class Correlation
{
    private const int Unroll = 8;

    /// <param name="kernel">An odd number of coefficients, which must not reach beyond the margins of the series.</param>
    /// <param name="output">As long as the input, and not the same series. Its margins become zero.</param>
    public static void Apply(Series input, ReadOnlySpan<float> kernel, Series output)
    {
        // The last group overlaps the one before it, so that it ends with the series.
        int reach = kernel.Length / 2, vectors = Math.Max(Unroll, Series.VectorsFor(input.Length));
        Span<Vector256<float>> result = output.VectorsAt(0, vectors);

        // Slicing checks once that every load below stays inside the buffer.
        ref float source = ref MemoryMarshal.GetReference(input.Slice(-reach, (vectors * Series.Lanes) + kernel.Length - 1));
        for (int next = 0; next < vectors; next += Unroll)
        {
            int v = Math.Min(next, vectors - Unroll);
            Vector256<float> a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
            ref float at = ref Unsafe.Add(ref source, v * Series.Lanes);
            foreach (float coefficient in kernel)
            {
                var factor = Vector256.Create(coefficient);
                a += factor * Vector256.LoadUnsafe(ref at);
                b += factor * Vector256.LoadUnsafe(ref at, Series.Lanes);
                c += factor * Vector256.LoadUnsafe(ref at, 2 * Series.Lanes);
                d += factor * Vector256.LoadUnsafe(ref at, 3 * Series.Lanes);
                e += factor * Vector256.LoadUnsafe(ref at, 4 * Series.Lanes);
                f += factor * Vector256.LoadUnsafe(ref at, 5 * Series.Lanes);
                g += factor * Vector256.LoadUnsafe(ref at, 6 * Series.Lanes);
                h += factor * Vector256.LoadUnsafe(ref at, 7 * Series.Lanes);
                at = ref Unsafe.Add(ref at, 1);
            }

            Span<Vector256<float>> group = result.Slice(v, Unroll);
            group[0] = a;
            group[1] = b;
            group[2] = c;
            group[3] = d;
            group[4] = e;
            group[5] = f;
            group[6] = g;
            group[7] = h;
        }

        output.FillMargins(0, 0);
    }

    public static Series Apply(Series input, ReadOnlySpan<float> kernel, ScratchBuffers scratch)
    {
        Series output = scratch.Rent(input.Length);
        Apply(input, kernel, output);
        return output;
    }

    /// <summary>Lists the local maxima of a filter's output that exceed a multiple of its noise.</summary>
    /// <param name="noise">One level for each vector of the output, or for each point.</param>
    public static void FindMaxima(Series output, Series noise, float threshold, List<int> maxima)
    {
        maxima.Clear();
        int vectors = Series.VectorsFor(output.Length);
        bool isPerPoint = noise.Length == output.Length;
        ref float values = ref output.Slice(-1, (vectors * Series.Lanes) + 2)[0];
        ref float levels = ref MemoryMarshal.GetReference(noise.Slice(0, isPerPoint ? vectors * Series.Lanes : vectors));
        for (int first = 0; first < vectors; first += Unroll)
        {
            // One bit for each point of eight vectors, so that the branch that cannot be predicted is seldom reached.
            ulong found = 0;
            for (int v = Math.Min(vectors, first + Unroll) - 1; v >= first; v--)
            {
                nuint at = (nuint)v * Series.Lanes;
                Vector256<float> value = Vector256.LoadUnsafe(ref values, at + 1);
                Vector256<float> level = isPerPoint ? Vector256.LoadUnsafe(ref levels, at) : Vector256.Create(Unsafe.Add(ref levels, v));
                Vector256<float> isMaximum = Vector256.GreaterThan(value, level * threshold)
                    & Vector256.GreaterThan(value, Vector256.LoadUnsafe(ref values, at))
                    & Vector256.GreaterThanOrEqual(value, Vector256.LoadUnsafe(ref values, at + 2));
                found = (found << Series.Lanes) | isMaximum.ExtractMostSignificantBits();
            }

            for (; found != 0; found &= found - 1)
            {
                maxima.Add((first * Series.Lanes) + (int)ulong.TrailingZeroCount(found));
            }
        }
    }

    /// <summary>The apex of the parabola through a local maximum and its two neighbours.</summary>
    public static float ApexNear(Series output, int maximum)
    {
        float curvature = output[maximum - 1] - (2 * output[maximum]) + output[maximum + 1];
        return curvature < 0 ? maximum + (0.5f * (output[maximum - 1] - output[maximum + 1]) / curvature) : maximum;
    }
}
