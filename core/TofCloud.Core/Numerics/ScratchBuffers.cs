using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TofCloud.Core.Numerics;

/// <summary>Lends pooled buffers for the processing of one spectrum.</summary>
internal sealed class ScratchBuffers : IDisposable
{
    // A filter works on this many values at a time, however short the series.
    private const int ShortestRoom = 64;

    private readonly List<float[]> rented = new(64);

    /// <summary>A series with zero margins and undefined values, all of which the caller must write.</summary>
    public Series Rent(int length)
    {
        var series = new Series(Take(Math.Max(length, ShortestRoom) + (2 * Series.Margin)), length);
        series.FillMargins(0, 0);
        return series;
    }

    /// <summary>Room for values of any plain type, which the caller must write before reading them.</summary>
    public Span<T> Borrow<T>(int length)
        where T : unmanaged => MemoryMarshal.Cast<float, T>(Take((length * Unsafe.SizeOf<T>() / sizeof(float)) + 1).AsSpan())[..length];

    public Series Copy(ReadOnlySpan<float> values)
    {
        Series series = Rent(values.Length);
        values.CopyTo(series.Values);
        return series;
    }

    public void Dispose()
    {
        foreach (float[] buffer in rented)
        {
            ArrayPool<float>.Shared.Return(buffer);
        }

        rented.Clear();
    }

    private float[] Take(int length)
    {
        rented.Add(ArrayPool<float>.Shared.Rent(length));
        return rented[^1];
    }
}
