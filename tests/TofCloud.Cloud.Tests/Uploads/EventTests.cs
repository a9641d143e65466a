using Microsoft.DurableTask.Client;
using Microsoft.Extensions.DependencyInjection;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Service.Hosting;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Cloud.Tests.Uploads;

public sealed class EventTests
{
    [Fact]
    public async Task Two_hosts_share_the_triggers_and_a_quiet_dataset_is_aligned_unasked()
    {
        using var study = new Study(spectraPerLab: 6);
        await using TestService service = await TestService.StartAsync();
        LocalHost second = await service.AddHostAsync();
        await Task.WhenAll(study.Files.Select(file => service.CopyIntoPlaceAsync("trial", file)));

        // With their first storage call held up, more events are under way than one host takes at a time.
        int underWay = 0;
        using (service.Proxy.HoldAt(call => call.Is("GET", "/datasets(") && Interlocked.Increment(ref underWay) > 0))
        {
            await service.ListenForBlobsAsync();
            await Patience.UntilAsync(() => Task.FromResult(underWay > HostLimits.ConcurrentBlobs + 1));
        }

        await Patience.UntilAsync(() => Task.FromResult(service.Host.HandledBlobs + second.HandledBlobs >= study.Files.Count));
        Assert.Null((await service.StatusAsync("trial")).Latest);
        await service.CallAsync("configure", "trial", "--quiet-minutes", "0.01");
        await Patience.UntilAsync(async () => (await service.StatusAsync("trial")).Published is not null);

        RunInfo run = (await service.StatusAsync("trial")).Published;
        Assert.Equal((1, 18, 18), (run.Run, run.Sources, run.ReusedSources));
        Assert.All([service.Host, second], host => Assert.InRange(host.HandledBlobs, 1, study.Files.Count - 1));
        await service.AssertSameAsLocalAsync("trial", study);
        Assert.Equal(OrchestrationRuntimeStatus.Completed, await EndOfOrchestrationAsync(service, new RunId("trial", 1)));
        Assert.False((await service.StatusAsync("trial")).Dataset.HasChanges);
        Assert.Empty(await service.Storage.Scratch.GetBlobsAsync().ToListAsync());
    }

    [Fact]
    public async Task The_local_trigger_misses_no_upload_between_its_scans_or_while_no_host_ran()
    {
        await using TestService service = await TestService.StartAsync();
        await service.ListenForBlobsAsync();
        for (int file = 0; file < 40; file++)
        {
            await service.BlobOf("trial", $"oslo/{40 - file} #.txt").UploadAsync(BinaryData.FromString("1 2"));
            await Task.Delay(50);
        }

        await Patience.UntilAsync(() => Task.FromResult(service.Host.HandledBlobs == 40));
        await service.RestartAsync(options => options);
        await service.BlobOf("later", "oslo/a.txt").UploadAsync(BinaryData.FromString("1 2"));
        await service.ListenForBlobsAsync();

        await Patience.UntilAsync(async () => await service.Storage.Work.GetBlobsAsync().CountAsync() == 41);
        Assert.NotNull((await service.StatusAsync("later")).LastEventAt);
    }

    [Fact]
    public async Task Events_may_come_twice_out_of_order_or_never_and_fid_before_acqu()
    {
        using var study = new Study();
        await using TestService service = await TestService.StartAsync(fansOut: true);
        ILookup<string, InputFile> files = study.Files.ToLookup(file => file.Path.Split('/')[0]);

        // Each fid comes alone first, and is processed when its acqu follows.
        foreach (InputFile file in files["lab1"].OrderBy(file => !file.Path.EndsWith("/fid", StringComparison.Ordinal)))
        {
            await service.CopyIntoPlaceAsync("trial", file);
            await service.SendEventAsync("trial", file.Path);
        }

        // The events of two versions arrive at once, after the second version.
        foreach (InputFile file in files["lab2"].Reverse())
        {
            await service.BlobOf("trial", file.Path).UploadAsync(BinaryData.FromString("an earlier version"));
            await service.CopyIntoPlaceAsync("trial", file);
            await Task.WhenAll(service.SendEventAsync("trial", file.Path), service.SendEventAsync("trial", file.Path));
        }

        await Task.WhenAll(files["lab3"].Select(file => service.CopyIntoPlaceAsync("trial", file)));
        await service.SendEventAsync("trial", "lab3/deleted since.txt");
        RunInfo run;
        using (StorageProxy.Hold aligning = service.Proxy.HoldAt(call => call.Is("PUT", "/scratch/trial/1/alignments")))
        {
            run = await service.StartRunAsync("trial");
            await aligning.Reached;
            await service.SendEventAsync("trial", files["lab3"].First().Path);
        }

        run = await service.WaitAsync(run);

        // Events that come after the run are no news either, and one for a deleted file makes no dataset.
        await Task.WhenAll(study.Files.Select(file => service.SendEventAsync("trial", file.Path)));
        await service.SendEventAsync("gone", "lab3/deleted since.txt");

        Assert.DoesNotContain("gone", (await service.CallAsync("status")).Output);
        Assert.Equal((9, 6), (run.Sources, run.ReusedSources));
        Assert.False((await service.StatusAsync("trial")).Dataset.HasChanges);
        await service.AssertSameAsLocalAsync("trial", study);
    }

