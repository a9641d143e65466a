using System.Text.RegularExpressions;
using Azure.Data.Tables;
using Azure.Storage.Blobs.Models;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Service.Hosting;
using TofCloud.Functions.Access;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;

namespace TofCloud.Worker.Tests.Hosting;

/// <summary>The published worker under the stand-in host, on an Azurite of its own.</summary>
public sealed class DeployedService : IAsyncLifetime, IDisposable
{
    private readonly TempFolder folder = new();
    private readonly StringWriter log = new();
    private readonly string token = TokenStore.NewToken();
    private AzuriteProcess azurite;

    internal StandInHost Host { get; private set; }

    internal WorkerRelay Relay { get; private set; }

    internal AppFunction[] Functions { get; private set; }

    internal StorageAccount Storage { get; private set; }

    internal ServiceClient Admin { get; private set; }

    internal string ConnectionString => azurite.ConnectionString;

    public async Task InitializeAsync()
    {
        if (!Shell.IsAzureLike)
        {
            return;
        }

        // The storage clients would send even loopback requests to a proxy that the environment names.
        HttpClient.DefaultProxy = new System.Net.WebProxy();
        string app = await PublishedApp.FolderAsync();
        azurite = await AzuriteProcess.StartAsync(folder: null, TextWriter.Null, CancellationToken.None);
        Storage = StorageAccount.WithKey(ConnectionString);
        var settings = new Dictionary<string, string>
        {
            ["AzureWebJobsStorage"] = ConnectionString,
            ["TofCloud__FirstTokenHash"] = TokenStore.HashOf(token),
            ["TofCloud__QuietMinutes"] = "0",
        };
        TextWriter lines = TextWriter.Synchronized(log);
        Relay = new WorkerRelay(() => WorkerProcess.StartAsync(app, settings, lines.WriteLine));
        await ExplainAsync(async () => Functions = (await Relay.WorkerAsync()).Functions);
        Host = new StandInHost(app, ConnectionString, Relay, Functions, lines);
        await Host.StartAsync();
        Admin = new ServiceClient(Host.Address, token);
    }

    public async Task DisposeAsync()
    {
        // The processes end even if the host has never started.
        await using (azurite)
        await using (Relay)
        await using (Host)
        {
            Admin?.Dispose();
        }
    }

    public void Dispose()
    {
        folder.Dispose();
        log.Dispose();
    }

    /// <summary>A client command, called by the administrator, that must succeed.</summary>
    internal async Task<Tool> CallAsync(params string[] args)
    {
        string[] service = ["--url", Host.Address.ToString(), "--token-file", folder.Write("admin.token", token)];
        Tool call = await Tool.CallAsync([.. args, .. service]).WaitAsync(Patience.Limit);
        Assert.True(call.ExitCode == 0, $"{call.Output}{call.Error}{log}");
        return call;
    }

    /// <summary>Waits for something that takes only calls that succeed, so that a broken function fails the test at once.</summary>
    internal Task UntilAsync(Func<Task<bool>> condition)
    {
        int before = Relay.Ended.Count;
        return ExplainAsync(() => Patience.UntilAsync(() =>
        {
            Assert.DoesNotContain(Relay.Ended.Skip(before), ended => !ended.Succeeded);
            return condition();
        }));
    }

    /// <summary>Starts a dataset's first run, and watches storage, since a request fails with the worker that it is in.</summary>
    internal async Task<RunEntity> AlignAsync(string dataset, RunState expected)
    {
        await CallAsync("align", dataset, "--no-wait");
        var id = new RunId(dataset, 1);
        TableClient instances = Storage.Tables.GetTableClient(HostLimits.HubName + "Instances");
        TableEntity instance = null;
        await ExplainAsync(() => Patience.UntilAsync(async () =>
        {
            instance = await instances.FindAsync<TableEntity>(id.InstanceId(), "", CancellationToken.None);
            return instance?["CompletedTime"] is not null;
        }));
        RunEntity run = await new RunCatalog(Storage).FindAsync(id, CancellationToken.None);
        Assert.True(run?.State == expected, $"{run?.State} {run?.Message}\n{instance["Output"]}\n{log}");
        Assert.Equal("Completed", instance["RuntimeStatus"]);
        return run;
    }

    internal Task<DatasetStatus> StatusAsync(string dataset) =>
        Admin.GetAsync<DatasetStatus>(ServiceClient.Route(dataset), CancellationToken.None);

    /// <summary>Does for a dataset's files what the subscription in events.bicep does.</summary>
    internal async Task SendEventsAsync(string dataset)
    {
        string template = await File.ReadAllTextAsync(Repository.PathOf("infra/events.bicep"));
        string function = Regex.Match(template, @"functionName=([\w.]+)").Groups[1].Value;
        await foreach (BlobItem blob in Storage.Uploads.GetBlobsAsync().Where(blob => blob.Name.Split('/')[1] == dataset))
        {
            // Event Grid leaves the name as it is.
            await Host.SendBlobEventAsync(function, $"{Storage.Uploads.Uri}/{blob.Name}", blob.Properties.ETag.Value.ToString());
        }
    }

    /// <summary>The rows of a run's own history.</summary>
    internal async Task<List<TableEntity>> HistoryAsync(RunId run) => await Storage.Tables.GetTableClient(HostLimits.HubName + "History")
        .QueryAsync<TableEntity>(TableClient.CreateQueryFilter($"PartitionKey eq {run.InstanceId()}"))
        .ToListAsync();

    private async Task ExplainAsync(Func<Task> work)
    {
        Exception failure = await Record.ExceptionAsync(work);
        Assert.True(failure is null, $"{failure}\n{log}");
    }
}
