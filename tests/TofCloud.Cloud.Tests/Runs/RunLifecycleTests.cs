using System.Text.Json;
using Azure.Data.Tables;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;

namespace TofCloud.Cloud.Tests.Runs;

public sealed class RunLifecycleTests
{
    [Fact]
    public async Task A_reader_sees_the_previous_run_whole_until_the_new_one_is_whole_and_a_cancelled_run_never()
    {
        using var study = new Study();
        await using TestService service = await TestService.StartAsync();
        await service.UploadAsync("trial", study);
        await service.AlignAsync("trial");
        string before = await study.RunLocallyAsync();
        string rowsBefore = (await service.CallAsync("query", "spectra", "trial")).Output;
        RowPage firstPage = await service.Admin.GetAsync<RowPage>("datasets/trial/spectra?limit=1", CancellationToken.None);
        File.Delete(study.PathOf("lab3/qc001.txt"));
        await service.CallAsync("remove", "trial", "lab3/qc001.txt");

        async Task<RunInfo> HoldWhileLoadingAsync(Func<Task> meanwhile)
        {
            using StorageProxy.Hold loading = service.Proxy.HoldAt(call => call.Is("POST", "$batch") && call.BodyHas("/Profiles"));
            RunInfo run = await service.StartRunAsync("trial");
            await loading.Reached;
            Assert.Contains($"Run {run.Run} of 'trial': running, step", (await service.CallAsync("status", "trial")).Output);
            Assert.Equal(rowsBefore, (await service.CallAsync("query", "spectra", "trial")).Output);
            Study.AssertSameTables(before, await service.DownloadAsync("trial"));
            Assert.Contains("has no results", await service.RefusalAsync("query", "spectra", "trial", "--run", $"{run.Run}"));
            await meanwhile();
            return run;
        }

        await service.WaitAsync(await HoldWhileLoadingAsync(() => service.CallAsync("cancel", "trial")), RunState.Cancelled);
        await service.IdleAsync("trial");
        Assert.Empty(await new RunId("trial", 2).Results(service.Storage).ListAsync(CancellationToken.None));
        await service.WaitAsync(await HoldWhileLoadingAsync(() => Task.CompletedTask));

        await service.AssertSameAsLocalAsync("trial", study);
        Study.AssertSameTables(before, await service.DownloadAsync("trial", "--run", "1"));
        Tool diff = await service.CallAsync("diff", "trial/1", "trial/3");
        Assert.Matches(@"(?s)0 added, 1 removed.*Features +\d+ kept, \d+ new", diff.Output);
        RowPage rest = await service.Admin.GetAsync<RowPage>($"datasets/trial/spectra?cursor={firstPage.Next}", CancellationToken.None);
        Assert.Equal((1, 8), (rest.Run, rest.Rows.Count));

        await service.IdleAsync("trial");
        await service.CallAsync("prune", "trial", "--keep", "1");
        Assert.Contains("it is pruned", (await service.CallAsAsync(service.AdminToken, "query", "spectra", "trial", "--run", "1")).Error);
        Assert.All(await service.Storage.Results.GetBlobsAsync().ToListAsync(), blob => Assert.StartsWith("trial/3/", blob.Name));
        List<string> tables = await service.Storage.Tables.QueryAsync().Select(table => table.Name).ToListAsync();
        Assert.Equal(4, tables.Count(name => name.Contains("Oftrial", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Reprocessing_redoes_only_what_the_settings_change_for_a_few_datasets_at_a_time()
    {
        using var study = new Study(labs: 2);
        await using TestService service = await TestService.StartAsync();
        await Task.WhenAll(service.UploadAsync("a", study), service.UploadAsync("b", study), service.UploadAsync("c", study));
        async Task<IReadOnlyList<RunInfo>> ReprocessAsync(params string[] args) =>
            JsonSerializer.Deserialize<RunList>((await service.CallAsync(["reprocess", .. args, "--json"])).Output, ApiJson.Options).Runs;

        using (StorageProxy.Hold reading = service.Proxy.HoldAt(call => call.Is("GET", "/uploads/lab")))
        {
            await ReprocessAsync("--all", "--no-wait");
            await reading.Reached;
            DatasetList all = await service.Admin.GetAsync<DatasetList>("datasets", CancellationToken.None);
            Assert.Equal(2, all.Datasets.Count(dataset => dataset.ActiveRun is not null));
        }

        await Task.WhenAll(service.IdleAsync("a"), service.IdleAsync("b"), service.IdleAsync("c"));
        Assert.Equal(Enumerable.Repeat(RunState.Unchanged, 3), (await ReprocessAsync("--all")).Select(run => run.State));

        string ofDataset = study.Folder.Write("dataset.json", """{ "output": { "csv": true } }""");
        string ofSpectrum = study.Folder.Write("spectrum.json", """{ "signal": { "mass_range": "4000:9000" } }""");
        IReadOnlyList<RunInfo>[] runs = await Task.WhenAll(
            ReprocessAsync("a", "--settings", ofDataset), ReprocessAsync("b", "--settings", ofSpectrum), ReprocessAsync("c", "--force"));

        Assert.Equal([6, 0, 6], runs.Select(run => run.Single().ReusedSources));
        await service.AssertSameAsLocalAsync("a", study, "--settings", ofDataset);
        await service.AssertSameAsLocalAsync("b", study, "--settings", ofSpectrum);
    }

    [Fact]
    public async Task A_dataset_aligns_to_a_reference_run_with_its_settings_and_keeps_it_from_being_pruned()
    {
        using var study = new Study(labs: 2);
        await using TestService service = await TestService.StartAsync();
        string settings = study.Folder.Write("settings.json", """{ "signal": { "mass_range": "4000:9000" } }""");
        await service.CallAsync(["upload", .. study.Labs, "--dataset", "library", "--settings", settings]);
        await service.AlignAsync("library");
        await service.CallAsync(["upload", .. study.Labs, "--dataset", "routine", "--reference", "library"]);

        await Task.WhenAll(service.CallAsync("align", "routine"), service.CallAsync("align", "library", "--clear", "settings"));

        await service.AssertSameAsLocalAsync("routine", study, "--reference", await service.DownloadAsync("library", "--run", "1"));
        Assert.Contains("is the reference of 'routine'", (await service.CallAsAsync(service.AdminToken, "prune", "library", "1")).Error);

        // What a later release has written is refused, not misread.
        await service.Storage.Runs.UpsertEntityAsync(new TableEntity("library", "000001") { ["FormatVersion"] = 99 });
        Assert.Contains("format version 99", await service.RefusalAsync("query", "features", "library", "--run", "1"));
        await service.Storage.Service.UpsertEntityAsync(new TableEntity("service", "format") { ["FormatVersion"] = 99 });
        Assert.Contains("format version 99", (await Assert.ThrowsAsync<ServiceException>(() => service.AddHostAsync())).Message);
    }
}