    [Fact]
    public async Task A_pair_whose_events_reach_two_hosts_at_once_is_processed_once_even_if_the_first_try_fails()
    {
        using var study = new Study(spectraPerLab: 8, labs: 1);
        await using TestService service = await TestService.StartAsync();
        LocalHost[] hosts = [service.Host, await service.AddHostAsync()];
        await Task.WhenAll(study.Files.Select(file => service.CopyIntoPlaceAsync("trial", file)));
        string[][] pairs = [.. Source.Group(study.Files).Select(pair => pair.Files.Select(file => file.Path).ToArray())];
        Task SendBothAsync(string[] pair) => Task.WhenAll(pair.Zip(hosts, (path, host) => service.SendEventAsync("trial", path, host)));

        service.Proxy.Faults = call => call.Is("PUT", "/work/") ? new Fault(403, "AuthorizationFailure") : null;
        await Assert.ThrowsAnyAsync<Exception>(() => service.SendEventAsync("trial", pairs[0][0], hosts[0]));
        await service.SendEventAsync("trial", pairs[0][1], hosts[1]);
        var tally = new StorageTally();
        (service.Proxy.Faults, service.Proxy.Observer) = (_ => null, tally.Add);
        await service.SendEventAsync("trial", pairs[0][0], hosts[1]);
        await Task.WhenAll(pairs[1..].Select(SendBothAsync));

        Assert.Equal(8, tally["blob write work"]);
        Assert.Equal(8, (await service.AlignAsync("trial")).ReusedSources);
    }

    [Fact]
    public async Task Files_that_are_overwritten_deleted_or_added_during_a_run_lead_to_a_later_one()
    {
        using var study = new Study(spectraPerLab: 4);
        await using TestService service = await TestService.StartAsync();
        InputFile[] texts = [.. study.Files.Where(file => file.Path.StartsWith("lab3/", StringComparison.Ordinal))];
        await Task.WhenAll(study.Files.Where(file => file != texts[3]).Select(file => service.CopyIntoPlaceAsync("trial", file)));

        RunInfo first;
        using (StorageProxy.Hold reading = service.Proxy.HoldAt(call => call.Is("GET", "/uploads/lab")))
        {
            first = await service.StartRunAsync("trial");
            await reading.Reached;
            File.Move(texts[1].Location, texts[0].Location, overwrite: true);
            await service.CopyIntoPlaceAsync("trial", texts[0]);
            await service.BlobOf("trial", texts[1].Path).DeleteAsync();
            await service.CopyIntoPlaceAsync("trial", texts[3]);
        }

        await service.WaitAsync(first);
        await service.IdleAsync("trial");

        string failed = (await service.CallAsync("query", "spectra", "trial", "--run", "1", "--status", "failed")).Output;
        Assert.All(texts[..2], file => Assert.Contains($"{file.Path}: The file was replaced or deleted during the run.", failed));
        Assert.Equal(2, (await service.StatusAsync("trial")).Dataset.PublishedRun);
        await service.AssertSameAsLocalAsync("trial", study);
    }

    [Fact]
    public async Task Alignments_that_start_at_once_on_two_hosts_publish_one_run()
    {
        using var study = new Study();
        await using TestService service = await TestService.StartAsync();
        using var other = new ServiceClient((await service.AddHostAsync()).Address, service.AdminToken);
        await service.UploadAsync("trial", study);

        RunInfo[] answers = await Task.WhenAll(Enumerable.Range(0, 8)
            .Select(index => index % 2 == 0 ? service.Admin : other)
            .Select(client => client.PostAsync<RunInfo>("datasets/trial/runs", new AlignRequest(), CancellationToken.None)));
        await service.IdleAsync("trial");

        IReadOnlyList<RunInfo> runs = (await other.GetAsync<RunList>("datasets/trial/runs", CancellationToken.None)).Runs;
        Assert.Equal(runs.Select(run => run.Run), answers.Select(run => run.Run).Distinct().Order());
        Assert.Equal(RunState.Published, runs[0].State);
        Assert.All(runs.Skip(1), run => Assert.Equal(RunState.Unchanged, run.State));
        await service.AssertSameAsLocalAsync("trial", study);
    }

    private static async Task<OrchestrationRuntimeStatus> EndOfOrchestrationAsync(TestService service, RunId run)
    {
        DurableTaskClient durable = service.Host.Services.GetRequiredService<DurableTaskClient>();
        await Patience.UntilAsync(async () => (await durable.GetInstanceAsync(run.InstanceId())).IsCompleted);
        return (await durable.GetInstanceAsync(run.InstanceId())).RuntimeStatus;
    }
}
