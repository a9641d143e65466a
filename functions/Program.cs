using Azure.Identity;
using Azure.Monitor.OpenTelemetry.Exporter;
using Microsoft.Azure.Functions.Worker.Builder;
using Microsoft.Azure.Functions.Worker.OpenTelemetry;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using TofCloud.Functions;
using TofCloud.Functions.Common;
using TofCloud.Functions.Storage;

FunctionsApplicationBuilder builder = FunctionsApplication.CreateBuilder(args);
builder.ConfigureFunctionsWebApplication();

// With OpenTelemetry the worker exports its own logs, so the levels of host.json do not reach them.
builder.Logging.SetMinimumLevel(LogLevel.Warning).AddFilter(nameof(TofCloud), LogLevel.Information);

// A credential and an exporter both call out to Azure, so each exists only where its setting does: not under `func start`.
IConfigurationSection connection = builder.Configuration.GetSection(StorageAccount.Connection);
StorageAccount storage;
if (connection.Value is { Length: > 0 } connectionString)
{
    storage = StorageAccount.WithKey(connectionString);
}
else
{
    var identity = new ManagedIdentityCredential(ManagedIdentityId.FromUserAssignedClientId(Required("clientId")));
    storage = StorageAccount.WithIdentity(new Uri(Required("blobServiceUri")), new Uri(Required("tableServiceUri")), identity);
    if (builder.Configuration["APPLICATIONINSIGHTS_CONNECTION_STRING"] is { Length: > 0 })
    {
        builder.Services.AddOpenTelemetry()
            .UseFunctionsWorkerDefaults()
            .UseAzureMonitorExporter(exporter => exporter.Credential = identity);
    }
}

builder.Services.AddTofCloud(storage, builder.Configuration.GetSection(ServiceOptions.Section).Get<ServiceOptions>() ?? new());
await builder.Build().RunAsync();

string Required(string key) => connection[key] ?? throw new InvalidOperationException(
    $"The app has neither the setting {StorageAccount.Connection} nor {StorageAccount.Connection}__{key}. See docs/deployment.md.");
