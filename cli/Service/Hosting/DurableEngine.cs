using DurableTask.AzureStorage;
using DurableTask.Core;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Worker.Shims;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace TofCloud.Cli.Service.Hosting;

/// <summary>Runs the orchestrations and activities on the engine that Durable Functions itself uses.</summary>
internal sealed class DurableEngine : IAsyncDisposable
{
    private readonly CancellationTokenSource stopping = new();
    private TaskHubWorker? worker;

    public DurableEngine(LocalHostOptions options) => Service = new AzureStorageOrchestrationService(new()
    {
        StorageAccountClientProvider = new StorageAccountClientProvider(options.ConnectionString),
        TaskHubName = HostLimits.HubName,
        WorkerId = Guid.NewGuid().ToString("N"),
        LoggerFactory = NullLoggerFactory.Instance,
        PartitionCount = 1,
        UseAppLease = false,
        UseTablePartitionManagement = true,
        MaxConcurrentTaskActivityWorkItems = HostLimits.ConcurrentActivities,
        MaxQueuePollingInterval = TimeSpan.FromMilliseconds(500),

        // Azure waits five minutes before it hands a dead host's work to another. A person at a terminal would not.
        LeaseInterval = TimeSpan.FromSeconds(10),
        LeaseRenewInterval = TimeSpan.FromSeconds(2),
        LeaseAcquireInterval = TimeSpan.FromSeconds(2),
        ControlQueueVisibilityTimeout = TimeSpan.FromSeconds(20),
        WorkItemQueueVisibilityTimeout = TimeSpan.FromSeconds(20),
    });

    public AzureStorageOrchestrationService Service { get; }

    public async Task StartAsync(IServiceProvider services, ILoggerFactory loggers)
    {
        var shims = new DurableTaskShimFactory(loggerFactory: loggers);
        worker = new TaskHubWorker(Service) { ErrorPropagationMode = ErrorPropagationMode.UseFailureDetails };
        foreach (HostedFunction function in HostedFunction.With<OrchestrationTriggerAttribute>())
        {
            var orchestrator = new Orchestrator(function, services);
            worker.AddTaskOrchestrations(
                new Creator<TaskOrchestration>(function.Name, () => shims.CreateOrchestration(function.Name, orchestrator)));
        }

        foreach (HostedFunction function in HostedFunction.With<ActivityTriggerAttribute>())
        {
            var activity = new Activity(function, services, stopping.Token);
            worker.AddTaskActivities(new Creator<TaskActivity>(function.Name, () => shims.CreateActivity(function.Name, activity)));
        }

        await worker.StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        if (worker is not null)
        {
            // Work in hand goes back to the queues, where the next host finds it.
            await worker.StopAsync(isForced: true);
            worker.Dispose();
        }

        stopping.Dispose();
    }

    private sealed class Creator<T> : ObjectCreator<T>
    {
        private readonly Func<T> factory;

        public Creator(string name, Func<T> create) => (Name, Version, factory) = (name, "", create);

        public override T Create() => factory();
    }

    private sealed class Orchestrator(HostedFunction function, IServiceProvider services) : ITaskOrchestrator
    {
        public Type InputType => function.OrchestrationInput.ParameterType;

        public Type OutputType => typeof(object);

        public Task<object?> RunAsync(TaskOrchestrationContext context, object? input) =>
            function.InvokeAsync(
                services, context, new Dictionary<string, object?> { [function.OrchestrationInput.Name!] = input }, CancellationToken.None);
    }

    private sealed class Activity(HostedFunction function, IServiceProvider services, CancellationToken stopping) : ITaskActivity
    {
        public Type InputType => function.InputType;

        public Type OutputType => typeof(object);

        public Task<object?> RunAsync(TaskActivityContext context, object? input) =>
            function.InvokeAsync(services, input, namedValues: null, stopping);
    }
}
