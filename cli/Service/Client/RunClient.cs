using System.Runtime.CompilerServices;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Steps;
using TofCloud.Pipeline.Summarising;

namespace TofCloud.Cli.Service.Client;

/// <summary>What takes more than one call: sending a sheet, following a run, paging a query and fetching results.</summary>
internal static class RunClient
{
    private const int ConcurrentDownloads = 4;

    // A request may have 30 MB, and Base64 adds a third.
    private const int LargestInlineSheetBytes = 4 << 20;

    /// <summary>Changes a dataset's configuration. A large sheet goes ahead as a blob.</summary>
    public static async Task<Configuration> ConfigureAsync(
        this ServiceClient service, string dataset, ConfigurationChange change, CancellationToken cancellation)
    {
        if (change.Sheet is { Content: { Length: > LargestInlineSheetBytes } content } sheet)
        {
            SheetUpload upload = await service.PostAsync<SheetUpload>("sheets", body: null, cancellation);
            Stream Open() => new MemoryStream(content, writable: false);
            await BlobTransfer.UploadAsync(upload.Url, Open, content.Length, BlobTransfer.Md5Of(Open()), cancellation);
            change = change with { Sheet = new Attachment(sheet.Name, Upload: upload.Id) };
        }

        return await service.SendAsync<Configuration>(HttpMethod.Patch, ServiceClient.Route(dataset), change, cancellation);
    }

    /// <summary>Polls until the run has ended, quickly at first so that a small run is not kept waiting.</summary>
    public static async Task<RunInfo> WaitAsync(
        this ServiceClient service, RunInfo run, Action<RunInfo>? progress, CancellationToken cancellation)
    {
        for (int pauseMs = 200; run.State is RunState.Queued or RunState.Running; pauseMs = Math.Min(pauseMs + 10, 5000))
        {
            progress?.Invoke(run);
            await Task.Delay(pauseMs, cancellation);
            run = await service.GetAsync<RunInfo>(ServiceClient.Route(run.Dataset, $"/runs/{run.Run}"), cancellation);
        }

        return run;
    }

    /// <param name="route">With its query string.</param>
    public static async IAsyncEnumerable<RowPage> PagesAsync(
        this ServiceClient service, string route, [EnumeratorCancellation] CancellationToken cancellation)
    {
        string? cursor = null;
        do
        {
            RowPage page = await service.GetAsync<RowPage>(cursor is null ? route : $"{route}&cursor={cursor}", cancellation);
            yield return page;
            cursor = page.Next;
        }
        while (cursor is not null);
    }

    /// <summary>Fetches a run's files. The folder's earlier result is replaced only once all have arrived.</summary>
    public static async Task<LocalOutcome> DownloadAsync(
        this ServiceClient service, string dataset, int run, ResultFolder folder, CancellationToken cancellation)
    {
        FileAddresses addresses = await service.GetAsync<FileAddresses>(ServiceClient.Route(dataset, $"/runs/{run}/files"), cancellation);
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = ConcurrentDownloads, CancellationToken = cancellation };
        await Parallel.ForEachAsync(addresses.Files, parallel, async (file, token) =>
        {
            string path = Path.Join(folder.StagedPath, Names.Path(file.Path));
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            await BlobTransfer.DownloadAsync(file.Url, path, token);
        });

        // Reading the record refuses a format that is newer than this release.
        byte[] record = await File.ReadAllBytesAsync(Path.Join(folder.StagedPath, RunRecord.FileName), cancellation);
        RunSummary summary = RunSummary.OfRecord(record);
        return new LocalOutcome(summary, IsPublished: true, folder.Publish());
    }
}
