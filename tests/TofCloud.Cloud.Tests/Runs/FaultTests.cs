using Azure.Data.Tables;
using TofCloud.Cli.Service.Client;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Runs;
using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Cloud.Tests.Runs;

public sealed class FaultTests
{
    [Fact]
    public async Task Storage_that_fails_throttles_and_misreports_writes_changes_no_result()
    {
        using var study = new Study();
        await using TestService service = await TestService.StartAsync(fansOut: true);
        await service.ListenForBlobsAsync();
        Fault[] faults = [new(503, "ServerBusy"), new(500, "InternalError"), new(500, "OperationTimedOut", IsAfterWrite: true)];
        int calls = 0;
        int refusedAlignments = 0;
        service.Proxy.Faults = call =>
        {
            // Beyond the client's own retries, so that the activity fails and Durable Task repeats it.
            if (call.Is("PUT", "/scratch/trial/1/alignments") && Interlocked.Increment(ref refusedAlignments) <= 7)
            {
                return faults[0];
            }

            // A queue message that is taken and then lost would only come back after its time-out, which the crash test covers.
            int number = Interlocked.Increment(ref calls);
            return number % 11 != 0 ? null : faults[number / 11 % (call.Service == "queue" && call.Method != "POST" ? 2 : 3)];
        };

        await service.UploadAsync("trial", study);

        // A request that is repeated after a fault can queue a second run, which then finds nothing to do.
        await service.StartRunAsync("trial");
        await service.IdleAsync("trial");

        Assert.Equal(1, (await service.StatusAsync("trial")).Dataset.PublishedRun);
        Assert.True(calls > 300 && refusedAlignments > 7);
        await service.AssertSameAsLocalAsync("trial", study);
    }

    [Fact]
    public async Task A_poison_file_is_reported_holds_nothing_up_and_returns_once_it_can_be_read()
    {
        using var study = new Study();
        await using TestService service = await TestService.StartAsync();
        InputFile poison = study.Files.First(file => file.Path.StartsWith("lab3/", StringComparison.Ordinal));
        string blob = $"/uploads/{service.BlobOf("trial", poison.Path).Name}";
        service.Proxy.Faults = call => call.Is("GET", blob) ? new Fault(403, "KeyVaultEncryptionKeyNotFound") : null;

        await service.UploadAsync("trial", study);
        await service.ListenForBlobsAsync();
        await Patience.UntilAsync(async () => (await service.StatusAsync("trial")).Quarantined.Count > 0);
        RunInfo run = await service.AlignAsync("trial");

        Assert.Equal((9, 1), ((int)run.Summary["spectra"], (int)run.Summary["failed"]));
        Assert.Contains(
            $"Failed: {poison.Path}: The file was set aside after repeated failures (storage answered 403 KeyVaultEncryptionKeyNotFound)",
            (await service.CallAsync("status", "trial")).Output);
        Assert.Equal(ServiceStep.FewAtOnce, await MostAtOnceAsync(service, activities: Quarantine.Shards));

        service.Proxy.Faults = _ => null;
        await service.AlignAsync("trial");
        Assert.Empty((await service.StatusAsync("trial")).Quarantined);
        await service.AssertSameAsLocalAsync("trial", study);
    }

    [Fact]
    public async Task A_file_that_only_the_run_finds_unreadable_fails_alone_but_a_broken_step_fails_the_run()
    {
        using var study = new Study();
        await using TestService service = await TestService.StartAsync();
        await service.UploadAsync("one", study);
        await service.UploadAsync("all", study);
        service.Proxy.Faults = call => call.Is("GET", "/uploads/lab3/one/qc002") || call.Is("PUT", "/results/all/1/matrix.")
            ? new Fault(403, "Refused")
            : null;

        RunInfo[] runs = await Task.WhenAll(service.AlignAsync("one"), service.AlignAsync("all", RunState.Failed));
        await service.IdleAsync("all");

        Assert.Equal(1, (int)runs[0].Summary["failed"]);
        Assert.StartsWith("lab3/qc002", Assert.Single((await service.StatusAsync("one")).Quarantined).Path);
        Assert.Contains("403 Refused", runs[1].Message);
        Assert.Empty(await new RunId("all", 1).Results(service.Storage).ListAsync(CancellationToken.None));
    }

    [Fact]
    public async Task An_upload_resumes_with_the_missing_blocks_and_a_refused_name_stops_no_other_file()
    {
        using var folder = new TempFolder();
        await using TestService service = await TestService.StartAsync();
        byte[] content = new byte[(2 * BlobTransfer.BlockBytes) + 1000];
        new Random(1).NextBytes(content);
        string file = folder.Write("oslo/large.bin", content);
        int blocks = 0;
        service.Proxy.Observer = (call, _) => Interlocked.Add(
            ref blocks, call.Method == "PUT" && call.Target.Contains("blockid=", StringComparison.Ordinal) ? 1 : 0);
        service.Proxy.Faults = call => call.Is("PUT", "comp=blocklist") ? new Fault(400, "Interrupted") : null;

        Tool interrupted = await service.CallAsAsync(service.AdminToken, "upload", file, "--dataset", "trial");
        service.Proxy.Faults = _ => null;
        Tool resumed = await service.CallAsync("upload", file, "--dataset", "trial");
        Tool repeated = await service.CallAsync("upload", file, "--dataset", "trial");

        Assert.Equal(1, interrupted.ExitCode);
        Assert.Contains("oslo/large.bin was not sent", interrupted.Error);
        Assert.Contains("Sent 1 file", resumed.Output);
        Assert.Contains("Sent 0 files (0.0 MB) to 'trial'; 1 unchanged", repeated.Output);
        Assert.Equal(3, blocks);
        Assert.Equal(content, (await service.BlobOf("trial", "oslo/large.bin").DownloadContentAsync()).Value.Content.ToArray());

        folder.Write("oslo/Bacillus sp./a.txt", "1 2");
        folder.Write("oslo/z.txt", "1 2");
        service.Proxy.Faults = call => call.Is("PUT", "sp./") ? new Fault(403, "AuthenticationFailed") : null;
        Tool dotted = await service.CallAsAsync(service.AdminToken, "upload", folder.PathOf("oslo"), "--dataset", "trial");
        Assert.Contains("oslo/Bacillus sp./a.txt was not sent: storage refused it, probably for the dot", dotted.Error);
        Assert.Contains("Sent 1 file", dotted.Output);
    }

    /// <summary>How many activities were under way at a time in the run's first slice, which is that of the quarantined files.</summary>
    private static async Task<int> MostAtOnceAsync(TestService service, int activities)
    {
        List<TableEntity> rows = await service.HistoryAsync();
        string slice = rows.First(row => row.GetString("EventType") == "SubOrchestrationInstanceCreated").GetString("InstanceId");
        string[] events = [.. rows.Where(row => row.PartitionKey == slice).Select(row => row.GetString("EventType"))];
        Assert.Equal(activities, events.Count(type => type == "TaskCompleted"));
        int underWay = 0;
        return events.Max(type => underWay += type switch { "TaskScheduled" => 1, "TaskCompleted" => -1, _ => 0 });
    }
}
