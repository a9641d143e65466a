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

    /// <summary>The output at one place between points, for far less work than all of it.</summary>
    public static float At(Series input, ReadOnlySpan<float> kernel, double point)
    {
        int below = (int)Math.Floor(point);
        ref float source = ref input.Slice(below - 1 - (kernel.Length / 2), kernel.Length + 3)[0];
        Vector128<float> near = default;
        for (int tap = 0; tap < kernel.Length; tap++)
        {
            near += Vector128.LoadUnsafe(ref source, (nuint)tap) * kernel[tap];
        }

        return Arithmetic.Cubic(near[0], near[1], near[2], near[3], (float)(point - below));
    }

    /// <summary>Lists the local maxima of a filter's output that exceed a multiple of its noise.</summary>
    /// <param name="noise">One level for each vector of the output, or for each point.</param>
    public static void FindMaxima(Series output, Series noise, float threshold, List<int> maxima)
    {
        maxima.Clear();
        int vectors = Series.VectorsFor(output.Length);
        bool isPerPoint = noise.Length == output.Length;
        Span<Vector256<float>> values = output.Vectors;
        ref float levels = ref MemoryMarshal.GetReference(noise.Slice(0, isPerPoint ? vectors * Series.Lanes : vectors));

        // Few vectors reach the threshold. Marking them first needs no branch that depends on the data.
        Span<byte> loudLanes = stackalloc byte[Vector256<byte>.Count];
        for (int first = 0; first < values.Length; first += loudLanes.Length)
        {
            Span<Vector256<float>> batch = values.Slice(first, Math.Min(loudLanes.Length, values.Length - first));
            MarkLoud(batch, ref Unsafe.Add(ref levels, isPerPoint ? first * Series.Lanes : first), isPerPoint, threshold, loudLanes);
            uint isQuiet = Vector256.Equals(Vector256.Create<byte>(loudLanes), Vector256<byte>.Zero).ExtractMostSignificantBits();
            for (uint loud = ~isQuiet & (uint)((1L << batch.Length) - 1); loud != 0; loud &= loud - 1)
            {
                int v = (int)uint.TrailingZeroCount(loud);
                AddMaxima(output, first + v, loudLanes[v], maxima);
            }
        }
    }

    /// <summary>The apex of the parabola through a local maximum and its two neighbours.</summary>
    public static float ApexNear(Series output, int maximum)
    {
        float curvature = output[maximum - 1] - (2 * output[maximum]) + output[maximum + 1];
        return curvature < 0 ? maximum + (0.5f * (output[maximum - 1] - output[maximum + 1]) / curvature) : maximum;
    }

    private static void MarkLoud(Span<Vector256<float>> values, ref float levels, bool isPerPoint, float threshold, Span<byte> lanes)
    {
        var factor = Vector256.Create(threshold);
        for (int v = 0; v < values.Length; v++)
        {
            Vector256<float> level =
                isPerPoint ? Vector256.LoadUnsafe(ref levels, (nuint)v * Series.Lanes) : Vector256.Create(Unsafe.Add(ref levels, v));
            lanes[v] = (byte)Vector256.GreaterThan(values[v], level * factor).ExtractMostSignificantBits();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddMaxima(Series output, int vector, uint lanes, List<int> maxima)
    {
        ref float before = ref output.Slice((vector * Series.Lanes) - 1, Series.Lanes + 2)[0];
        Vector256<float> value = Vector256.LoadUnsafe(ref before, 1);
        lanes &= (Vector256.GreaterThan(value, Vector256.LoadUnsafe(ref before))
            & Vector256.GreaterThanOrEqual(value, Vector256.LoadUnsafe(ref before, 2))).ExtractMostSignificantBits();
        for (; lanes != 0; lanes &= lanes - 1)
        {
            maxima.Add((vector * Series.Lanes) + (int)uint.TrailingZeroCount(lanes));
        }
    }
}
