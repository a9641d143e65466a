using System.Diagnostics;
using System.Globalization;
using Azure.Data.Tables;
using TofCloud.Benchmarks.Processes;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Service.Hosting;
using TofCloud.Functions.Access;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Queries;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Storage;
using TofCloud.Pipeline.Tables.Reading;

namespace TofCloud.Benchmarks.Cloud;

/// <summary>
/// Times the searches on the local host. Publishing 50 runs on the emulator would take an hour and is not what is measured,
/// so one local run is put into storage 50 times, as the service would have left what the searches read.
/// </summary>
internal sealed class SearchCase(string tool, string scratch)
{
    private const int Datasets = 50, Spectra = 5000, Repeats = 7;

    /// <param name="results">Those of a run to search in. By default one is made of copies of real spectra.</param>
    public async Task RunAsync(string data, string? results)
    {
        if (results is null)
        {
            string[] labs = Copies.Write(Path.Join(data, "bacteria"), Spectra, CopyFormat.Flex, Path.Join(scratch, "input"));
            TimedProcess.Run([tool, "run", .. labs, "--no-report", "--out", results = Path.Join(scratch, "results")]);
        }

        await using AzuriteProcess azurite = await AzuriteProcess.StartAsync(folder: null, Console.Error, CancellationToken.None);
        string token = TokenStore.NewToken();
        var options = new ServiceOptions { QuietMinutes = 0, FirstTokenHash = TokenStore.HashOf(token) };
        await using LocalHost host = await LocalHost.StartAsync(new(azurite.ConnectionString, options), CancellationToken.None);
        StorageAccount storage = StorageAccount.WithKey(azurite.ConnectionString);
        RowGroup features = await RowGroup.ReadAsync(Path.Join(results, "features.parquet")).FirstAsync();
        string[] paths = await RowGroup.ReadAsync(new FolderStore(results), "matrix", name => name == "path", CancellationToken.None)
            .SelectMany(group => group.Texts("path")).OfType<string>().ToArrayAsync();
        for (int dataset = 0; dataset < Datasets; dataset++)
        {
            await PublishAsync(storage, new RunId($"study{dataset}", 1), features);
        }

        foreach (string file in Directory.GetFiles(results, "*.parquet"))
        {
            byte[] table = await File.ReadAllBytesAsync(file);
            await new RunId("study0", 1).Results(storage).WriteAsync(Path.GetFileName(file), table, CancellationToken.None);
        }

        using var service = new ServiceClient(host.Address, token);
        string mz = features.Doubles("mz")[features.Count / 2]!.Value.ToString(CultureInfo.InvariantCulture);
        Console.WriteLine($"{Datasets} datasets of {features.Count} features; {paths.Length} spectra.");
        await TimeAsync(service, "mass", "mass" + ServiceClient.Query(("mz", mz)));
        await TimeAsync(service, "similar", "datasets/study0/similar" + ServiceClient.Query(("path", paths[^1])));
    }

    private static async Task TimeAsync(ServiceClient service, string name, string route)
    {
        List<double> seconds = [];
        int rows = 0;
        for (int call = 0; call < Repeats; call++)
        {
            long start = Stopwatch.GetTimestamp();
            rows = (await service.GetAsync<RowList>(route, CancellationToken.None)).Rows.Count;
            seconds.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        double median = seconds.Order().ElementAt(Repeats / 2);
        Console.WriteLine(FormattableString.Invariant($"query {name}: {rows} rows; first call {seconds[0]:F2} s, median {median:F2} s"));
    }

    private static async Task PublishAsync(StorageAccount storage, RunId run, RowGroup features)
    {
        TableClient table = new ResultTables(storage, run).Features;
        await table.CreateAsync();
        static TableEntity RowOf(string? name, double? mz) =>
            new(ResultTables.FeaturePartition, $"{ResultTables.MzKey(mz!.Value)}:{name}") { ["feature"] = name, ["mz"] = mz };
        await table.UpsertAllAsync(features.Texts("feature").Zip(features.Doubles("mz"), RowOf), CancellationToken.None);
        await storage.Runs.AddEntityAsync(new RunEntity
        {
            PartitionKey = run.Dataset,
            RowKey = TableKey.Of(run.Number),
            Dataset = run.Dataset,
            Number = run.Number,
            State = RunState.Published,
            FeatureColumns = """["feature", "mz"]""",
        });
        await storage.Datasets.AddEntityAsync(
            new DatasetEntity { PartitionKey = "dataset", RowKey = run.Dataset, Name = run.Dataset, LastRun = 1, PublishedRun = 1 });
    }
}
