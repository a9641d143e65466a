using Azure.Data.Tables;
using TofCloud.Cli.Service;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Service.Hosting;
using TofCloud.Cloud.Tests.Erasing;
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
    public async Task A_spectrum_is_received_with_one_write_and_a_later_run_fetches_only_the_new_one_singly()
    {
        using var study = new Study(Spectra / Labs, Labs);
        await using TestService service = await TestService.StartAsync();
        string[] files = [.. study.Files.Select(file => file.Path)];
        string[] upload = ["upload", .. study.Labs, "--dataset", "trial", "--tables", "compact"];
        string settings = study.Folder.Write("settings.json", """{ "output": { "report": false } }""");

        StorageTally sending = await CountAsync(service, () => service.CallAsync([.. upload, "--settings", settings]));
        var asTheHost = new ParallelOptions { MaxDegreeOfParallelism = HostLimits.ConcurrentBlobs };
        StorageTally trigger = await CountAsync(
            service, () => Parallel.ForEachAsync(files, asTheHost, async (path, _) => await service.SendEventAsync("trial", path)));
        RunInfo first = await service.AlignAsync("trial");

        Assert.Equal((files.Length, Spectra), (sending["blob write uploads"], first.ReusedSources));
        Assert.Equal(Spectra, trigger["blob write work"]);
        Assert.InRange(trigger["blob read uploads"] + trigger["blob read work"], Spectra, 4 * files.Length);

        // A laboratory's results lie in two packs. The first run with a reference measures all, and the next only what is new.
        async Task<StorageTally> AddOneAsync(string name)
        {
            File.WriteAllText(study.PathOf($"lab3/{name}.txt"), File.ReadAllText(study.PathOf("lab3/qc001.txt")).Replace("00", "01"));
            await service.CallAsync(upload);
            await service.SendEventAsync("trial", $"lab3/{name}.txt");
            return await CountAlignmentAsync(service);
        }

        StorageTally grown = await AddOneAsync("a");
        await service.AssertSameAsLocalAsync("trial", study);
        await service.CallAsync("align", "trial", "--reference", "trial/2");
        int tracesRead = 0;
        service.Proxy.Faults = call =>
        {
            Interlocked.Add(ref tracesRead, call.Is("GET", "/work/packs/") && !call.Is("GET", ".peaks") ? 1 : 0);
            return null;
        };
        await AddOneAsync("qc0015");

        Assert.InRange(grown["blob read work"], Labs, (2 * Labs) + 4);
        Assert.Equal((2, 2, 1), (grown["blob write work"], grown["blob delete work"], tracesRead));
        Assert.InRange(grown["table batch results"], 1, 2 + (4 * Labs));
        await service.AssertSameAsLocalAsync("trial", study, "--reference", await service.DownloadAsync("trial", "--run", "2"));

        Assert.Contains((await StorageContents.ReadAsync(service)).PlacesOf("lab3/qc0015"), place => place.Contains("/packs/"));
        await service.CallAsync("withdraw", "trial", "--sample", "qc0015", "--yes");
        Assert.Empty((await StorageContents.ReadAsync(service)).PlacesOf("qc0015"));
    }

    [Fact]
    public async Task A_run_that_fans_out_has_few_activities_and_both_layouts_give_the_same_answers()
    {
        using var study = new Study(Spectra / Labs, Labs);
        await using TestService service = await TestService.StartAsync(fansOut: true);
        double chunks = Math.Ceiling(Spectra / 200.0);
        File.WriteAllText(study.PathOf("lab2/damaged.mzML"), "<mzML><spectrumList");
        File.Copy(study.PathOf("lab3/qc001.txt"), study.PathOf("lab4/copy é.txt"));
        string sheet = study.Folder.Write("sheet.csv", "path,lab,group\nlab3/qc002.txt,lab10,case\nlab3/qc004.txt,,case\n");
        await service.CallAsync(["upload", .. study.Labs, "--dataset", "trial", "--sheet", sheet]);

        StorageTally alignment = await CountAlignmentAsync(service);

        List<TableEntity> history = await service.HistoryAsync();
        int activities = history.Count(row => row.GetString("EventType") == "TaskScheduled");
        int longestHistory = history.CountBy(row => row.PartitionKey).Max(instance => instance.Value);
        int features = (int)(await service.StatusAsync("trial")).Published.Summary["features"];
        Assert.InRange(alignment["table batch results"], features, 10 + (chunks * ((2 * features) + 10)) + (2 * Labs));
        Assert.InRange(activities, 1, 70 + Labs + (6 * chunks));
        Assert.InRange(longestHistory, 1, 400);
        Assert.DoesNotContain(history, row => (row.GetString("Input") ?? row.GetString("Result"))?.Length > 1000);
        await service.AssertSameAsLocalAsync("trial", study, "--sheet", sheet);

        await service.CallAsync("align", "trial", "--tables", "compact");

        await service.AssertSameAsLocalAsync("trial", study, "--sheet", sheet);
        string feature = (await service.CallAsync("query", "features", "trial")).Output.Split('\n')[3].Split(',')[0];
        string lab4 = (await service.CallAsync("token", "create", "--lab", "lab4")).Output.Trim();
        string[] routes =
        [
            "features?mz_min=4000", "spectra?status=flagged", $"feature?name={feature}", $"feature?name={feature}&limit=37",
            $"feature?name={feature}&lab=lab1&limit=5", $"feature?name={feature}&where=group=case&limit=1", "feature?name=none",
            "spectrum?path=lab3/qc002.txt", "spectrum?path=lab4/copy é.txt&limit=5", "spectrum?path=lab2/damaged.mzML",
        ];
        foreach (string token in new[] { service.AdminToken, lab4 })
        {
            using var client = new ServiceClient(service.Address, token);
            foreach (string route in routes)
            {
                string answer = await AnswerAsync(client, route, run: 1);
                Assert.Equal(answer, await AnswerAsync(client, route, run: 2));
                Assert.True(token != lab4 || !answer.Contains("lab3/qc001"), answer);
            }
        }

        Assert.Contains("the same points as lab3/qc001.txt", await AnswerAsync(service.Admin, "spectra?status=flagged", run: 2));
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

    /// <summary>The rows of all pages, or the status of the refusal.</summary>
    private static async Task<string> AnswerAsync(ServiceClient client, string route, int run)
    {
        try
        {
            List<RowPage> pages = await client.PagesAsync($"datasets/trial/{route}&run={run}", CancellationToken.None).ToListAsync();
            return string.Join('\n', pages.SelectMany(page => page.Rows).Select(row => row.ToJsonString()));
        }
        catch (ServiceFailure refusal)
        {
            return $"{refusal.Status}";
        }
    }

    private static Task<StorageTally> CountAlignmentAsync(TestService service) =>
        CountAsync(service, async () => await service.IdleAsync((await service.AlignAsync("trial")).Dataset));

    private static async Task<StorageTally> CountAsync(TestService service, Func<Task> work)
    {
        var tally = new StorageTally();
        service.Proxy.Observer = tally.Add;
        await work();
        service.Proxy.Observer = (_, _) => { };
        return tally;
    }
}
