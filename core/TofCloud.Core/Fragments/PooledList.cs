using System.Buffers;
using System.Runtime.CompilerServices;

namespace TofCloud.Core.Fragments;

/// <summary>A list of fixed capacity in a pooled array, so that a run of many small spectra makes little garbage.</summary>
internal sealed class PooledList<T>(int capacity) : IDisposable
    where T : struct
{
    private readonly T[] items = ArrayPool<T>.Shared.Rent(capacity);

    public int Count { get; set; }

    public Span<T> Items => items.AsSpan(0, Count);

    // A call would pass each item through memory, which costs more than making it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item) => items[Count++] = item;

    public void Dispose() => ArrayPool<T>.Shared.Return(items);
}
