using TofCloud.Core.Alignment;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Sheets;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Cataloguing;

/// <summary>Names and orders every spectrum, finds duplicates, and draws the sample that the alignment is learned from.</summary>
internal static class CatalogStep
{
    public static async Task RunAsync(RunContext context, CancellationToken cancellation)
    {
        RunPlan plan = await context.PlanAsync(cancellation);
        SampleSheet? sheet = plan.Request.Sheet?.Read();
        List<FoundSpectrum> found = [];
        List<PartName> deferred = [];
        int skipped = 0, stored = 0;
        await foreach ((int chunk, SourceManifest[] manifests) in ProcessStep.ManifestsAsync(context, plan, cancellation).Index())
        {
            foreach ((int index, SourceManifest manifest) in manifests.Index())
            {
                string key = manifest.Key;
                found.AddRange(manifest.Items.Select(item => new FoundSpectrum(SpectrumNames.KeyOf(item.Path), key, item, chunk, index)));
                deferred.AddRange(Enumerable.Range(0, manifest.IsDeferred ? manifest.Parts : 0).Skip(1).Select(i => new PartName(key, i)));
                skipped += manifest.Skipped.Count;
                stored += manifest.WasStored ? 1 : 0;
            }
        }

        FoundSpectrum[] ordered =
            [.. WithUniquePaths(found.OrderBy(spectrum => spectrum.Path, Comparer<string>.Create(PathOrder.Compare)))];
        var naming = new DatasetNaming([.. ordered.Select(spectrum => (spectrum.Path, spectrum.Item))], sheet);
        CatalogEntry[] entries = [.. EntriesOf(ordered, naming.Spectra)];
        CatalogEntry[][] chunks = entries.Length == 0 ? [[]] : [.. entries.Chunk(Catalog.SpectraPerChunk)];
        Task SaveChunkAsync(int chunk) => context.Scratch.SaveListAsync(ScratchNames.Entries(chunk), chunks[chunk], cancellation);
        await context.ForEachAsync(chunks.Length, SaveChunkAsync, cancellation);
        await context.Scratch.SaveListAsync(ScratchNames.FitSample, FitSample.Draw(entries, AlignmentModel.SampleSize), cancellation);
        if (context.Kept is { } kept)
        {
            await KeptRow.SaveIndexAsync(kept, chunks, cancellation);
        }

        var catalog = new Catalog(
            chunks.Length,
            entries.Length,
            entries.Count(entry => entry.IsSurvey),
            entries.Count(entry => entry.WasRead && !entry.IsSurvey),
            skipped,
            stored,
            sheet?.Columns ?? [],
            naming.SheetWarnings,
            [.. SettingsDoubts.Of(await context.SettingsAsync(cancellation)), .. naming.Warnings, .. ModeWarnings(entries)],
            deferred);
        await context.Scratch.SaveAsync(ScratchNames.Catalog, catalog, cancellation);
    }

    /// <summary>An archive can hold one name twice, and a file can repeat an id; the key must still be unique.</summary>
    private static IEnumerable<FoundSpectrum> WithUniquePaths(IEnumerable<FoundSpectrum> ordered)
    {
        HashSet<string> taken = new(StringComparer.Ordinal);
        foreach (FoundSpectrum spectrum in ordered)
        {
            string path = spectrum.Path;
            for (int copy = 2; !taken.Add(path); copy++)
            {
                path = $"{spectrum.Path}~{copy}";
            }

            yield return path == spectrum.Path ? spectrum : spectrum with { Path = path };
        }
    }

    private static IEnumerable<CatalogEntry> EntriesOf(FoundSpectrum[] ordered, IReadOnlyList<SpectrumIdentity> names)
    {
        Dictionary<ulong, string> firstWithPoints = [];
        ILookup<(string, string), IonMode> modes = names.Where((_, i) => ordered[i].Item.MsLevel == 1)
            .Select(name => (Sample: (name.Lab, name.Sample), name.Mode)).Distinct().ToLookup(pair => pair.Sample, pair => pair.Mode);
        foreach (((string path, string key, SourceItem item, int chunk, int index), SpectrumIdentity name) in ordered.Zip(names))
        {
            bool isFirst = item.Fingerprint == 0 || firstWithPoints.TryAdd(item.Fingerprint, path);
            string? duplicateOf = isFirst ? null : firstWithPoints[item.Fingerprint];
            yield return new CatalogEntry(path, name.Lab, name.Sample, key, item, chunk, index, duplicateOf, name.Row?.Values ?? [])
            {
                Mode = name.Mode,
                CutOff = name.CutOff,
                ModeName = name.Mode.NameAmong(modes[(name.Lab, name.Sample)]) is { Length: > 0 } differs ? differs : null,
            };
        }
    }

    private static IEnumerable<string> ModeWarnings(CatalogEntry[] entries)
    {
        KeyValuePair<IonMode, int>[] counts = [.. entries.Where(entry => entry.IsSurvey).CountBy(entry => entry.Mode)];
        IEnumerable<string> each = counts.Select(count => $"{count.Value} {count.Key.NameAmong(counts.Select(other => other.Key))}");
        return counts.Length < 2 ? [] :
        [
            $"The dataset mixes polarities or modes ({string.Join("; ", each)}). Each was aligned on its own and has features of its own, "
            + "and calibrants serve only the commonest.",
        ];
    }

    private sealed record FoundSpectrum(string Path, string Key, SourceItem Item, int SourceChunk, int SourceIndex);
}
