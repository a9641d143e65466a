using System.Text.Json.Nodes;
using TofCloud.Formats.Sheets;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Erasing;

/// <summary>A plan with all that it takes to carry it out, even when half of it has been done.</summary>
/// <param name="Sheet">The attachment that <paramref name="SheetLines"/> are lines of.</param>
/// <param name="NamelessModels">Those of the runs whose model.json may stay where a later run needs it.</param>
internal sealed record WithdrawalWork(
    ErasurePlan Plan, InputFile[] Files, WithdrawnFile[] Hashes, string? Sheet, int[] SheetLines, int[] NamelessModels)
{
    public bool FindsNothing() => Plan is { Spectra: 0, Files: 0, SheetRows: 0, Runs.Count: 0 };
}

/// <summary>Finds a sample in a dataset's files, sheets and runs. It changes nothing but the cache.</summary>
internal sealed class WithdrawalPlanner(
    StorageAccount storage,
    DatasetCatalog datasets,
    RunCatalog runs,
    Attachments attachments,
    UploadListing listing,
    UploadProcessor processor,
    Quarantine quarantine)
{
    private const int ConcurrentReads = 32;

    public async Task<WithdrawalWork> PlanAsync(DatasetEntity dataset, SampleName name, CancellationToken cancellation)
    {
        var history = new SampleHistory(name);
        List<RunEntity> published = await runs.ListWithResultsAsync(dataset, cancellation);
        foreach (RunEntity run in published)
        {
            history.Add(await RunInventory.ReadAsync(run.Id().Results(storage), cancellation));
        }

        SampleSheet? sheet = await attachments.SheetAsync(dataset.Sheet, cancellation);
        List<InputFile> uploads = await listing.ListDatasetAsync(dataset.Name, cancellation);
        var files = new SampleFiles(history, await NameSourcesAsync(dataset, Source.Group(uploads), sheet, cancellation), uploads);
        history.Files.UnionWith(files.SideFiles.SelectMany(DigestsOf).Select(file => WithdrawnFile.Of(file, isMeasurement: false)));
        int[] lines = sheet is null ? [] : SheetEditing.LinesOf(sheet, history, files.Staying);
        List<RunId> holding = await HoldingAsync(published, history, files, cancellation);
        int[] nameless = files.Staying.Count == 0 ? [] : await NamelessModelsAsync(holding, history, cancellation);

        List<DatasetEntity> all = await datasets.ListAsync(cancellation);
        IEnumerable<string> references =
            from other in all
            where holding.Exists(run => other.HasReference(run) && !nameless.Contains(run.Number))
            select $"'{other.Name}' has run {other.ReferenceRun} as its reference, whose model rests on this sample. Give it another.";
        HashSet<string> going = [.. files.Going.Select(file => file.Location)];
        long bytes = await listing.BlobsOfAllLabs(dataset.Name, cancellation)
            .Where(blob => going.Contains(blob.Name)).Select(blob => blob.Properties.ContentLength ?? 0).SumAsync(cancellation);
        var plan = new ErasurePlan(
            [.. history.Labs],
            history.Paths.Count,
            going.Count,
            bytes,
            [.. files.Going.Select(file => file.Path).Order(StringComparer.Ordinal)],
            lines.Length,
            [.. holding.Select(run => run.Number)],
            [.. files.Obstacles.Distinct(), .. references],
            [.. files.Notes, .. SheetNotes(sheet, lines, name), .. await ElsewhereAsync(dataset, all, files, lines, cancellation)]);
        return new WithdrawalWork(plan, [.. files.Going], [.. history.Files], dataset.Sheet, lines, nameless);
    }

    private static IEnumerable<string> SheetNotes(SampleSheet? sheet, int[] going, SampleName name) =>
        from row in sheet?.Rows ?? []
        where !going.Contains(row.Line) && row.Values.Any(value => name.Is(row.Lab ?? SpectrumNames.LabOf(row.Path), value))
        select $"Line {row.Line} of the sheet mentions the name, but is about another sample and stays. Edit it before you withdraw.";

    /// <returns>None for a file that cannot be opened any more.</returns>
    private InputDigest[] DigestsOf(InputFile file)
    {
        try
        {
            using var content = new SourceContent(new Source([file]), new BlobInputFiles(storage.Uploads));
            return content.Hash();
        }
        catch (InputUnavailableException)
        {
            return [];
        }
    }

    private async Task<NamedSource[]> NameSourcesAsync(
        DatasetEntity dataset, IReadOnlyList<Source> sources, SampleSheet? sheet, CancellationToken cancellation)
    {
        SourceProcessor reader = processor.ProcessorOf(dataset, new BlobInputFiles(storage.Uploads)
        {
            Quarantined = (await quarantine.ListAsync(dataset.Name, cancellation)).ToDictionary(entry => entry.Blob, entry => entry.Cause),
        });
        var manifests = new SourceManifest[sources.Count];
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = ConcurrentReads, CancellationToken = cancellation };
        await Parallel.ForAsync(
            0, sources.Count, parallel, async (i, token) => manifests[i] = await reader.ProcessAsync(sources[i], token));

        (string Path, SourceItem Item)[] found =
            [.. manifests.SelectMany(manifest => manifest.Items).Select(item => (SpectrumNames.KeyOf(item.Path), item))];
        Queue<SpectrumIdentity> named = new(new DatasetNaming(found, sheet).Spectra);
        return [.. sources.Zip(manifests, (source, its) => new NamedSource(source, its, [.. its.Items.Select(_ => named.Dequeue())]))];
    }

    /// <summary>A run whose sheet lists the sample holds it too, if only in a warning that no spectrum was found.</summary>
    private async Task<List<RunId>> HoldingAsync(
        List<RunEntity> published, SampleHistory history, SampleFiles files, CancellationToken cancellation)
    {
        List<RunId> holding = [];
        foreach (IGrouping<string?, RunEntity> withOneSheet in published.GroupBy(run => run.Sheet))
        {
            bool isInSheet = await attachments.SheetAsync(withOneSheet.Key, cancellation) is { } sheet
                && SheetEditing.LinesOf(sheet, history, files.Staying).Length > 0;
            foreach (RunId run in withOneSheet.Select(run => run.Id()))
            {
                if (isInSheet || history.IsIn(await RunInventory.ReadAsync(run.Results(storage), cancellation)))
                {
                    holding.Add(run);
                }
            }
        }

        return [.. holding.OrderBy(run => run.Number)];
    }

    /// <summary>A model names a spectrum only where that served as a standard.</summary>
    private async Task<int[]> NamelessModelsAsync(List<RunId> holding, SampleHistory history, CancellationToken cancellation)
    {
        bool NamesSample(JsonNode? node) => node switch
        {
            JsonObject members => members.Any(member => NamesSample(member.Value)),
            JsonArray items => items.Any(NamesSample),
            _ => node is JsonValue value && value.TryGetValue(out string? text) && history.Paths.Contains(text),
        };

        return await holding.ToAsyncEnumerable()
            .Where(async (run, token) => !NamesSample(JsonNode.Parse(await run.Results(storage).RequireAsync(RunModel.FileName, token))))
            .Select(run => run.Number)
            .ToArrayAsync(cancellation);
    }

    private async Task<List<string>> ElsewhereAsync(
        DatasetEntity dataset, List<DatasetEntity> all, SampleFiles files, int[] lines, CancellationToken cancellation)
    {
        List<string> notes = [];
        UploadName? first = files.Going.FirstOrDefault() is { } file ? UploadName.Parse(file.Location) : null;
        foreach (DatasetEntity other in all.Where(other => other.Name != dataset.Name))
        {
            bool hasFile = first is not null
                && await storage.Uploads.GetBlobClient((first with { Dataset = other.Name }).Blob).ExistsAsync(cancellation);
            if (hasFile || (lines.Length > 0 && other.Sheet == dataset.Sheet))
            {
                string what = hasFile ? "a file of the same name" : "the same sheet";
                notes.Add($"The dataset '{other.Name}' has {what}, which stays. If that is this sample, withdraw it there too.");
            }
        }

        return notes;
    }
}
