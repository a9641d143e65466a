using TofCloud.Core.Spectra;
using TofCloud.Core.Studies.Scorecards;
using TofCloud.Formats.Reading;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Checking;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Report;

namespace TofCloud.Functions.Labs;

/// <summary>
/// Judges uploaded spectra at once. It processes those that the trigger has not reached, and stores what the trigger would,
/// so that the answer waits for no event and a later run finds the work done.
/// </summary>
internal sealed class SpotChecker(StorageAccount storage, UploadProcessor uploads, Quarantine quarantine, PublishedRuns published)
{
    private const int ConcurrentFiles = 4;

    // A request must end within minutes. The largest plate has this many spots.
    private const int MostSpectraPerFile = 1536;

    private readonly WorkStore work = new(new BlobStore(storage.Work, ""));

    /// <param name="paths">Raw files within the laboratory. Those that belong together give one answer.</param>
    public async Task<SpotChecks> CheckAsync(DatasetEntity dataset, string lab, IEnumerable<string> paths, CancellationToken cancellation)
    {
        RunId? run = dataset switch
        {
            { PublishedRun: int own } => new RunId(dataset.Name, own),
            { ReferenceDataset: { } other, ReferenceRun: int number } => new RunId(other, number),
            _ => null,
        };
        Yardstick? yardstick = run is { } id ? await published.YardstickAsync(id, cancellation) : null;
        Dictionary<string, string> setAside =
            (await quarantine.ListAsync(dataset.Name, cancellation)).ToDictionary(entry => entry.Blob, entry => entry.Cause);
        UploadName[] files = [.. FileGroup.Of(paths.Distinct()).Select(group => new UploadName(lab, dataset.Name, group.Main))];
        var checks = new SpotCheck?[files.Length][];
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = ConcurrentFiles, CancellationToken = cancellation };
        await Parallel.ForAsync(0, files.Length, parallel, async (index, token) =>
            checks[index] = setAside.TryGetValue(files[index].Blob, out string? cause)
                ? [Failed(files[index], Quarantine.Explain(cause))]
                : await CheckAsync(dataset, files[index], yardstick, token));
        SpotCheck?[] all = [.. checks.SelectMany(some => some)];
        return new SpotChecks([.. all.OfType<SpotCheck>()], run?.Number, all.Count(check => check is null));
    }

    /// <summary>The data of the report's chart of one spectrum.</summary>
    /// <param name="path">The spectrum's key, since a file may hold many.</param>
    public async Task<byte[]> ChartAsync(DatasetEntity dataset, UploadName file, string path, CancellationToken cancellation)
    {
        var missing = ServiceException.NotFound("That file holds no such spectrum. It may have been replaced or removed.");
        var reader = new BlobInputFiles(storage.Uploads);
        using var content = new SourceContent(await uploads.SourceOfAsync(file, reader, cancellation) ?? throw missing, reader);
        Settings settings = dataset.ReadSettings();
        try
        {
            Spectrum? found = content.Read(settings.Reading).OfType<ReadSpectrum>()
                .FirstOrDefault(item => SpectrumNames.KeyOf(item.Path) == path)?.Spectrum;
            return SpectrumPlot.DataOf(path, found is { Length: > 0 } ? found : throw missing, settings);
        }
        catch (InputUnavailableException)
        {
            throw missing;
        }
    }

    private static SpotCheck Failed(UploadName file, string why, string? path = null) =>
        CheckOf(file, new SourceItem(path ?? new FileGroup(file.DatasetPath, []).Key, why), info: null, SpotVerdict.Failed, [], why);

    private static SpotCheck CheckOf(
        UploadName file, SourceItem item, SpectrumInfo? info, SpotVerdict verdict, IReadOnlyList<string> reasons, string? advice)
    {
        // A spectrum that cannot be read still has its spot in its path, as in sample/0_A1/1/1SLin.
        string path = SpectrumNames.KeyOf(item.Path);
        PlateSpot? place = PlateSpot.Parse(info is null && path.Split('/') is [.., ['0', '_', ..] folder, _, _] ? folder : info?.Spot);
        string? spot = place is { } known ? $"{(char)('A' + known.Row)}{known.Column + 1}" : info?.Spot;
        string sample = item.Sample ?? SpectrumNames.SampleOf(path);
        return new SpotCheck(
            path, file.Path, sample, info?.Plate, spot, place?.Row, place?.Column, info?.AcquiredAt, verdict, reasons, advice);
    }

    private static SpotCheck Judged(UploadName file, SourceItem item, SpectrumResult result, Yardstick? yardstick)
    {
        if (result.Header.Failure is { } failure)
        {
            return Failed(file, $"It {failure}", item.Path);
        }

        List<SpotFinding> findings = Yardstick.Judge(file.Lab, item, result, yardstick);
        (SpotVerdict verdict, string? advice) =
            findings.Count == 0 ? (SpotVerdict.Good, null) : (SpotVerdict.Again, string.Join(' ', findings.Select(one => one.Advice)));
        return CheckOf(file, item, result.Header.Info, verdict, findings.ConvertAll(one => one.Reason), advice);
    }

    /// <returns>Null for each spectrum that gets no verdict.</returns>
    private async Task<SpotCheck?[]> CheckAsync(
        DatasetEntity dataset, UploadName file, Yardstick? yardstick, CancellationToken cancellation)
    {
        if (await uploads.ReceiveAsync(file, isEvent: false, cancellation) is not { } source)
        {
            return [Failed(file, "The service does not have this file. Its upload failed, or its sample has been withdrawn.")];
        }

        SourceProcessor processor = uploads.ProcessorOf(dataset);
        SourceManifest manifest = await processor.ProcessAsync(source, cancellation);
        List<SpotCheck?> checks = [.. manifest.Items.Where(item => item.Failure is not null).Select(Unread)];
        SourceItem[] surveys = [.. manifest.Items.Where(item => item is { Failure: null, MsLevel: <= 1 }).Take(MostSpectraPerFile)];
        foreach (IGrouping<int, SourceItem> part in surveys.GroupBy(item => item.Part))
        {
            if (part.Key > 0)
            {
                await processor.ProcessDeferredAsync(manifest.Key, part.Key, cancellation);
            }

            SpectrumResult[] results =
                await work.ReadPartAsync(manifest.Key, part.Key, part.Select(item => item.Index), withTraces: false, cancellation);
            checks.AddRange(part.Zip(results, (item, result) => Judged(file, item, result, yardstick)));
        }

        return [.. checks, .. new SpotCheck?[manifest.Items.Count - checks.Count]];

        SpotCheck Unread(SourceItem item) => Failed(file, item.Failure!, item.Path);
    }
}
