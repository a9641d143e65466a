using TofCloud.Cli.Service.Commands;
using TofCloud.Functions.Contracts;

namespace TofCloud.Cloud.Tests.Hosting;

public sealed class CrashTests
{
    [Fact]
    public async Task A_host_killed_during_processing_alignment_and_publication_finishes_after_each_restart()
    {
        using var study = new Study();
        await using TestService service = await TestService.StartWithoutHostAsync();
        string data = Path.GetDirectoryName(study.Folder.Write("data/admin.token", service.AdminToken));
        ToolProcess StartHost() => new(
            ["serve", "--data", data, "--port", "0", "--quiet-minutes", "0"],
            (ServeCommand.StorageVariable, service.Proxy.ConnectionString));
        RunInfo run = null;

        async Task KillAtAsync(Func<StorageCall, bool> moment, Func<Task> start = null)
        {
            using StorageProxy.Hold hold = service.Proxy.HoldAt(moment);
            await using ToolProcess host = StartHost();
            service.Use(await host.AddressAsync());
            await (start?.Invoke() ?? Task.CompletedTask);
            await hold.Reached;
            await host.KillAsync();
        }

        // Some spectra are stored, and the rest are in the hands of the trigger and the run's first step. From then on it fans out.
        int stored = 0;
        await KillAtAsync(call => call.Is("PUT", "/work/") && Interlocked.Increment(ref stored) > 4, async () =>
        {
            await service.UploadAsync("trial", study);
            run = await service.StartRunAsync("trial");
            await Patience.UntilAsync(async () => (await service.StatusAsync("trial")).Latest.Progress?.Step == "process");
        });
        await KillAtAsync(call => call.Is("PUT", "/scratch/trial/1/alignments"));
        int batches = 0;
        await KillAtAsync(call => call.Is("POST", "$batch") && call.BodyHas("/Measurements") && Interlocked.Increment(ref batches) > 3);

        // The pointer has changed, and the run's own row has not.
        await KillAtAsync(call => call.Target.StartsWith("/runs(", StringComparison.Ordinal) && call.BodyHas("\"Published\""));

        await using ToolProcess last = StartHost();
        service.Use(await last.AddressAsync());
        await service.WaitAsync(run);
        await service.AssertSameAsLocalAsync("trial", study);
        await service.IdleAsync("trial");
        Assert.Equal(1, (await service.StatusAsync("trial")).Latest.Run);
        Assert.Empty(await service.Storage.Scratch.GetBlobsAsync().ToListAsync());
    }
}
