using System.Text.Json.Nodes;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Microsoft.Azure.Functions.Worker;
using Microsoft.Extensions.Logging;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Service.Hosting;
using TofCloud.Functions.Access;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Cloud.Tests.Support;

/// <summary>An Azurite of the test's own, a proxy in front of it, and hosts that work through the proxy.</summary>
internal sealed class TestService : IAsyncDisposable
{
    private readonly TempFolder folder = new();
    private readonly List<LocalHost> hosts = [];
    private readonly StringWriter log = new();
    private AzuriteProcess azurite;
    private bool isStorageGone;

    public string AdminToken { get; } = TokenStore.NewToken();

    public StorageProxy Proxy { get; private set; }

    /// <summary>Goes round the proxy, as AzCopy or Storage Explorer would.</summary>
    public StorageAccount Storage { get; private set; }

    public LocalHost Host => hosts[0];

    public Uri Address { get; private set; }

    public ServiceClient Admin { get; private set; }

    public string Log => log.ToString();

    /// <param name="fansOut">Whether even small runs go piece by piece, as large ones do.</param>
    public static async Task<TestService> StartAsync(bool fansOut = false)
    {
        TestService service = await StartWithoutHostAsync();
        service.Use((await service.AddHostAsync(options => fansOut ? options with { SmallRunSources = 0 } : options)).Address);
        return service;
    }

    public static async Task<TestService> StartWithoutHostAsync()
    {
        var service = new TestService { azurite = await AzuriteProcess.StartAsync(folder: null, TextWriter.Null, CancellationToken.None) };
        service.Proxy = await StorageProxy.StartAsync(service.azurite);
        service.Storage = StorageAccount.WithKey(service.azurite.ConnectionString);
        return service;
    }

    public async Task<LocalHost> AddHostAsync(Func<ServiceOptions, ServiceOptions> change = null)
    {
        var options = new ServiceOptions
        {
            QuietMinutes = 0,
            ConcurrentRuns = 2,
            DenseCells = 1_000_000,
            FirstTokenHash = TokenStore.HashOf(AdminToken),
        };
        var hosting = new LocalHostOptions(Proxy.ConnectionString, change?.Invoke(options) ?? options)
        {
            ListensForBlobs = false,
            Log = TextWriter.Synchronized(log),
            LogLevel = LogLevel.Trace,
        };
        hosts.Add(await LocalHost.StartAsync(hosting, CancellationToken.None));
        return hosts[^1];
    }

    /// <summary>Puts a host with other options in the place of all.</summary>
    public async Task RestartAsync(Func<ServiceOptions, ServiceOptions> change)
    {
        await StopHostsAsync();
        Use((await AddHostAsync(change)).Address);
    }

    /// <summary>From now on every call to storage finds nobody listening.</summary>
    public async Task StopStorageAsync()
    {
        isStorageGone = true;
        await Proxy.DisposeAsync();
    }

    /// <summary>Until this is called no event comes. Called after the uploads, it gives one for each.</summary>
    public Task ListenForBlobsAsync() => Task.WhenAll(hosts.Select(host => host.ListenForBlobsAsync(CancellationToken.None)));

    public void Use(Uri address)
    {
        Admin?.Dispose();
        (Address, Admin) = (address, new ServiceClient(address, AdminToken));
    }

    /// <summary>A client command, called by the administrator, that must succeed.</summary>
    public async Task<Tool> CallAsync(params string[] args)
    {
        Tool call = await CallAsAsync(AdminToken, args);
        Assert.True(call.ExitCode == 0, $"{call.Output}{call.Error}{Log}");
        return call;
    }

    /// <summary>What a client command that must fail says to the administrator.</summary>
    public async Task<string> RefusalAsync(params string[] args)
    {
        Tool call = await CallAsAsync(AdminToken, args);
        Assert.NotEqual(0, call.ExitCode);
        return call.Error;
    }

