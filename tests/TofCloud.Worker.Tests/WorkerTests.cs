using System.Net;
using System.Reflection;
using System.Text.Json;
using System.Text.RegularExpressions;
using Azure.Storage.Queues;
using TofCloud.Cli.Service;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Service.Hosting;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Runs;
using TofCloud.Worker.Tests.Hosting;

namespace TofCloud.Worker.Tests;

public sealed class WorkerTests(DeployedService service) : IClassFixture<DeployedService>
{
    private const string PoisonQueue = "webjobs-blobtrigger-poison";

    [LinuxFact]
    public void Every_function_loads_and_every_name_in_its_bindings_leads_somewhere()
    {
        Assert.Equal(HostedFunction.All.Select(function => function.Name).Order(), service.Functions.Select(loaded => loaded.Name).Order());
        Assert.Equal(PoisonQueue, (string)OnlyOne("queueTrigger").Trigger["queueName"]);
        Assert.Equal($"{service.Storage.Uploads.Name}/{{name}}", (string)OnlyOne("blobTrigger").Trigger["path"]);

        // The worker passes null for a parameter that the route does not name.
        Assert.All(service.Functions.Where(function => function.Kind == "httpTrigger"), function =>
        {
            int dot = function.EntryPoint.LastIndexOf('.');
            Type routes = typeof(ServiceOptions).Assembly.GetType(function.EntryPoint[..dot]);
            MethodInfo method = routes.GetMethod(function.EntryPoint[(dot + 1)..]);
            Assert.Equal(
                Regex.Matches((string)function.Trigger["route"], @"\{\**(\w+)").Select(part => part.Groups[1].Value).Order(),
                method.GetParameters().Where(parameter => parameter.ParameterType == typeof(string)).Select(text => text.Name).Order());
        });
    }

    [LinuxFact]
    public async Task Each_kind_of_trigger_and_each_route_is_invoked_and_the_tables_are_those_of_run()
    {
        using var study = new Study();
        await service.CallAsync(["upload", .. study.Labs, "--dataset", "trial é"]);
        int before = service.Relay.Ended.Count;
        IEnumerable<AppFunction> Invoked() => service.Relay.Ended.Skip(before).Select(ended => ended.Call.Function);

        await service.SendEventsAsync("trial é");
        await service.UntilAsync(() => Task.FromResult(Invoked().Count(function => function.Kind == "blobTrigger") >= study.Files.Count));
        var poison = new QueueClient(service.ConnectionString, PoisonQueue, new() { MessageEncoding = QueueMessageEncoding.Base64 });
        await poison.CreateIfNotExistsAsync();
        await poison.SendMessageAsync(JsonSerializer.Serialize(new { ContainerName = "uploads", BlobName = "lab3/trial é/qc001.txt" }));
        await service.UntilAsync(async () => (await service.StatusAsync("trial é")).Quarantined.Count == 1);
        await service.CallAsync("configure", "trial é", "--quiet-minutes", "0.001");
        await service.UntilAsync(async () =>
        {
            await service.Host.FireTimersAsync();
            return (await service.StatusAsync("trial é")).Latest is not null;
        });
        await service.UntilAsync(() => Task.FromResult(Invoked().Any(function => function.Name == nameof(RunActivities.FinishRun))));

        RunInfo run = (await service.StatusAsync("trial é")).Latest;
        Assert.Equal((RunState.Published, 9, 9), (run.State, run.Sources, run.ReusedSources));
        Assert.Contains(Invoked(), function => function.Name == nameof(RunOrchestrations.RunSlice));
        await AssertSameAsLocalAsync("trial é", study);
        await CallEveryRouteAsync("trial é");
        Assert.Equal(service.Functions.Select(function => function.Kind).ToHashSet(), Invoked().Select(called => called.Kind).ToHashSet());
        Assert.DoesNotContain(service.Relay.Ended.Skip(before), ended => !ended.Succeeded);
    }

    [LinuxFact]
    public async Task A_name_with_a_hash_is_noticed_by_the_sweep_without_an_event_and_reaches_the_trigger_with_one()
    {
        await service.Storage.EnsureReadyAsync(CancellationToken.None);
        await service.Storage.Uploads.UploadBlobAsync("oslo/hashed/plate #2.txt", BinaryData.FromString("1 2"));

        await service.UntilAsync(async () =>
        {
            await service.Host.FireTimersAsync();
            DatasetList all = await service.Admin.GetAsync<DatasetList>("datasets", CancellationToken.None);
            return all.Datasets.Any(dataset => dataset is { Name: "hashed", HasChanges: true });
        });

        Assert.Null((await service.StatusAsync("hashed")).LastEventAt);

        await service.SendEventsAsync("hashed");
        await service.UntilAsync(async () => (await service.StatusAsync("hashed")).LastEventAt is not null);
    }

