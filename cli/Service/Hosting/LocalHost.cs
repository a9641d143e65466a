using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using TofCloud.Functions;
using TofCloud.Functions.Common;
using TofCloud.Functions.Runs;
using TofCloud.Functions.Storage;
using IJobHost = Microsoft.Azure.WebJobs.IJobHost;

namespace TofCloud.Cli.Service.Hosting;

/// <param name="Port">Zero takes a free one.</param>
internal sealed record LocalHostOptions(string ConnectionString, ServiceOptions Service, int Port = 0)
{
    /// <summary>Azurite takes a few thousand rows a second, and fewer as a table grows.</summary>
    public const long AzuriteDenseCells = 250_000;

    /// <summary>Azurite holds every row in memory, and each is about a kilobyte of the file that it saves.</summary>
    public const long AzuriteTableRows = 1_000_000;

    public TextWriter Log { get; init; } = Console.Error;

    public LogLevel LogLevel { get; init; } = LogLevel.Warning;

    /// <summary>With false, no event comes until <see cref="LocalHost.ListenForBlobsAsync"/>.</summary>
    public bool ListensForBlobs { get; init; } = true;
}

/// <summary>
/// Runs the deployed function classes without the Azure Functions host, on the engines that it is made of:
/// Durable Task, the WebJobs listeners and Kestrel.
/// </summary>
internal sealed partial class LocalHost : IAsyncDisposable
{
    /// <summary>Timer functions run this often, whatever their schedule on Azure.</summary>
    private static readonly TimeSpan TimerPeriod = TimeSpan.FromSeconds(3);

    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(20);

    private readonly WebApplication app;
    private readonly DurableEngine durable;
    private readonly CancellationTokenSource stopping = new();
    private readonly PlainLog log;
    private readonly UploadEvents events;
    private IJobHost? startedListeners;
    private Task timers = Task.CompletedTask, watching = Task.CompletedTask;

    private LocalHost(LocalHostOptions options)
    {
        // An empty builder reads no settings file or environment variable, so nothing can point it at another account or address.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, options.Port));
        builder.Configuration.AddInMemoryCollection([new(StorageAccount.Connection, options.ConnectionString)]);
        builder.Logging
            .AddProvider(log = new PlainLog(options.Log))
            .SetMinimumLevel(LogLevel.Error)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None)
            .AddFilter(nameof(TofCloud), options.LogLevel);

        (durable, events) = (new DurableEngine(options), new UploadEvents(options.ConnectionString));
        builder.Services
            .AddRoutingCore()
            .AddTofCloud(StorageAccount.WithKey(options.ConnectionString), options.Service)
            .AddSingleton<IHostLifetime, OwnedLifetime>()
            .AddSingleton<HandledBlobs>()
            .AddSingleton<DurableTaskClient>(new LocalDurableClient(durable.Service));
        StorageTriggers.Register(builder.Services);

        app = builder.Build();
        foreach (HostedFunction function in HostedFunction.With<HttpTriggerAttribute>())
        {
            var trigger = (HttpTriggerAttribute)function.Trigger;
            app.MapMethods(trigger.Route!, trigger.Methods!, context => AnswerAsync(function, context));
        }
    }

    public Uri Address => new(app.Urls.Single());

    public IServiceProvider Services => app.Services;

    public int HandledBlobs => Services.GetRequiredService<HandledBlobs>().Count;

    public static async Task<LocalHost> StartAsync(LocalHostOptions options, CancellationToken cancellation)
    {
        // Readers wait for their blobs synchronously, and the pool would add threads for that only slowly.
        ThreadPool.GetMinThreads(out int workers, out int completions);
        ThreadPool.SetMinThreads(Math.Max(workers, 16 * Environment.ProcessorCount), completions);

        // The storage clients would send even loopback requests to a proxy that the environment names.
        if (options.ConnectionString.Contains("//127.0.0.1", StringComparison.Ordinal))
        {
            HttpClient.DefaultProxy = new WebProxy();
        }

        var host = new LocalHost(options);
        try
        {
            await host.StartEnginesAsync(options, cancellation);
            return host;
        }
        catch
        {
            await host.DisposeAsync();
            throw;
        }
    }

    /// <summary>Starts the blob and queue triggers. Uploads that came while none ran get their events now.</summary>
    public async Task ListenForBlobsAsync(CancellationToken cancellation)
    {
        IJobHost listeners = Services.GetRequiredService<IJobHost>();
        await listeners.StartAsync(cancellation);
        (startedListeners, watching) = (listeners, events.WatchAsync(stopping.Token));
    }

    /// <summary>Stops without a word and without waiting for the engines, which would go on calling a storage that has gone.</summary>
    public void Abandon() => log.IsMuted = true;

    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();

        // Stopping hands leases back, which fails or hangs when storage has gone. They expire by themselves.
        Task listeners = startedListeners?.StopAsync() ?? Task.CompletedTask;
        Task stopped = Task.WhenAll(app.StopAsync(), timers, watching, listeners, durable.DisposeAsync().AsTask());

        // Listeners that have not stopped throw when they are disposed.
        if (await Task.WhenAny(stopped, Task.Delay(log.IsMuted ? TimeSpan.Zero : TimeToStop)) == stopped && stopped.IsCompletedSuccessfully)
        {
            await app.DisposeAsync();
            stopping.Dispose();
        }
    }

    private static async Task AnswerAsync(HostedFunction function, HttpContext context)
    {
        HttpRequest request = context.Request;
        object? result = await function.InvokeAsync(context.RequestServices, request, request.RouteValues, context.RequestAborted);
        await ((IResult)result!).ExecuteAsync(context);
    }

    [LoggerMessage(LogLevel.Warning, "{Function} failed and will run again: {Cause}")]
    private static partial void LogTimerFailure(ILogger logger, string function, string cause);

    private async Task StartEnginesAsync(LocalHostOptions options, CancellationToken cancellation)
    {
        await Services.GetRequiredService<StorageAccount>().EnsureReadyAsync(cancellation);
        await Services.GetRequiredService<TableBudget>().TrimAsync(cancellation);
        await events.PrepareAsync(cancellation);
        await durable.StartAsync(Services, Services.GetRequiredService<ILoggerFactory>());
        if (options.ListensForBlobs)
        {
            await ListenForBlobsAsync(cancellation);
        }

        try
        {
            await app.StartAsync(cancellation);
        }
        catch (Exception failure) when (failure is IOException or System.Net.Sockets.SocketException)
        {
            string cause = failure.GetBaseException().Message;
            throw new ServiceFailure($"Port {options.Port} cannot be used: {cause}. Choose another with --port.");
        }

        timers = Task.WhenAll(HostedFunction.With<TimerTriggerAttribute>().Select(RunTimerAsync));
    }

    private async Task RunTimerAsync(HostedFunction function)
    {
        using var timer = new PeriodicTimer(TimerPeriod);
        using CancellationTokenRegistration stop = stopping.Token.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync())
        {
            try
            {
                await function.InvokeAsync(Services, new TimerInfo(), namedValues: null, stopping.Token);
            }
            catch (Exception failure)
            {
                if (!stopping.IsCancellationRequested)
                {
                    LogTimerFailure(Services.GetRequiredService<ILogger<LocalHost>>(), function.Name, StorageAccount.Describe(failure));
                }
            }
        }
    }

    /// <summary>Leaves Ctrl+C to the command, which knows the order in which to stop things.</summary>
    internal sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
