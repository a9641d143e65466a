using System.Diagnostics;
using Azure.Data.Tables;
using TofCloud.Benchmarks.Processes;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Service.Commands;
using TofCloud.Cli.Service.Hosting;
using TofCloud.Cloud.Tests.Support;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Storage;

namespace TofCloud.Benchmarks.Cloud;

/// <summary>
/// Takes copies of real spectra through <c>tofcloud serve</c>, with a proxy before Azurite that counts what Azure would bill.
/// </summary>
internal sealed class CloudCase(string tool, string data, string scratch)
{
    private const string Dataset = "bench";

    private string TokenFile => Path.Join(scratch, "service", "admin.token");

    public async Task RunAsync(int spectra)
    {
        string[] labs = Copies.Write(Path.Join(data, "bacteria"), spectra, CopyFormat.Flex, Path.Join(scratch, "input"));
        await using AzuriteProcess azurite = await AzuriteProcess.StartAsync(folder: null, Console.Error, CancellationToken.None);
        await using StorageProxy proxy = await StorageProxy.StartAsync(azurite);
        proxy.Faults = UploadEvents.RefuseScans;
        StorageAccount storage = StorageAccount.WithKey(azurite.ConnectionString);
        string[] serve = ["serve", "--data", Path.GetDirectoryName(TokenFile)!, "--port", "0", "--quiet-minutes", "0"];
        using Process host = Process.Start(new ProcessStartInfo(tool, serve)
        {
            RedirectStandardOutput = true,
            Environment = { [ServeCommand.StorageVariable] = proxy.ConnectionString },
        })!;
        try
        {
            await MeasureAsync(host, proxy, storage, labs);
        }
        finally
        {
            host.Kill();
        }

        await PrintHistoriesAsync(storage);
        CompareWithRun(labs);
    }

    private static async Task<string> AddressOfAsync(Process host)
    {
        while (await host.StandardOutput.ReadLineAsync() is { } line)
        {
            if (line.Trim().Split('=', 2) is ["TOFCLOUD_URL", string address])
            {
                return address;
            }
        }

        throw new InvalidOperationException("The service did not start.");
    }

    private static async Task PrintHistoriesAsync(StorageAccount storage)
    {
        List<TableEntity> rows = await storage.Tables.GetTableClient(HostLimits.HubName + "History").QueryAsync<TableEntity>()
            .ToListAsync();
        Console.WriteLine(
            $"\n{rows.Count(row => row.GetString("EventType") == "TaskScheduled")} activities; "
            + $"the longest history has {rows.CountBy(row => row.PartitionKey).Max(instance => instance.Value)} rows.");
    }

    private async Task MeasureAsync(Process host, StorageProxy proxy, StorageAccount storage, string[] labs)
    {
        string address = await AddressOfAsync(host);
        string[] service = ["--url", address, "--token-file", TokenFile];
        using var events = new UploadEvents(proxy.ConnectionString);
        var meter = new StageMeter(host);
        meter.Begin("upload");
        proxy.Observer = (call, answerBytes) =>
        {
            meter.Hear(call, answerBytes);
            events.Hear(call);
        };
        TimedProcess.Run([tool, "upload", .. labs, "--dataset", Dataset, .. service]);

        meter.Begin("trigger");
        await events.SendAsync(storage.Uploads);

        meter.Begin("begin");
        TimedProcess.Run([tool, "align", Dataset, .. service]);
        using var client = new ServiceClient(new Uri(address), File.ReadAllText(TokenFile).Trim());
        DatasetStatus status;
        string route = ServiceClient.Route(Dataset);
        while ((status = await client.GetAsync<DatasetStatus>(route, CancellationToken.None)).Dataset.ActiveRun is not null)
        {
            await Task.Delay(250);
        }

        proxy.Observer = (_, _) => { };
        RunInfo run = status.Published!;
        Console.WriteLine(
            $"{Environment.ProcessorCount} cores. The trigger processed {run.ReusedSources} of {run.Sources} spectra; "
            + $"{run.Summary!["peaks"]} peaks in {run.Summary["features"]} features.\n");
        meter.Print();
        TimedProcess.Run([tool, "download", Dataset, "--out", Path.Join(scratch, "cloud"), .. service]);
    }

    private void CompareWithRun(string[] labs)
    {
        string local = Path.Join(scratch, "local");
        TimedProcess run = TimedProcess.Run([tool, "run", .. labs, "--out", local]);
        string[] tables = Directory.GetFiles(local, "*.parquet");
        byte[] FromCloud(string table) => File.ReadAllBytes(Path.Join(scratch, "cloud", Path.GetFileName(table)));
        if (tables.FirstOrDefault(table => !File.ReadAllBytes(table).SequenceEqual(FromCloud(table))) is { } odd)
        {
            throw new InvalidOperationException($"{Path.GetFileName(odd)} differs between the service and 'tofcloud run'.");
        }

        Console.WriteLine($"All {tables.Length} tables are those of 'tofcloud run', which took {run}.");
    }
}
