using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.WebJobs;
using Microsoft.Azure.WebJobs.Extensions.DurableTask;
using Microsoft.Azure.WebJobs.Host.Config;
using Microsoft.Azure.WebJobs.Host.Executors;
using Microsoft.Extensions.Azure;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using TofCloud.Cli.Service.Hosting;

// The extensions find their webhooks only through an interface that is marked as unfinished.
#pragma warning disable CS0618

namespace TofCloud.Worker.Tests.Hosting;

/// <summary>
/// What the Functions host does for the app, on loopback. Microsoft's own Durable, Blobs and Queues extensions run here,
/// set up by the published host.json, so all that stands in is the routing of requests and the relay to the worker.
/// </summary>
internal sealed class StandInHost : IWebHookProvider, IHostIdProvider, IAsyncDisposable
{
    private const string Section = "AzureFunctionsJobHost";

    private readonly AppFunction[] functions;
    private readonly WebApplication app;
    private IAsyncConverter<HttpRequestMessage, HttpResponseMessage> blobWebhook;

    public StandInHost(string folder, string connectionString, WorkerRelay relay, AppFunction[] functions, TextWriter log)
    {
        this.functions = functions;
        IConfiguration hostJson = new ConfigurationBuilder().AddJsonFile(Path.Join(folder, "host.json")).Build();
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Logging.AddProvider(new PlainLog(log)).SetMinimumLevel(LogLevel.Warning).AddFilter("Azure", LogLevel.None);
        builder.Configuration
            .AddInMemoryCollection(hostJson.AsEnumerable().Select(entry => KeyValuePair.Create($"{Section}:{entry.Key}", entry.Value)))
            .AddInMemoryCollection(new Dictionary<string, string>
            {
                ["AzureWebJobsConfigurationSection"] = Section,
                ["AzureWebJobsStorage"] = connectionString,
                ["FUNCTIONS_WORKER_RUNTIME"] = "dotnet-isolated",

                // These only shorten waits.
                [$"{Section}:extensions:durableTask:storageProvider:maxQueuePollingInterval"] = "00:00:00.5",
                [$"{Section}:extensions:durableTask:storageProvider:partitionCount"] = "1",
                [$"{Section}:extensions:queues:maxPollingInterval"] = "00:00:01",
            });
        builder.Services.AddWebJobs(_ => { }).AddAzureStorageCoreServices().AddAzureStorageBlobs().AddAzureStorageQueues().AddDurableTask();
        builder.Services.AddAzureClients(clients => clients.UseCredential(new StorageTriggers.NoCredential()));
        builder.Services
            .AddRoutingCore()
            .AddSingleton<IHostLifetime, LocalHost.OwnedLifetime>()
            .AddSingleton<IWebHookProvider>(this)
            .AddSingleton<IHostIdProvider>(this)
            .AddSingleton<ITypeLocator>(new FunctionStubs(functions, relay.InvokeAsync));

        app = builder.Build();
        foreach (AppFunction function in functions.Where(function => function.Kind == "httpTrigger"))
        {
            app.MapMethods(
                $"{hostJson["extensions:http:routePrefix"]}/{function.Trigger["route"]}",
                function.Trigger["methods"].AsArray().Select(method => (string)method),
                (HttpContext web) => CallAsync(function, web));
        }
    }

    public Uri Address => new(app.Urls.Single());

    private IJobHost Jobs => app.Services.GetRequiredService<IJobHost>();

    public async Task StartAsync()
    {
        await app.StartAsync();
        await Jobs.StartAsync(CancellationToken.None);
    }

    public Task FireTimersAsync() => Task.WhenAll(functions
        .Where(function => function.Kind == "timerTrigger")
        .Select(function => CallAsync(function, new JsonObject { ["ScheduleStatus"] = null, ["IsPastDue"] = false })));

    /// <summary>Hands the blob extension what Event Grid would post to its webhook.</summary>
    public async Task SendBlobEventAsync(string functionName, string blobAddress, string eTag)
    {
        var webhook = new Uri(Address, $"/runtime/webhooks/blobs?functionName={functionName}");
        using var request = new HttpRequestMessage(HttpMethod.Post, webhook)
        {
            Headers = { { "aeg-event-type", "Notification" } },
            Content = JsonContent.Create(new[]
            {
                new { eventType = "Microsoft.Storage.BlobCreated", data = new { url = blobAddress, eTag, blobType = "BlockBlob" } },
            }),
        };
        using HttpResponseMessage response = await blobWebhook.ConvertAsync(request, CancellationToken.None);
        Assert.Equal(HttpStatusCode.Accepted, response.StatusCode);
    }

    public Uri GetUrl(IExtensionConfigProvider extension)
    {
        if (extension.GetType().Assembly == typeof(BlobTriggerAttribute).Assembly)
        {
            blobWebhook = (IAsyncConverter<HttpRequestMessage, HttpResponseMessage>)extension;
        }

        // The extensions only display this address.
        return new Uri($"http://stand-in.invalid/runtime/webhooks/{extension.GetType().Name}");
    }

    public Task<string> GetHostIdAsync(CancellationToken cancellationToken) => Task.FromResult("stand-in");

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await Jobs.StopAsync();
        await app.DisposeAsync();
    }

    private Task CallAsync(AppFunction function, object trigger) =>
        Jobs.CallAsync(function.Name, new Dictionary<string, object> { [(string)function.Trigger["name"]] = trigger });
}
