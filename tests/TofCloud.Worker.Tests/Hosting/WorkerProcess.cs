using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using TofCloud.Cli.Service.Hosting;

namespace TofCloud.Worker.Tests.Hosting;

/// <summary>Has the name and the message of the real host's, since the Durable extension goes by the name.</summary>
internal sealed class WorkerProcessExitException(int exitCode) : Exception($"dotnet exited with code {exitCode} (0x{exitCode:X})");

/// <summary>One process of the published app, from its start to its death.</summary>
internal sealed class WorkerProcess : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, TaskCompletionSource<JsonNode>> answers = new();
    private readonly EventStream stream = new();
    private readonly Action<string> log;
    private readonly WebApplication server;
    private Process process;

    private WorkerProcess(Action<string> log)
    {
        this.log = log;
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            (kestrel.Limits.MaxRequestBodySize, kestrel.Limits.MinRequestBodyDataRate) = (null, null);
            kestrel.Limits.MinResponseDataRate = null;
            kestrel.Listen(IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http2);
        });
        builder.Services.AddSingleton<IHostLifetime, LocalHost.OwnedLifetime>();
        server = builder.Build();
        server.Run(call => stream.ServeAsync(call, Hear));
    }

    public Task Exited { get; private set; }

    /// <summary>The worker's own web server, to which the host passes requests on.</summary>
    public Uri HttpAddress { get; private set; }

    public AppFunction[] Functions { get; private set; }

    public static async Task<WorkerProcess> StartAsync(string folder, IReadOnlyDictionary<string, string> settings, Action<string> log)
    {
        var worker = new WorkerProcess(log);
        try
        {
            await worker.server.StartAsync();
            worker.Launch(folder, settings);
            await worker.LoadAsync(folder).WaitAsync(Patience.Limit);
            return worker;
        }
        catch
        {
            await worker.DisposeAsync();
            throw;
        }
    }

    /// <returns>What the function returned, as the protocol's <c>TypedData</c>.</returns>
    public async Task<JsonNode> InvokeAsync(string id, AppFunction function, JsonNode[] inputs, JsonObject triggerMetadata)
    {
        IEnumerable<JsonNode> named = function.Inputs.Zip(
            inputs, (binding, data) => new JsonObject { ["name"] = (string)binding["name"], ["data"] = data });
        stream.Send("invocationRequest", new JsonObject
        {
            ["invocationId"] = id,
            ["functionId"] = function.Name,
            ["inputData"] = new JsonArray([.. named]),
            ["triggerMetadata"] = triggerMetadata,
            ["traceContext"] = new JsonObject(),
        });
        return (await SuccessAsync(id))["returnValue"];
    }

    public void Kill() => process.Kill();

    public async ValueTask DisposeAsync()
    {
        if (process is not null)
        {
            Kill();
            await Exited;
            process.Dispose();
        }

        await server.DisposeAsync();
    }

    private void Launch(string folder, IReadOnlyDictionary<string, string> settings)
    {
        JsonNode description = JsonNode.Parse(File.ReadAllText(Path.Join(folder, "worker.config.json")))["description"];
        string[] arguments =
        [
            Path.Join(folder, (string)description["defaultWorkerPath"]),
            "--functions-uri", server.Urls.Single(),
            "--functions-worker-id", Guid.NewGuid().ToString(),
            "--functions-request-id", Guid.NewGuid().ToString(),
            "--functions-grpc-max-message-length", "2147483647",
        ];
        var start = new ProcessStartInfo("dotnet", arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // Nothing of this computer's settings may point the app at a proxy, an account or a telemetry service.
        foreach (string name in start.Environment.Keys.Where(name => name is not ("PATH" or "HOME" or "DOTNET_ROOT")).ToArray())
        {
            start.Environment.Remove(name);
        }

        // The blob extension makes a default credential, which it never uses beside a connection string.
        // Limited to variables that are not set, it could not ask anyone for a token even then.
        start.Environment["AZURE_TOKEN_CREDENTIALS"] = "EnvironmentCredential";
        start.Environment["FUNCTIONS_APPLICATION_DIRECTORY"] = folder;
        foreach ((string name, string value) in settings)
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start);
        process.OutputDataReceived += (_, line) => log(line.Data);
        process.ErrorDataReceived += (_, line) => log(line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        Exited = process.WaitForExitAsync();
    }

    private async Task LoadAsync(string folder)
    {
        await AnswerAsync("startStream");
        stream.Send("workerInitRequest", new JsonObject { ["hostVersion"] = "4.1055.0.0", ["functionAppDirectory"] = folder });
        HttpAddress = new Uri((string)(await SuccessAsync("workerInitResponse"))["capabilities"]["HttpUri"]);
        stream.Send("functionsMetadataRequest", new JsonObject { ["functionAppDirectory"] = folder });
        JsonNode listed = await SuccessAsync("functionMetadataResponse");
        Functions = [.. listed["functionMetadataResults"].AsArray().Select(metadata => new AppFunction(metadata))];
        foreach (AppFunction function in Functions)
        {
            stream.Send("functionLoadRequest", function.LoadRequest(folder));
            await SuccessAsync(function.Name);
        }

        // The worker answers its host before its web server is ready, and waits only five seconds for an invocation's request.
        using var probe = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        await Patience.UntilAsync(async () => Exited.IsCompleted || await Record.ExceptionAsync(() => probe.GetAsync(HttpAddress)) is null);
    }

    private void Hear(string kind, JsonNode content)
    {
        if (kind != "rpcLog")
        {
            SourceOf((string)content["invocationId"] ?? (string)content["functionId"] ?? kind).SetResult(content);
        }
        else if ((string)content["level"] != "Debug")
        {
            log($"{content["level"]}: {content["message"]} {content["exception"]?["message"]}");
        }
    }

    private async Task<JsonNode> SuccessAsync(string key)
    {
        JsonNode answer = await AnswerAsync(key);
        JsonNode result = answer["result"];

        // In the words of the real host, from which the Durable extension reads an activity's failure.
        return (string)result["status"] == "Success" ? answer : throw new InvalidOperationException(
            $"Result: Failure\nException: {(string)result["exception"]?["message"]}\nStack: {(string)result["exception"]?["stackTrace"]}");
    }

    private async Task<JsonNode> AnswerAsync(string key)
    {
        Task<JsonNode> answer = SourceOf(key).Task;
        return await Task.WhenAny(answer, Exited) == answer ? await answer : throw new WorkerProcessExitException(process.ExitCode);
    }

    private TaskCompletionSource<JsonNode> SourceOf(string key) =>
        answers.GetOrAdd(key, _ => new(TaskCreationOptions.RunContinuationsAsynchronously));
}
