using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using TofCloud.Core.Spectra;

namespace TofCloud.Pipeline.Storage;

/// <summary>Keeps intermediate results in a store.</summary>
internal static class StoreExtensions
{
    private const int MostSpareBuffers = 8, LargestSpareBytes = 4 << 20;

    private static readonly ConcurrentQueue<MemoryStream> SpareBuffers = [];

    public static async Task SaveAsync(this IStore store, string name, Action<BinaryWriter> write, CancellationToken cancellation)
    {
        MemoryStream buffer = SpareBuffers.TryDequeue(out MemoryStream? spare) ? spare : new MemoryStream();
        write(new BinaryWriter(buffer));
        await store.WriteAsync(name, buffer.GetBuffer().AsMemory(0, (int)buffer.Length), cancellation);
        if (buffer.Capacity <= LargestSpareBytes && SpareBuffers.Count < MostSpareBuffers)
        {
            buffer.SetLength(0);
            SpareBuffers.Enqueue(buffer);
        }
    }

    public static Task SaveAsync<T>(this IStore store, string name, T value, CancellationToken cancellation)
        where T : IStorable<T> => store.SaveAsync(name, value.WriteTo, cancellation);

    public static Task SaveListAsync<T>(this IStore store, string name, IReadOnlyCollection<T> items, CancellationToken cancellation)
        where T : IStorable<T> => store.SaveAsync(name, writer => writer.WriteList(items, (item, to) => item.WriteTo(to)), cancellation);

    /// <param name="read">Must copy what it keeps.</param>
    public static async Task<T> LoadAsync<T>(this IStore store, string name, Func<BinaryReader, T> read, CancellationToken cancellation)
    {
        T value = default!;
        await store.LendAsync(name, reader => value = read(reader), cancellation);
        return value;
    }

    public static Task<T> LoadAsync<T>(this IStore store, string name, CancellationToken cancellation)
        where T : IStorable<T> => store.LoadAsync(name, T.ReadFrom, cancellation);

    public static Task<T[]> LoadListAsync<T>(this IStore store, string name, CancellationToken cancellation)
        where T : IStorable<T> => store.LoadAsync(name, reader => reader.ReadList(T.ReadFrom), cancellation);

    public static Task SaveArrayAsync<T>(this IStore store, string name, T[] values, CancellationToken cancellation)
        where T : unmanaged => store.SaveAsync(name, writer => writer.WriteArray<T>(values), cancellation);

    public static Task<T[]> LoadArrayAsync<T>(this IStore store, string name, CancellationToken cancellation)
        where T : unmanaged => store.LoadAsync(name, reader => reader.ReadArray<T>(), cancellation);

    public static async Task<byte[]> RequireAsync(this IStore store, string name, CancellationToken cancellation) =>
        await store.ReadAsync(name, cancellation) ?? throw Disappeared(name);

    public static IOException Disappeared(string name) => new($"The intermediate result '{name}' has disappeared. Start the run again.");

    public static BinaryReader ReaderOf(ReadOnlyMemory<byte> bytes)
    {
        ArraySegment<byte> segment = MemoryMarshal.TryGetArray(bytes, out ArraySegment<byte> array) ? array : bytes.ToArray();
        return new BinaryReader(new MemoryStream(segment.Array!, segment.Offset, segment.Count, writable: false, publiclyVisible: true));
    }

    /// <summary>Writes a block with its length, so that a reader can pass over it.</summary>
    public static void WriteBlock(this BinaryWriter writer, Action<BinaryWriter> write)
    {
        Stream stream = writer.BaseStream;
        long start = stream.Position;
        writer.Write(0);
        write(writer);
        long end = stream.Position;
        stream.Position = start;
        writer.Write(checked((int)(end - start - sizeof(int))));
        stream.Position = end;
    }

    /// <summary>The size of the block that some content starts with, its length included.</summary>
    public static int FirstBlockBytes(ReadOnlySpan<byte> content) => sizeof(int) + BinaryPrimitives.ReadInt32LittleEndian(content);

    public static BinaryReader OpenBlock(this BinaryReader reader) => ReaderOf(reader.ReadBlock());

    /// <summary>The next block of a reader from <see cref="ReaderOf"/>, without copying it.</summary>
    public static ReadOnlyMemory<byte> ReadBlock(this BinaryReader reader)
    {
        int length = reader.ReadInt32();
        var stream = (MemoryStream)reader.BaseStream;
        stream.TryGetBuffer(out ArraySegment<byte> bytes);
        ReadOnlyMemory<byte> block = bytes.AsMemory((int)stream.Position, length);
        stream.Position += length;
        return block;
    }
}
