using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Service.Commands;
using TofCloud.Functions.Contracts;

namespace TofCloud.Cloud.Tests.Erasing;

public sealed class WithdrawalCrashTests
{
    [Fact]
    public async Task A_host_killed_amid_the_raw_files_and_amid_the_runs_finishes_the_withdrawal_after_each_restart()
    {
        using var patient = new PatientStudy();
        await using TestService service = await TestService.StartWithoutHostAsync();
        string data = Path.GetDirectoryName(patient.Study.Folder.Write("data/admin.token", service.AdminToken));
        ToolProcess StartHost() => new(
            ["serve", "--data", data, "--port", "0", "--quiet-minutes", "0"],
            (ServeCommand.StorageVariable, service.Proxy.ConnectionString));

        ErasureReceipt receipt = null;
        async Task KillAtSecondAsync(string deletion, Func<Task> start = null)
        {
            int calls = 0;
            using StorageProxy.Hold hold =
                service.Proxy.HoldAt(call => call.Is("DELETE", deletion) && Interlocked.Increment(ref calls) > 1);
            await using ToolProcess host = StartHost();
            service.Use(await host.AddressAsync());
            await (start?.Invoke() ?? Task.CompletedTask);
            await hold.Reached;
            await host.KillAsync();
        }

        await KillAtSecondAsync("/uploads/", async () =>
        {
            await service.CallAsync(["upload", .. patient.Study.Labs, "--dataset", "trial", "--sheet", patient.Sheet]);
            await service.AlignAsync("trial");
            var request = new WithdrawalRequest(PatientStudy.Name);
            receipt = (await service.Admin.PostAsync<ErasureReport>("datasets/trial/withdrawals", request, CancellationToken.None)).Receipt;
        });
        await KillAtSecondAsync("/results/trial/1/");

        await using ToolProcess last = StartHost();
        service.Use(await last.AddressAsync());
        receipt = await service.Admin.AwaitErasureAsync("trial", receipt, TextWriter.Null, CancellationToken.None)
            .WaitAsync(Patience.Limit);

        Assert.Equal((ErasureState.Done, 2, 4, 2), (receipt.State, receipt.Spectra, receipt.Files, receipt.NewRun));
        await patient.AssertWithdrawnAsync(service);
    }
}
