using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Packs;

/// <summary>Copies of stored results in one blob, by their keys.</summary>
internal sealed class Pack(IEnumerable<KeyValuePair<string, ReadOnlyMemory<byte>>> copies)
{
    private const int BytesPerKey = 48;

    private readonly Dictionary<string, ReadOnlyMemory<byte>> results = new(copies, StringComparer.Ordinal);

    public long Bytes => results.Values.Sum(result => (long)result.Length);

    /// <returns>An empty pack where there is none.</returns>
    public static async Task<Pack> ReadAsync(IStore store, string name, CancellationToken cancellation) => new(
        await store.ReadAsync(name, cancellation) is { } stored
            ? StoreExtensions.ReaderOf(stored).ReadList(from => KeyValuePair.Create(from.ReadString(), from.ReadBlock()))
            : []);

    public byte[]? Find(string key) => results.TryGetValue(key, out ReadOnlyMemory<byte> result) ? result.ToArray() : null;

    /// <summary>The first block of each result, which is all that most steps need.</summary>
    public Pack WithoutTraces() => new(results.Select(result => KeyValuePair.Create(
        result.Key, (ReadOnlyMemory<byte>)result.Value[..StoreExtensions.FirstBlockBytes(result.Value.Span)].ToArray())));

    public Task SaveAsync(IStore store, string name, CancellationToken cancellation)
    {
        using var buffer = new MemoryStream(checked((int)Bytes + (BytesPerKey * (results.Count + 1))));
        using var writer = new BinaryWriter(buffer);
        writer.WriteList(results, (result, to) =>
        {
            to.Write(result.Key);
            to.WriteArray(result.Value.Span);
        });
        return store.WriteAsync(name, buffer.GetBuffer().AsMemory(0, (int)buffer.Length), cancellation);
    }
}
