using System.Text.Json.Nodes;
using TofCloud.Benchmarks.Processes;
using TofCloud.Cli.Service.Hosting;
using TofCloud.Cloud.Tests.Support;
using TofCloud.Functions.Storage;

namespace TofCloud.Benchmarks.Cloud;

/// <summary>
/// Takes copies of real spectra through <c>tofcloud serve</c>, with a proxy before Azurite that counts what Azure would bill.
/// </summary>
/// <param name="isRelease">Whether the tool is that of release 0.1.0, which has full tables only, and gets one run.</param>
internal sealed class CloudCase(string tool, string data, string scratch, bool isRelease)
{
    private const int Plate = 96;
    private const string Dataset = ServedTool.Dataset;

    // A dead host's lease runs out, and a new host's rivals hand over.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(15);

    private string[] Layout => isRelease ? [] : ["--tables", "compact"];

    public async Task RunAsync(int spectra)
    {
        await using AzuriteProcess azurite = await AzuriteProcess.StartAsync(folder: null, Console.Error, CancellationToken.None);
        await using StorageProxy proxy = await StorageProxy.StartAsync(azurite);
        using var events = new EventGrid(proxy.ConnectionString);
        var meter = new StageMeter();
        (proxy.Faults, proxy.Observer) = (EventGrid.RefuseScans, meter.Hear);
        proxy.Observer += (call, _) => events.Hear(call);
        Task<ServedTool> StartAsync(string name, params string[] options) =>
            ServedTool.StartAsync(tool, Path.Join(scratch, name), proxy.ConnectionString, options);

        string[] labs = [];
        Task UploadAsync(ServedTool service) => Task.Run(() => service.Call(["upload", .. labs, "--dataset", Dataset, .. Layout]));
        Task TriggerAsync() => events.SendAsync(StorageAccount.WithKey(azurite.ConnectionString).Uploads);
        using (ServedTool service = await StartAsync("service"))
        {
            async Task ReceiveAsync(int count, bool isMeasured)
            {
                labs = Write(count);
                await (isMeasured ? meter.MeasureAsync("Upload", () => UploadAsync(service), service) : UploadAsync(service));
                await (isMeasured ? meter.MeasureAsync("Blob trigger", TriggerAsync, service) : TriggerAsync());
            }

            await ReceiveAsync(spectra, isMeasured: true);
            await meter.MeasureAsync("First run", async () => Describe(await service.AlignAsync()), service);
            CompareWithRun(service, labs);
            if (isRelease)
            {
                meter.Print();
                return;
            }

            await ReceiveAsync(spectra + Plate, isMeasured: false);
            await meter.MeasureAsync($"Run after {Plate} more", () => service.AlignAsync(), service);
            await service.AlignAsync("--reference", $"{Dataset}/1");
            await ReceiveAsync(spectra + (2 * Plate), isMeasured: false);
            await meter.MeasureAsync("The same with a reference", () => service.AlignAsync(), service);
        }

        using ServedTool first = await StartAsync("service", "--small-run-sources", "0");
        await Task.Delay(Settling);
        await meter.MeasureAsync("Run that fans out, one host", () => first.AlignAsync("--clear", "reference"), first);
        using ServedTool second = await StartAsync("second", "--small-run-sources", "0");
        await Task.Delay(Settling);
        await meter.MeasureAsync("The same, two hosts", () => first.AlignAsync("--force"), first, second);
        labs = Write(spectra + (2 * Plate) + (spectra / 5));
        await UploadAsync(first);
        await meter.MeasureAsync($"Blob trigger for {spectra / 5:N0} more, two hosts", TriggerAsync, first, second);
        meter.Print();
    }

    /// <summary>Times the upload of one more spectrum and its run, on a service with storage and events of its own.</summary>
    public async Task AddOneAsync(int spectra)
    {
        using ServedTool service = await ServedTool.StartAsync(tool, Path.Join(scratch, "own"), storage: null);
        service.Call(["upload", .. Write(spectra), "--dataset", Dataset, .. Layout]);
        await service.AlignAsync();
        for (int added = 1; added <= 3; added++)
        {
            // The trigger has done with the earlier files.
            await Task.Delay(Settling);
            double upload = service.Call(["upload", .. Write(spectra + added), "--dataset", Dataset]).Seconds;
            double align = service.Call("align", Dataset).Seconds;
            Console.WriteLine($"One more than {spectra + added - 1}: upload {upload:F1} s, align {align:F1} s.");
        }
    }

    private static void Describe(JsonNode run) => Console.WriteLine(
        $"{Environment.ProcessorCount} cores. The trigger processed {run["reused_sources"]} of {run["sources"]} spectra; "
        + $"{run["summary"]!["peaks"]} peaks in {run["summary"]!["features"]} features.");

    private string[] Write(int spectra) => Copies.Write(Path.Join(data, "bacteria"), spectra, CopyFormat.Flex, Path.Join(scratch, "input"));

    private void CompareWithRun(ServedTool service, string[] labs)
    {
        (string local, string cloud) = (Path.Join(scratch, "local"), Path.Join(scratch, "cloud"));
        service.Call("download", Dataset, "--out", cloud);
        TimedProcess run = TimedProcess.Run([tool, "run", .. labs, "--out", local]);
        string[] tables = Directory.GetFiles(local, "*.parquet");
        byte[] FromCloud(string table) => File.ReadAllBytes(Path.Join(cloud, Path.GetFileName(table)));
        if (tables.FirstOrDefault(table => !File.ReadAllBytes(table).SequenceEqual(FromCloud(table))) is { } odd)
        {
            throw new InvalidOperationException($"{Path.GetFileName(odd)} differs between the service and 'tofcloud run'.");
        }

        Console.WriteLine($"All {tables.Length} tables are those of 'tofcloud run', which took {run}.");
    }
}
