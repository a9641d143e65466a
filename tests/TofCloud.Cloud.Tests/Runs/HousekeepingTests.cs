using Azure.Data.Tables;
using Microsoft.Extensions.DependencyInjection;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Runs;
using TofCloud.Functions.Uploads;

namespace TofCloud.Cloud.Tests.Runs;

public sealed class HousekeepingTests
{
    [Fact]
    public async Task Earlier_runs_give_up_tables_and_histories_but_no_file_and_a_run_that_cannot_fit_is_refused()
    {
        using var study = new Study(labs: 1);
        await using TestService service = await TestService.StartAsync();
        await service.UploadAsync("trial", study);
        await service.AlignAsync("trial");
        await service.WaitAsync(await service.StartRunAsync("trial", force: true));
        await service.IdleAsync("trial");
        async Task<int> TablesAsync() =>
            await service.Storage.Tables.QueryAsync().CountAsync(table => table.Name.Contains("Oftrial", StringComparison.Ordinal));
        int ofTwoRuns = await TablesAsync();
        int cells = 3 * (int)(await service.StatusAsync("trial")).Published.Summary["features"];

        // Room for two runs, and not for three. What was stored without a limit is trimmed at the start.
        await service.RestartAsync(options => options with { MostTableRows = (3 * cells) + 30 });
        Assert.Equal(ofTwoRuns / 2, await TablesAsync());
        await service.WaitAsync(await service.StartRunAsync("trial", force: true));
        await service.WaitAsync(await service.StartRunAsync("trial", force: true));

        Assert.Equal(ofTwoRuns, await TablesAsync());
        Assert.Contains("'tofcloud download --run 2'", await service.RefusalAsync("query", "spectra", "trial", "--run", "2"));
        Study.AssertSameTables(await study.RunLocallyAsync(), await service.DownloadAsync("trial", "--run", "1"));
        await Patience.UntilAsync(async () => (await service.HistoryAsync()).Count(IsBeginOfRun) == 1);

        await service.RestartAsync(options => options with { MostTableRows = 2 * cells });
        RunInfo refused = await service.WaitAsync(await service.StartRunAsync("trial", force: true), RunState.Failed);

        Assert.Contains("larger --table-rows", refused.Message);
        await service.CallAsync("query", "spectra", "trial");

        // The host wraps exceptions as the deployed worker does, and a refusal is still not tried again.
        TableEntity failure = Assert.Single(await service.HistoryAsync(), row => row.GetString("EventType") == "TaskFailed");
        Assert.Contains(nameof(AggregateException), failure.GetString("FailureDetails"));
    }

    [Fact]
    public async Task A_file_without_an_event_starts_the_quiet_time_once()
    {
        await using TestService service = await TestService.StartAsync();
        UploadScan scan = service.Host.Services.GetRequiredService<UploadScan>();
        DatasetCatalog datasets = service.Host.Services.GetRequiredService<DatasetCatalog>();
        await service.BlobOf("trial", "oslo/plate #2.txt").UploadAsync(BinaryData.FromString("1 2"));

        await Patience.UntilAsync(async () => await datasets.LastChangeAsync("trial", CancellationToken.None) is not null);
        DatasetChange noticed = await datasets.LastChangeAsync("trial", CancellationToken.None);
        await scan.RunAsync(CancellationToken.None);

        Assert.Null(noticed.LastEventAt);
        Assert.Equal(noticed, await datasets.LastChangeAsync("trial", CancellationToken.None));
        await datasets.NoteChangeAsync("trial", CancellationToken.None);
        Assert.NotEqual(noticed.Tag, (await datasets.LastChangeAsync("trial", CancellationToken.None)).Tag);
    }

    [Fact]
    public async Task A_sheet_of_100_megabytes_is_accepted_and_no_upload_of_a_sheet_is_left_behind()
    {
        using var folder = new TempFolder();
        await using TestService service = await TestService.StartAsync();
        string note = new('x', 20_000);
        string sheet = folder.PathOf("sheet.csv");
        File.WriteAllLines(sheet, Enumerable.Range(0, 5000).Select(row => $"oslo/{row}.txt,{note}").Prepend("path,note"));
        string headless = folder.Write("headless.csv", string.Concat(Enumerable.Repeat($"a,{note}\n", 300)));

        await service.CallAsync("configure", "trial", "--sheet", sheet);
        Assert.Contains("No column is named 'path'", await service.RefusalAsync("configure", "trial", "--sheet", headless));
        Attachments attachments = service.Host.Services.GetRequiredService<Attachments>();
        await attachments.Incoming(Guid.NewGuid()).UploadAsync(new MemoryStream([1]));
        await attachments.DeleteAbandonedAsync(DateTimeOffset.UtcNow, CancellationToken.None);
        Assert.Equal(2, await service.Storage.Attachments.GetBlobsAsync().CountAsync());
        await attachments.DeleteAbandonedAsync(DateTimeOffset.UtcNow.AddDays(1), CancellationToken.None);

        long? stored = Assert.Single(await service.Storage.Attachments.GetBlobsAsync().ToListAsync()).Properties.ContentLength;
        Assert.Equal(new FileInfo(sheet).Length, stored);
        Assert.InRange(stored.Value, 100_000_000, long.MaxValue);
        Assert.Equal("sheet.csv", (await service.StatusAsync("trial")).Configuration.Sheet);
    }

    private static bool IsBeginOfRun(TableEntity row) => row.GetString("Name") == nameof(RunOrchestrations.AlignDataset);
}