    public Task<Tool> CallAsAsync(string token, params string[] args) =>
        Tool.CallAsync([.. args, "--url", Address.ToString(), "--token-file", folder.Write(Path.GetRandomFileName(), token)])
            .WaitAsync(Patience.Limit);

    public Task<Tool> UploadAsync(string dataset, Study study) => CallAsync(["upload", .. study.Labs, "--dataset", dataset]);

    public BlobClient BlobOf(string dataset, string datasetPath) =>
        Storage.Uploads.GetBlobClient(datasetPath.Insert(datasetPath.IndexOf('/'), "/" + dataset));

    public Task CopyIntoPlaceAsync(string dataset, InputFile file) =>
        BlobOf(dataset, file.Path).UploadAsync(file.Location, overwrite: true);

    /// <summary>Runs the blob-triggered function as Event Grid would have it run.</summary>
    public Task SendEventAsync(string dataset, string datasetPath, LocalHost host = null) =>
        HostedFunction.With<BlobTriggerAttribute>().Single().InvokeAsync(
            (host ?? Host).Services, BlobOf(dataset, datasetPath), namedValues: null, CancellationToken.None);

    public Task<RunInfo> StartRunAsync(string dataset, bool force = false) =>
        Admin.PostAsync<RunInfo>(ServiceClient.Route(dataset, "/runs"), new AlignRequest(force), CancellationToken.None);

    public async Task<RunInfo> WaitAsync(RunInfo run, RunState expected = RunState.Published)
    {
        RunInfo ended = await Admin.WaitAsync(run, progress: null, CancellationToken.None).WaitAsync(Patience.Limit);
        Assert.True(ended.State == expected, $"{ended}\n{Log}");
        return ended;
    }

    public async Task<RunInfo> AlignAsync(string dataset, RunState expected = RunState.Published) =>
        await WaitAsync(await StartRunAsync(dataset), expected);

    public Task<DatasetStatus> StatusAsync(string dataset) =>
        Admin.GetAsync<DatasetStatus>(ServiceClient.Route(dataset), CancellationToken.None);

    public Task IdleAsync(string dataset) =>
        Patience.UntilAsync(async () => (await StatusAsync(dataset)).Dataset is { ActiveRun: null, QueuedRun: null });

    /// <summary>The rows of all orchestrations' histories.</summary>
    public async Task<List<TableEntity>> HistoryAsync() =>
        await Storage.Tables.GetTableClient(HostLimits.HubName + "History").QueryAsync<TableEntity>().ToListAsync();

    public async Task<string> DownloadAsync(string dataset, params string[] options)
    {
        string results = folder.PathOf(Path.GetRandomFileName());
        await CallAsync(["download", dataset, "--out", results, .. options]);
        return results;
    }

    /// <summary>The published files equal those of a local run, and the Azure Tables equal the files.</summary>
    public async Task AssertSameAsLocalAsync(string dataset, Study study, params string[] options)
    {
        string results = await DownloadAsync(dataset);
        if (JsonNode.Parse(File.ReadAllText(Path.Join(results, "run.json")))["previous"] is { } previous)
        {
            options = [.. options, "--previous", await DownloadAsync(dataset, "--run", ((string)previous["name"]).Split('/')[1])];
        }

        Study.AssertSameTables(await study.RunLocallyAsync(options), results);
        DatasetStatus status = await StatusAsync(dataset);
        await TableAgreement.AssertAsync(Storage, new RunId(dataset, status.Published.Run), results, status.Configuration.Tables);
    }

    public async ValueTask DisposeAsync()
    {
        Admin?.Dispose();
        if (isStorageGone)
        {
            hosts.ForEach(host => host.Abandon());
        }

        await StopHostsAsync();
        await Proxy.DisposeAsync();
        await azurite.DisposeAsync();
        folder.Dispose();
        await log.DisposeAsync();
    }

    private async Task StopHostsAsync()
    {
        await Task.WhenAll(hosts.Select(host => host.DisposeAsync().AsTask()));
        hosts.Clear();
    }
}
