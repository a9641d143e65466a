using TofCloud.Core.Spectra;
using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Cataloguing;

/// <summary>Fetches what is known of catalogued spectra.</summary>
internal static class StoredSpectra
{
    public static Task<CatalogEntry[]> EntriesAsync(RunContext context, int chunk, CancellationToken cancellation) =>
        context.Scratch.LoadListAsync<CatalogEntry>(ScratchNames.Entries(chunk), cancellation);

    /// <summary>One result per entry; null for an entry that could not be read.</summary>
    public static async Task<SpectrumResult?[]> ResultsAsync(
        RunContext context, IReadOnlyList<CatalogEntry> entries, bool withTraces, CancellationToken cancellation)
    {
        var results = new SpectrumResult?[entries.Count];
        await VisitAsync(context, entries, withTraces, (i, result) => results[i] = result, cancellation);
        return results;
    }

    /// <summary>Hands over each result with its entry's index, in any order and perhaps on several threads, and keeps none.</summary>
    public static Task VisitAsync(
        RunContext context,
        IReadOnlyList<CatalogEntry> entries,
        bool withTraces,
        Action<int, SpectrumResult> visit,
        CancellationToken cancellation)
    {
        IGrouping<PartName, int>[] parts =
            [.. Enumerable.Range(0, entries.Count).Where(i => entries[i].WasRead).OrderBy(i => entries[i].SourceChunk)
                .GroupBy(i => new PartName(entries[i].Key, entries[i].Item.Part))];
        int ChunkOf(IGrouping<PartName, int> part) => entries[part.First()].SourceChunk;
        Dictionary<int, int> wanted = parts.CountBy(ChunkOf).ToDictionary();
        return context.ForEachAsync(
            parts.Length,
            async part =>
            {
                (PartName name, int chunk) = (parts[part].Key, ChunkOf(parts[part]));
                var work = new WorkStore(
                    context.Packs is { } packs ? await packs.OpenAsync(chunk, wanted[chunk], withTraces, cancellation) : context.Work);
                IEnumerable<int> indices = parts[part].Select(i => entries[i].Item.Index);
                SpectrumResult[] results = await work.ReadPartAsync(name.Key, name.Part, indices, withTraces, cancellation);
                foreach ((int i, SpectrumResult result) in parts[part].Zip(results))
                {
                    visit(i, result);
                }
            },
            cancellation);
    }

    /// <summary>Reads a spectrum from its raw file again. Null when that file has gone or changed.</summary>
    public static async Task<Spectrum?> RawAsync(RunContext context, CatalogEntry entry, CancellationToken cancellation)
    {
        Source[] sources = await context.SourcesAsync(entry.SourceChunk, cancellation);
        ReadSettings settings = (await context.SettingsAsync(cancellation)).Reading;
        using var content = new SourceContent(sources[entry.SourceIndex], context.Inputs);
        try
        {
            return content.Read(settings).OfType<ReadSpectrum>().FirstOrDefault(item => item.Path == entry.Item.Path)?.Spectrum;
        }
        catch (InputUnavailableException)
        {
            return null;
        }
    }
}
