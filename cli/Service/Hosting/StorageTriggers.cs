using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using Azure.Core;
using Azure.Storage.Blobs;
using Microsoft.Azure.WebJobs;
using Microsoft.Azure.WebJobs.Host.Executors;
using Microsoft.Azure.WebJobs.Host.Timers;
using Microsoft.Extensions.Azure;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Worker = Microsoft.Azure.Functions.Worker;

namespace TofCloud.Cli.Service.Hosting;

/// <summary>
/// Hands what the WebJobs blob and queue listeners find to the deployed functions. The blob listener gets its
/// events from <see cref="UploadEvents"/>; its queue, retries and poison messages are those of Azure.
/// </summary>
/// <remarks>Public because WebJobs indexes no other classes.</remarks>
public sealed partial class StorageTriggers(IServiceProvider services)
{
    // Hosts with one id share queues, as the instances of one app do.
    internal const string HostId = "tofcloud";

    private static readonly HostedFunction BlobFunction = HostedFunction.With<Worker.BlobTriggerAttribute>().Single();
    private static readonly HostedFunction QueueFunction = HostedFunction.With<Worker.QueueTriggerAttribute>().Single();

    /// <summary>Runs the blob-triggered function.</summary>
    public async Task OnBlob(
        [BlobTrigger("%blob-path%", Source = BlobTriggerSource.EventGrid)] BlobClient blob, CancellationToken cancellation)
    {
        await BlobFunction.InvokeAsync(services, blob, namedValues: null, cancellation);
        services.GetRequiredService<HandledBlobs>().Add(blob.Name);
    }

    /// <summary>Runs the queue-triggered function.</summary>
    public Task OnMessage([QueueTrigger("%queue-name%")] string message, CancellationToken cancellation) =>
        QueueFunction.InvokeAsync(services, message, namedValues: null, cancellation);

    internal static void Register(IServiceCollection services)
    {
        services.AddWebJobs(_ => { })
            .AddAzureStorageCoreServices()
            .AddAzureStorageBlobs(blobs =>
                (blobs.MaxDegreeOfParallelism, blobs.PoisonBlobThreshold) = (HostLimits.ConcurrentBlobs, HostLimits.TriesPerBlob))
            .AddAzureStorageQueues(queues => queues.MaxPollingInterval = TimeSpan.FromSeconds(1));
        services.AddAzureClients(clients => clients.UseCredential(new NoCredential()));
        services.AddSingleton<IWebJobsExceptionHandlerFactory, ListenerFailures>();

        var setup = new Setup();
        services.AddSingleton<ITypeLocator>(setup).AddSingleton<INameResolver>(setup).AddSingleton<IHostIdProvider>(setup);
    }

    private sealed class Setup : ITypeLocator, INameResolver, IHostIdProvider
    {
        public IReadOnlyList<Type> GetTypes() => [typeof(StorageTriggers)];

        public string? Resolve(string name) => name switch
        {
            "blob-path" => ((Worker.BlobTriggerAttribute)BlobFunction.Trigger).BlobPath,
            "queue-name" => ((Worker.QueueTriggerAttribute)QueueFunction.Trigger).QueueName,
            _ => null,
        };

        public Task<string> GetHostIdAsync(CancellationToken cancellationToken) => Task.FromResult(HostId);
    }

    /// <summary>WebJobs would end the process, and with it any run. A run needs no listener, since it lists its files.</summary>
    private sealed partial class ListenerFailures(ILogger<StorageTriggers> logger)
        : IWebJobsExceptionHandlerFactory, IWebJobsExceptionHandler
    {
        public IWebJobsExceptionHandler Create(IHost host) => this;

        public Task OnTimeoutExceptionAsync(ExceptionDispatchInfo exceptionInfo, TimeSpan timeoutGracePeriod) =>
            OnUnhandledExceptionAsync(exceptionInfo);

        public Task OnUnhandledExceptionAsync(ExceptionDispatchInfo exceptionInfo)
        {
            LogFailure(logger, exceptionInfo.SourceException);
            return Task.CompletedTask;
        }

        [LoggerMessage(LogLevel.Warning, "A storage listener failed, so uploads may wait for the next run to be processed")]
        private static partial void LogFailure(ILogger logger, Exception cause);
    }

    /// <summary>Takes the place of the default credential, which would look for Azure's metadata service.</summary>
    internal sealed class NoCredential : TokenCredential
    {
        public override AccessToken GetToken(TokenRequestContext requestContext, CancellationToken cancellationToken) =>
            throw new NotSupportedException("The local host reaches storage by connection string only.");

        public override ValueTask<AccessToken> GetTokenAsync(TokenRequestContext requestContext, CancellationToken cancellationToken) =>
            new(GetToken(requestContext, cancellationToken));
    }
}

/// <summary>The blobs for which this host's trigger has run to its end.</summary>
internal sealed class HandledBlobs
{
    private readonly ConcurrentDictionary<string, bool> names = new(StringComparer.Ordinal);

    public int Count => names.Count;

    public void Add(string name) => names[name] = true;
}
