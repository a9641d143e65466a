using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Processing;

/// <summary>
/// The layout of per-spectrum results. A source's manifest and its first part share one entry, written last,
/// so that the usual source costs one write and is either whole or absent. An entry's first block holds all but the
/// traces, which are most of the bytes and which most steps do not need.
/// </summary>
internal sealed class WorkStore(IStore store)
{
    /// <summary>The key of the source that a stored name belongs to.</summary>
    public static string KeyOf(string name) => name.Split('.')[0];

    public async Task<SourceManifest?> ReadManifestAsync(string key, CancellationToken cancellation) =>
        await store.ReadFirstBlockAsync(key, cancellation) is { } bytes
            ? SourceManifest.ReadFrom(StoreExtensions.ReaderOf(bytes).OpenBlock().OpenBlock())
            : null;

    public Task WriteSourceAsync(SourceManifest manifest, IReadOnlyList<SpectrumResult> firstPart, CancellationToken cancellation) =>
        WriteAsync(manifest.Key, manifest.WriteTo, firstPart, cancellation);

    public Task WritePartAsync(string key, int part, IReadOnlyList<SpectrumResult> results, CancellationToken cancellation) =>
        WriteAsync(NameOf(key, part), _ => { }, results, cancellation);

    public Task<bool> HasPartAsync(string key, int part, CancellationToken cancellation) =>
        store.ExistsAsync(NameOf(key, part), cancellation);

    /// <returns>The part's results of the given indices.</returns>
    public async Task<SpectrumResult[]> ReadPartAsync(
        string key, int part, IEnumerable<int> indices, bool withTraces, CancellationToken cancellation)
    {
        SpectrumResult[] Decode(BinaryReader entry)
        {
            BinaryReader first = entry.OpenBlock();
            first.ReadBlock();
            ReadOnlyMemory<byte>[] results = first.ReadList(StoreExtensions.ReadBlock);
            ReadOnlyMemory<byte>[] traces = withTraces ? entry.ReadList(StoreExtensions.ReadBlock) : [];
            SpectrumResult At(int index) => SpectrumResult.ReadFrom(
                StoreExtensions.ReaderOf(results[index]), withTraces ? StoreExtensions.ReaderOf(traces[index]) : null);
            return [.. indices.Select(At)];
        }

        string name = NameOf(key, part);
        return withTraces
            ? await store.LoadAsync(name, Decode, cancellation)
            : Decode(StoreExtensions.ReaderOf(
                await store.ReadFirstBlockAsync(name, cancellation) ?? throw StoreExtensions.Disappeared(name)));
    }

    public Task WriteRawPartAsync(
        string key, int part, FragmentPrior prior, IReadOnlyList<Spectrum> spectra, CancellationToken cancellation) => store.SaveAsync(
        RawNameOf(key, part),
        writer =>
        {
            prior.WriteTo(writer);
            writer.WriteList(spectra, SpectrumCodec.WriteSpectrum);
        },
        cancellation);

    public Task<(FragmentPrior Prior, Spectrum[] Spectra)> ReadRawPartAsync(string key, int part, CancellationToken cancellation) =>
        store.LoadAsync(
            RawNameOf(key, part), reader => (FragmentPrior.ReadFrom(reader), reader.ReadList(SpectrumCodec.ReadSpectrum)), cancellation);

    /// <summary>Frees the space of a part that has been processed.</summary>
    public Task EmptyRawPartAsync(string key, int part, CancellationToken cancellation) =>
        store.WriteAsync(RawNameOf(key, part), ReadOnlyMemory<byte>.Empty, cancellation);

    private static string NameOf(string key, int part) => part == 0 ? key : $"{key}.{part}";

    private static string RawNameOf(string key, int part) => $"{key}.{part}.raw";

    private Task WriteAsync(
        string name, Action<BinaryWriter> writeHead, IReadOnlyList<SpectrumResult> results, CancellationToken cancellation) =>
            store.SaveAsync(
        name,
        writer =>
        {
            writer.WriteBlock(first =>
            {
                first.WriteBlock(writeHead);
                first.WriteList(results, (result, to) => to.WriteBlock(result.WriteTo));
            });
            writer.WriteList(results, (result, to) => to.WriteBlock(result.WriteTraceTo));
        },
        cancellation);
}
