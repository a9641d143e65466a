using System.Buffers;

namespace TofCloud.Formats.Streams;

/// <summary>A growing list in rented memory.</summary>
internal sealed class PooledBuffer<T> : IDisposable
    where T : unmanaged
{
    private const int SmallestCapacity = 4096;

    // The shared pool would keep the arrays of one outsized file for the rest of the run.
    private const int LargestPooledCapacity = 1 << 22;

    private T[] items = [];

    public int Count { get; private set; }

    public Span<T> Span => items.AsSpan(0, Count);

    public ArraySegment<T> Segment => new(items, 0, Count);

    public void Add(T item)
    {
        if (Count == items.Length)
        {
            Reserve(1);
        }

        items[Count++] = item;
    }

    /// <summary>Free room for at least so many items. <see cref="Advance"/> makes them part of the list.</summary>
    public Span<T> Reserve(int count)
    {
        if (items.Length - Count < count)
        {
            int capacity = Math.Max(Math.Max(Count + count, 2 * items.Length), SmallestCapacity);
            T[] larger = capacity <= LargestPooledCapacity
                ? ArrayPool<T>.Shared.Rent(capacity)
                : GC.AllocateUninitializedArray<T>(capacity);
            Span.CopyTo(larger);
            Release();
            items = larger;
        }

        return items.AsSpan(Count);
    }

    public void Advance(int count) => Count += count;

    public void Clear() => Count = 0;

    public void RemoveFirst(int count)
    {
        Span[count..].CopyTo(items);
        Count -= count;
    }

    public T[] ToArray()
    {
        T[] copy = GC.AllocateUninitializedArray<T>(Count);
        Span.CopyTo(copy);
        return copy;
    }

    public void Dispose()
    {
        Release();
        items = [];
        Count = 0;
    }

    private void Release()
    {
        if (items.Length is > 0 and <= LargestPooledCapacity)
        {
            ArrayPool<T>.Shared.Return(items);
        }
    }
}

internal static class PooledBytes
{
    /// <summary>Appends the rest of a stream.</summary>
    /// <returns>False, having stopped early, when the list would pass <paramref name="limit"/> bytes.</returns>
    public static bool TryAppend(this PooledBuffer<byte> bytes, Stream stream, int limit)
    {
        if (stream.CanSeek)
        {
            // One byte more than needed lets the read that finds the end happen without growing.
            bytes.Reserve((int)Math.Clamp(stream.Length - stream.Position, 0, limit) + 1);
        }

        while (bytes.Count <= limit && stream.Read(bytes.Reserve(1)) is > 0 and int count)
        {
            bytes.Advance(count);
        }

        return bytes.Count <= limit;
    }
}
