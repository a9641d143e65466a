using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Peaks.Noise;

/// <summary>The level of the noise in a filter's output along the record, measured in blocks and blind to peaks.</summary>
internal static class NoiseProfile
{
    public const int BlockLength = 128;

    private const int PerBlock = BlockLength / Series.Lanes;
    private const float ClipSigmas = 2.5f;

    // The variance of a unit normal variable within ClipSigmas of zero.
    private const float ClippedVariance = 0.9113f;

    // A normal variable's standard deviation over the geometric mean of its size, with the bias of the bit-pattern logarithm.
    private const float SigmaPerGeometricMean = 1.887f;

    private const int ClipRounds = 2;
    private const int FewestValues = 24;

    /// <summary>One standard deviation per block. NaN values, which mark masked points, are left out.</summary>
    public static float[] Measure(Series output, float floor)
    {
        output.FillMargins(0, float.NaN);
        Span<Vector256<float>> vectors = output.Vectors;
        float[] levels = new float[Math.Max(1, (vectors.Length + (PerBlock / 2)) / PerBlock)];

        // Four blocks at a time share the slow last steps: the sums, the division and the root.
        for (int first = 0; first < levels.Length; first += Vector128<float>.Count)
        {
            Vector128<float> four = Deviations(
                Block(vectors, first), Block(vectors, first + 1), Block(vectors, first + 2), Block(vectors, first + 3), floor);
            for (int block = first; block < Math.Min(first + Vector128<float>.Count, levels.Length); block++)
            {
                levels[block] = four[block - first];
            }
        }

        output.FillMargins(0, 0);
        FillUnknown(levels, floor);
        return Smooth(levels);

        Span<Vector256<float>> Block(Span<Vector256<float>> all, int block) =>
            block < levels.Length - 1 ? all.Slice(block * PerBlock, PerBlock) : block < levels.Length ? all[(block * PerBlock)..] : [];
    }

    /// <summary>One standard deviation for a short series.</summary>
    public static float MeasureWhole(Series output, float floor)
    {
        Span<Vector256<float>> values = output.VectorsAt(0, output.Length / Series.Lanes);
        return Math.Max(floor, Deviations(values, [], [], [], floor)[0]);
    }

    /// <summary>Interpolates one value per block to one per vector of a trace.</summary>
    public static Series PerVector(ReadOnlySpan<float> levels, int points, ScratchBuffers scratch)
    {
        Series result = scratch.Rent(Series.VectorsFor(points));
        Span<Vector256<float>> halves = result.Vectors;
        Vector256<float> along = (Vector256<float>.Indices + Vector256.Create(0.5f)) / PerBlock;

        // Each half of a block leans towards the neighbour on its side.
        for (int half = 0; half < halves.Length; half++)
        {
            float from = levels[Math.Clamp((half - 1) >> 1, 0, levels.Length - 1)];
            float to = levels[Math.Min((half + 1) >> 1, levels.Length - 1)];
            halves[half] = Vector256.Create(from) + ((along + Vector256.Create(half % 2 == 0 ? 0.5f : 0)) * (to - from));
        }

        return result;
    }

    public static float At(ReadOnlySpan<float> levels, float point)
    {
        float position = (point / BlockLength) - 0.5f;
        if (position <= 0 || position >= levels.Length - 1)
        {
            return position <= 0 ? levels[0] : levels[^1];
        }

        int block = (int)position;
        return levels[block] + ((position - block) * (levels[block + 1] - levels[block]));
    }

    // From the geometric mean, which a tall peak barely moves; NaN if too few values are known. A float's bits are close to its logarithm.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float RoughDeviation(ReadOnlySpan<Vector256<float>> values, float floor)
    {
        const int DroppedBits = 8;
        Vector256<int> bits = default, known = default;
        var least = Vector256.Create(floor * 0.1f);
        foreach (Vector256<float> value in values)
        {
            Vector256<int> isKnown = Vector256.Equals(value, value).AsInt32();
            bits += isKnown & ((Vector256.Abs(value) + least).AsInt32() >>> DroppedBits);
            known -= isKnown;
        }

        int count = Vector256.Sum(known);
        return count < FewestValues
            ? float.NaN
            : SigmaPerGeometricMean * BitConverter.Int32BitsToSingle((Vector256.Sum(bits) / count) << DroppedBits);
    }

