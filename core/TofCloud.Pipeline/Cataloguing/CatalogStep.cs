using TofCloud.Core.Alignment;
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
        for (int chunk = 0; chunk < plan.SourceChunks; chunk++)
        {
            SourceManifest[] manifests = await ProcessStep.ManifestsAsync(context, chunk, cancellation);
            foreach ((int index, SourceManifest manifest) in manifests.Index())
            {
                string key = manifest.Key;
                found.AddRange(manifest.Items.Select(item => new FoundSpectrum(SpectrumNames.KeyOf(item.Path), key, item, chunk, index)));
                deferred.AddRange(Enumerable.Range(0, manifest.IsDeferred ? manifest.Parts : 0).Skip(1).Select(i => new PartName(key, i)));
                skipped += manifest.Skipped.Count;
                stored += manifest.WasStored ? 1 : 0;
            }
        }

        CatalogEntry[] entries = [.. Name(found.OrderBy(spectrum => spectrum.Path, Comparer<string>.Create(PathOrder.Compare)), sheet)];
        CatalogEntry[][] chunks = entries.Length == 0 ? [[]] : [.. entries.Chunk(Catalog.SpectraPerChunk)];
        Task SaveChunkAsync(int chunk) => context.Scratch.SaveListAsync(ScratchNames.Entries(chunk), chunks[chunk], cancellation);
        await context.ForEachAsync(chunks.Length, SaveChunkAsync, cancellation);
        await context.Scratch.SaveListAsync(ScratchNames.FitSample, FitSample.Draw(entries, AlignmentModel.SampleSize), cancellation);

        var catalog = new Catalog(
            chunks.Length,
            entries.Length,
            entries.Count(entry => entry.IsSurvey),
            entries.Count(entry => entry.WasRead && !entry.IsSurvey),
            skipped,
            stored,
            sheet?.Columns ?? [],
            sheet?.Review(entries.Select(entry => entry.Path)) ?? [],
            deferred);
        await context.Scratch.SaveAsync(ScratchNames.Catalog, catalog, cancellation);
    }

    private static IEnumerable<CatalogEntry> Name(IEnumerable<FoundSpectrum> ordered, SampleSheet? sheet)
    {
        HashSet<string> taken = new(StringComparer.Ordinal);
        HashSet<string> labs = new(StringComparer.Ordinal);
        Dictionary<ulong, string> firstWithPoints = [];
        foreach (FoundSpectrum spectrum in ordered)
        {
            // An archive can hold one name twice, and a file can repeat an id; the key must still be unique.
            string path = spectrum.Path;
            for (int copy = 2; !taken.Add(path); copy++)
            {
                path = $"{spectrum.Path}~{copy}";
            }

            SheetRow? row = sheet?.Match(path);

            // One string per laboratory, rather than one per spectrum.
            string lab = row?.Lab ?? SpectrumNames.LabOf(path);
            lab = labs.Add(lab) || !labs.TryGetValue(lab, out string? known) ? lab : known;

            SourceItem item = spectrum.Item;
            bool isFirst = item.Fingerprint == 0 || firstWithPoints.TryAdd(item.Fingerprint, path);
            string? duplicateOf = isFirst ? null : firstWithPoints[item.Fingerprint];
            string sample = row?.Sample ?? item.Sample ?? SpectrumNames.SampleOf(path);
            yield return new CatalogEntry(
                path, lab, sample, spectrum.Key, item, spectrum.SourceChunk, spectrum.SourceIndex, duplicateOf, row?.Values ?? []);
        }
    }

    private sealed record FoundSpectrum(string Path, string Key, SourceItem Item, int SourceChunk, int SourceIndex);
}
