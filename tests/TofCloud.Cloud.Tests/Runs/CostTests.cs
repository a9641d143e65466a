using Azure.Data.Tables;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Service.Hosting;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Queries;

namespace TofCloud.Cloud.Tests.Runs;

/// <summary>Counts what Azure bills for. bench/cloud does so for thousands of spectra.</summary>
public sealed class CostTests
{
    private const int Labs = 6;

    // Just more than one chunk.
    private const int Spectra = 204;

    [Fact]
    public async Task A_spectrum_costs_few_storage_calls_and_a_run_few_activities()
    {
        using var study = new Study(Spectra / Labs, Labs);
        await using TestService service = await TestService.StartAsync();
        string[] files = [.. study.Files.Select(file => file.Path)];
        double chunks = Math.Ceiling(Spectra / 200.0);

        StorageTally upload = await CountAsync(service, () => service.UploadAsync("trial", study));
        var asTheHost = new ParallelOptions { MaxDegreeOfParallelism = HostLimits.ConcurrentBlobs };
        StorageTally trigger = await CountAsync(
            service, () => Parallel.ForEachAsync(files, asTheHost, async (path, _) => await service.SendEventAsync("trial", path)));
        RunInfo run = null;
        StorageTally alignment = await CountAsync(service, async () =>
        {
            run = await service.AlignAsync("trial");
            await service.IdleAsync("trial");
        });

        List<TableEntity> history = await service.HistoryAsync();
        int activities = history.Count(row => row.GetString("EventType") == "TaskScheduled");
        int longestHistory = history.CountBy(row => row.PartitionKey).Max(instance => instance.Value);
        int features = (int)run.Summary["features"];

        Assert.Equal((Spectra, Spectra), (run.Sources, run.ReusedSources));
        Assert.InRange(upload["blob write uploads"], files.Length, files.Length);
        Assert.InRange(trigger.Total, files.Length, 10 * files.Length);
        Assert.InRange(alignment["blob read uploads"], 0, 4 * Labs); // Only for the report's pictures of raw spectra.
        Assert.InRange(alignment["blob read work"], Spectra, (3 * Spectra) + 1000);
        Assert.InRange(alignment["table batch results"], features, 10 + (chunks * ((2 * features) + 10)) + (2 * Labs));
        Assert.InRange(activities, 1, 70 + (6 * chunks));
        Assert.InRange(longestHistory, 1, 400);
        Assert.DoesNotContain(history, row => (row.GetString("Input") ?? row.GetString("Result"))?.Length > 1000);
        await service.AssertSameAsLocalAsync("trial", study);
    }

    [Fact]
    public async Task A_matrix_too_large_for_a_row_per_cell_keeps_rows_for_detected_peaks_and_says_so()
    {
        using var study = new Study();
        await using TestService service = await TestService.StartWithoutHostAsync();
        service.Use((await service.AddHostAsync(options => options with { DenseCells = 10 })).Address);
        await service.UploadAsync("trial", study);

        Tool align = await service.CallAsync("align", "trial");

        string results = await service.DownloadAsync("trial");
        IList<Dictionary<string, object>> detected = await TableAgreement.ReadAsync(results, "matrix_detected");
        Assert.Contains("only the spectra in which it was detected", align.Output);
        Assert.Contains(false, detected.SelectMany(row => row.Values));
        Assert.Equal(
            detected.SelectMany(row => row.Values).Count(cell => cell is true),
            await new ResultTables(service.Storage, new RunId("trial", 1)).Measurements.QueryAsync<TableEntity>().CountAsync());
    }

    private static async Task<StorageTally> CountAsync(TestService service, Func<Task> work)
    {
        var tally = new StorageTally();
        service.Proxy.Observer = tally.Add;
        await work();
        service.Proxy.Observer = (_, _) => { };
        return tally;
    }
}
