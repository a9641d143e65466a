using System.Diagnostics;
using System.Text.Json.Nodes;
using TofCloud.Benchmarks.Processes;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Service.Commands;

namespace TofCloud.Benchmarks.Cloud;

/// <summary>A <c>tofcloud serve</c> of any release, and the commands that talk to it.</summary>
internal sealed class ServedTool(string tool, Process host, string address, string tokenFile) : IDisposable
{
    public const string Dataset = "bench";

    public Process Host => host;

    /// <param name="storage">A connection string, or null for an emulator of its own.</param>
    public static async Task<ServedTool> StartAsync(string tool, string data, string? storage, params string[] options)
    {
        string[] serve = ["serve", "--data", data, "--port", "0", "--quiet-minutes", "0", .. options];
        Process host = Process.Start(new ProcessStartInfo(tool, serve)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [ServeCommand.StorageVariable] = storage },
        })!;
        Task<string> log = host.StandardError.ReadToEndAsync();
        while (await host.StandardOutput.ReadLineAsync() is { } line)
        {
            if (line.Trim().Split('=', 2) is ["TOFCLOUD_URL", string address])
            {
                return new ServedTool(tool, host, address, Path.Join(data, "admin.token"));
            }
        }

        throw new InvalidOperationException($"The service did not start: {await log}");
    }

    public TimedProcess Call(params string[] command) => TimedProcess.Run([tool, .. command, "--url", address, "--token-file", tokenFile]);

    /// <summary>Returns when the run has also cleared up.</summary>
    public async Task<JsonNode> AlignAsync(params string[] options)
    {
        Call(["align", Dataset, .. options]);
        using var client = new ServiceClient(new Uri(address), File.ReadAllText(tokenFile).Trim());
        JsonObject status;
        while ((status = await client.GetAsync<JsonObject>(ServiceClient.Route(Dataset), default))["dataset"]!["active_run"] is not null)
        {
            await Task.Delay(250);
        }

        return status["published"]!;
    }

    public void Dispose()
    {
        host.Kill();
        host.WaitForExit();
        host.Dispose();
    }
}
