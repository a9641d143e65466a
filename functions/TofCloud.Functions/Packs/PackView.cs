using System.Collections.Concurrent;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Packs;

/// <summary>The work store with packs in front of it. What they lack comes from the single results.</summary>
/// <param name="hasTraces">Whether the packs hold whole results, and not only their first blocks.</param>
internal sealed class PackView(IStore singles, IReadOnlyList<Pack> packs, bool hasTraces) : IStore
{
    // A larger result is worth a call of its own.
    private const int LargestPackedBytes = 256 << 10;

    /// <summary>When set, it gets each small result that is read or written.</summary>
    public ConcurrentDictionary<string, ReadOnlyMemory<byte>>? Seen { get; init; }

    public Task<byte[]?> ReadAsync(string name, CancellationToken cancellation) =>
        hasTraces ? ReadFirstBlockAsync(name, cancellation) : singles.ReadAsync(name, cancellation);

    public async Task<byte[]?> ReadFirstBlockAsync(string name, CancellationToken cancellation)
    {
        byte[]? result = packs.Select(pack => pack.Find(name)).FirstOrDefault(found => found is not null)
            ?? await singles.ReadAsync(name, cancellation);
        if (result is not null && IsWanted(name, result.Length))
        {
            Seen![name] = result;
        }

        return result;
    }

    public async Task WriteAsync(string name, ReadOnlyMemory<byte> content, CancellationToken cancellation)
    {
        await singles.WriteAsync(name, content, cancellation);
        if (IsWanted(name, content.Length))
        {
            Seen![name] = content.ToArray();
        }
    }

    public Task WriteAsync(string name, Func<Stream, Task> write, CancellationToken cancellation) =>
        singles.WriteAsync(name, write, cancellation);

    public Task<bool> ExistsAsync(string name, CancellationToken cancellation) => singles.ExistsAsync(name, cancellation);

    public Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) => singles.ListAsync(cancellation);

    private bool IsWanted(string name, int bytes) => Seen is not null && bytes <= LargestPackedBytes && WorkStore.KeyOf(name) == name;
}