    // For each of four blocks, the standard deviation about zero of the values that are no outliers.
    private static Vector128<float> Deviations(
        Span<Vector256<float>> a, Span<Vector256<float>> b, Span<Vector256<float>> c, Span<Vector256<float>> d, float floor)
    {
        var sigmas =
            Vector128.Create(RoughDeviation(a, floor), RoughDeviation(b, floor), RoughDeviation(c, floor), RoughDeviation(d, floor));
        Vector128<float> isUnknown = Vector128.IsNaN(sigmas);
        for (int round = 0; round < ClipRounds; round++)
        {
            Vector128<float> limits = sigmas * (ClipSigmas * ClipSigmas) * sigmas;
            Vector128<float> squares = Arithmetic.Sums(
                SquaresBelow(limits[0], a, out Vector256<float> inA), SquaresBelow(limits[1], b, out Vector256<float> inB),
                SquaresBelow(limits[2], c, out Vector256<float> inC), SquaresBelow(limits[3], d, out Vector256<float> inD));
            Vector128<float> counts = Vector128.MaxNative(Arithmetic.Sums(inA, inB, inC, inD), Vector128<float>.One);
            sigmas = Vector128.Sqrt(squares / (counts * ClippedVariance));
        }

        return sigmas | isUnknown;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> SquaresBelow(float limit, ReadOnlySpan<Vector256<float>> values, out Vector256<float> counts)
    {
        Vector256<float> squares = default, limits = Vector256.Create(limit);
        Vector256<int> kept = default;
        foreach (Vector256<float> value in values)
        {
            Vector256<float> square = value * value, isKept = Vector256.LessThan(square, limits);
            squares += isKept & square;
            kept -= isKept.AsInt32();
        }

        counts = Vector256.ConvertToSingle(kept);
        return squares;
    }

    private static void FillUnknown(float[] levels, float floor)
    {
        for (int i = 1; i < levels.Length; i++)
        {
            levels[i] = float.IsNaN(levels[i]) ? levels[i - 1] : levels[i];
        }

        for (int i = levels.Length - 1; i >= 0; i--)
        {
            levels[i] = !float.IsNaN(levels[i]) ? float.MaxNative(levels[i], floor) : i + 1 < levels.Length ? levels[i + 1] : floor;
        }
    }

    // A running median drops the blocks that a cluster of peaks fills, and follows a trend; a running mean then steadies it.
    private static float[] Smooth(float[] levels)
    {
        int last = levels.Length - 1;
        float[] medians = new float[levels.Length];
        for (int i = 0; i <= last; i++)
        {
            int reach = Math.Min(i, last - i);
            medians[i] = reach >= 2 ? Median(levels[i - 2], levels[i - 1], levels[i], levels[i + 1], levels[i + 2])
                : reach == 1 ? Median(levels[i - 1], levels[i], levels[i + 1])
                : levels[i];
        }

        if (last >= 3)
        {
            // Tukey's end rule, on a logarithmic scale and only upwards.
            medians[0] = Math.Max(medians[1], Math.Min(medians[0], medians[1] * Square(medians[1] / medians[2])));
            float extended = medians[last - 1] * Square(medians[last - 1] / medians[last - 2]);
            medians[last] = Math.Max(medians[last - 1], Math.Min(medians[last], extended));
        }

        for (int i = 0; i <= last; i++)
        {
            int reach = Math.Min(2, Math.Min(i, last - i));
            float sum = 0;
            for (int k = i - reach; k <= i + reach; k++)
            {
                sum += medians[k];
            }

            levels[i] = sum / ((2 * reach) + 1);
        }

        return levels;
    }

    private static float Square(float value) => value * value;

    private static float Median(float a, float b, float c) =>
        float.MaxNative(float.MinNative(a, b), float.MinNative(float.MaxNative(a, b), c));

    private static float Median(float a, float b, float c, float d, float e) =>
        Median(
            e,
            float.MaxNative(float.MinNative(a, b), float.MinNative(c, d)),
            float.MinNative(float.MaxNative(a, b), float.MaxNative(c, d)));
}
