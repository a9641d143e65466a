using System.Buffers;
using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TofCloud.Core.Numerics;

/// <summary>
/// Lends buffers for the processing of one spectrum. They lie one after another in a block that the next spectrum uses again,
/// so they stay in the processor's cache, and each starts on a cache line, so no vector is split over two.
/// </summary>
internal sealed class ScratchBuffers : IDisposable
{
    // Enough for a record of 150,000 samples. What does not fit comes from the shared pool.
    private const int BlockFloats = 1 << 20;
    private const int LineBytes = 64, LineFloats = LineBytes / sizeof(float);

    private static readonly ConcurrentBag<float[]> SpareBlocks = [];

    private readonly List<float[]> overflow = [];
    private float[] block;
    private int used;

    public ScratchBuffers()
    {
        block = SpareBlocks.TryTake(out float[]? spare) ? spare : GC.AllocateUninitializedArray<float>(BlockFloats, pinned: true);
        used = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(block, 0) & (LineBytes - 1)) / sizeof(float);
    }

    /// <summary>A series with zero margins and undefined values, all of which the caller must write.</summary>
    public Series Rent(int length)
    {
        ArraySegment<float> room = Take(Series.RoomFor(length));
        var series = new Series(room.Array!, room.Offset, length);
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

    /// <summary>What is lent from now on is taken back when the result is disposed, and must not be used after that.</summary>
    public ShortLoan Briefly() => new(this, used);

    public void Dispose()
    {
        overflow.ForEach(buffer => ArrayPool<float>.Shared.Return(buffer));
        overflow.Clear();
        if (block.Length > 0)
        {
            SpareBlocks.Add(block);
            block = [];
        }
    }

    private ArraySegment<float> Take(int length)
    {
        if (length > block.Length - used)
        {
            overflow.Add(ArrayPool<float>.Shared.Rent(length));
            return overflow[^1];
        }

        var room = new ArraySegment<float>(block, used, length);
        used += (length + LineFloats - 1) & -LineFloats;
        return room;
    }

    internal readonly struct ShortLoan(ScratchBuffers owner, int usedBefore) : IDisposable
    {
        public void Dispose() => owner.used = usedBefore;
    }
}
