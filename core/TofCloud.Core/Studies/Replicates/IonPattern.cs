using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Studies.Replicates;

/// <summary>A spectrum's intensities in some prominent features, by which it is compared with others.</summary>
internal sealed class IonPattern
{
    private const int FewestFeatures = 5;

    // Below the weakest of its peaks, a spectrum's cells are noise.
    private const float FloorRank = 0.1f;

    private readonly float[] logs;
    private readonly float floor;

    public IonPattern(float[] values, bool[] isDetected)
    {
        // NaN fills the last vector, and counts nowhere.
        logs = new float[Series.VectorsFor(values.Length) * Series.Lanes];
        logs.AsSpan(values.Length).Fill(float.NaN);
        Span<float> detected = stackalloc float[values.Length];
        int count = 0;
        for (int feature = 0; feature < values.Length; feature++)
        {
            detected[count] = logs[feature] = MathF.Log(values[feature]);
            count += isDetected[feature] & float.IsFinite(logs[feature]) ? 1 : 0;
        }

        floor = count < FewestFeatures ? float.NaN : Robust.Quantile(detected[..count], FloorRank);
    }

    public bool IsUsable => !float.IsNaN(floor);

    private ReadOnlySpan<Vector256<float>> Vectors => MemoryMarshal.Cast<float, Vector256<float>>(logs);

    /// <summary>
    /// The mean size of the log ratios, once their common factor is gone. Both spectra are cut off at the floor of the
    /// weaker, so that a faint replicate does not look like another sample.
    /// </summary>
    public float DistanceTo(IonPattern other)
    {
        ReadOnlySpan<Vector256<float>> ours = Vectors, theirs = other.Vectors;
        Vector256<float> sums = default, counts = default;
        for (int v = 0; v < ours.Length; v++)
        {
            Vector256<float> inBoth = Vector256.GreaterThanOrEqual(ours[v], Vector256.Create(floor))
                & Vector256.GreaterThanOrEqual(theirs[v], Vector256.Create(other.floor));
            (sums, counts) = (sums + (inBoth & (ours[v] - theirs[v])), counts + (inBoth & Vector256<float>.One));
        }

        float factor = Vector256.Sum(sums) / Math.Max(Vector256.Sum(counts), 1);
        var least = Vector256.Create(Math.Max(floor, other.floor + factor));
        (sums, counts) = (default, default);
        for (int v = 0; v < ours.Length; v++)
        {
            Vector256<float> first = Vector256.Max(ours[v], least), second = Vector256.Max(theirs[v] + Vector256.Create(factor), least);
            Vector256<float> inEither = Vector256.GreaterThan(Vector256.Max(first, second), least);
            (sums, counts) = (sums + (inEither & Vector256.Abs(first - second)), counts + (inEither & Vector256<float>.One));
        }

        return Vector256.Sum(counts) < FewestFeatures ? float.NaN : Vector256.Sum(sums) / Vector256.Sum(counts);
    }
}