    [LinuxFact]
    public async Task An_empty_dataset_fails_at_the_first_attempt_with_its_own_message()
    {
        await service.CallAsync("configure", "empty", "--quiet-minutes", "0");

        RunEntity run = await service.AlignAsync("empty", RunState.Failed);

        Assert.Equal("'empty' has no files. Upload some first.", run.Message);
        Assert.Single(await service.HistoryAsync(new RunId("empty", 1)), row => row.GetString("EventType") == "TaskFailed");
    }

    [LinuxFact]
    public async Task A_run_outlives_killed_workers_and_names_memory_when_they_keep_dying()
    {
        using var study = new Study(labs: 1);
        await service.CallAsync(["upload", .. study.Labs, "--dataset", "killed"]);
        await service.CallAsync(["upload", .. study.Labs, "--dataset", "starved"]);
        static bool IsChunk(Invocation call, string dataset, string step) =>
            call.Function.Name == nameof(RunActivities.RunChunk)
            && call.Input.Contains($"\"{dataset}\"") && call.Input.Contains($"\"{step}\"");
        (int inChunk, int inOrchestration, int starved) = (0, 0, 0);

        // As if a worker had died with the whole of this small run, which therefore fans out.
        await new RunId("killed", 1).Scratch(service.Storage).WriteAsync(SmallRuns.TriedMark, new byte[1], CancellationToken.None);
        service.Relay.IsFatal = call => (IsChunk(call, "killed", "process") && ++inChunk == 1)
            || (call.Function.Name == nameof(RunOrchestrations.RunSlice) && ++inOrchestration == 1);
        await service.AlignAsync("killed", RunState.Published);
        service.Relay.IsFatal = call => IsChunk(call, "starved", "list") && ++starved > 0;
        RunEntity failed = await service.AlignAsync("starved", RunState.Failed);

        Assert.True(inChunk == 2 && inOrchestration > 1);
        await AssertSameAsLocalAsync("killed", study);
        Assert.Equal(ActivityAttempts.MostWorkerDeaths, starved);
        Assert.Matches("exited with code 137.*memory is the likely cause.*instanceMemoryMB=4096", failed.Message);

        // The end of a run has purged the history of the one before it.
        Assert.Empty(await service.HistoryAsync(new RunId("killed", 1)));
    }

    [LinuxFact]
    public async Task Doctor_passes_and_its_dataset_is_erased()
    {
        await service.Storage.EnsureReadyAsync(CancellationToken.None);
        Task<Tool> doctor = service.CallAsync("doctor", "--wait-seconds", "600");
        string dataset = null;
        await Patience.UntilAsync(async () =>
        {
            dataset = await service.Storage.Uploads.GetBlobsAsync()
                .Select(blob => blob.Name.Split('/')[1])
                .FirstOrDefaultAsync(name => name.StartsWith("doctor-", StringComparison.Ordinal));
            return dataset is not null || doctor.IsCompleted;
        });

        await service.SendEventsAsync(dataset);

        Assert.Contains("The service works.", (await doctor).Output);
        await service.UntilAsync(async () =>
            (await service.Admin.ReceiptsAsync(dataset, CancellationToken.None)).Receipts.Single().State != ErasureState.Running);
    }

    private AppFunction OnlyOne(string kind) => Assert.Single(service.Functions, function => function.Kind == kind);

    private async Task AssertSameAsLocalAsync(string dataset, Study study)
    {
        string results = study.NewFolder();
        await service.CallAsync("download", dataset, "--out", results);
        Study.AssertSameTables(await study.RunLocallyAsync(), results);
    }

    /// <summary>As a reader, so that each route's class is built and its parameters are bound, and nothing changes.</summary>
    private async Task CallEveryRouteAsync(string dataset)
    {
        string token = (await service.CallAsync("token", "create", "--role", "reader")).Output.Trim();
        using var reader = new ServiceClient(service.Host.Address, token) { IsPatient = false };
        foreach (AppFunction function in service.Functions.Where(function => function.Kind == "httpTrigger"))
        {
            string template = "/" + ((string)function.Trigger["route"]).Replace("{dataset}", dataset).Replace("{file?}", "");
            string route = Regex.Replace(template, @"\{.*?\}", "1");
            var method = new HttpMethod(((string)function.Trigger["methods"][0]).ToUpperInvariant());
            Exception refusal = await Record.ExceptionAsync(() => reader.SendAsync(method, route, body: null, CancellationToken.None));
            Assert.True(refusal is null or ServiceFailure { Status: < HttpStatusCode.InternalServerError }, $"{function.Name}: {refusal}");
            await service.UntilAsync(() => Task.FromResult(service.Relay.Ended.Any(ended => ended.Call.Function.Name == function.Name)));
        }
    }
}
