using TofCloud.Pipeline.Storage;

namespace TofCloud.Benchmarks.Cloud;

/// <summary>Books whole reads and writes to the piece of work that makes them.</summary>
internal sealed class MeteredStore(IStore store) : IStore
{
    private static readonly AsyncLocal<Traffic> Current = new();

    public static Traffic Begin() => Current.Value = new Traffic();

    public async Task<byte[]?> ReadAsync(string name, CancellationToken cancellation) => Book(await store.ReadAsync(name, cancellation));

    public async Task<byte[]?> ReadFirstBlockAsync(string name, CancellationToken cancellation) =>
        Book(await store.ReadFirstBlockAsync(name, cancellation));

    public Task<Stream> OpenAsync(string name, CancellationToken cancellation) => store.OpenAsync(name, cancellation);

    public Task WriteAsync(string name, ReadOnlyMemory<byte> content, CancellationToken cancellation)
    {
        Book(content.Length);
        return store.WriteAsync(name, content, cancellation);
    }

    public Task WriteAsync(string name, Func<Stream, Task> write, CancellationToken cancellation) => store.WriteAsync(
        name,
        async stream =>
        {
            await write(stream);
            Book(stream.Position);
        },
        cancellation);

    public Task<bool> ExistsAsync(string name, CancellationToken cancellation) => store.ExistsAsync(name, cancellation);

    public Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) => store.ListAsync(cancellation);

    private static byte[]? Book(byte[]? content)
    {
        Book(content?.Length ?? 0);
        return content;
    }

    private static void Book(long bytes)
    {
        if (Current.Value is { } traffic)
        {
            (traffic.Calls, traffic.Bytes) = (traffic.Calls + 1, traffic.Bytes + bytes);
        }
    }

    internal sealed class Traffic
    {
        public int Calls { get; set; }

        public long Bytes { get; set; }
    }
}
