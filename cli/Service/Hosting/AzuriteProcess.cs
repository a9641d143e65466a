using System.Collections.Concurrent;
using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace TofCloud.Cli.Service.Hosting;

/// <summary>Azurite on free loopback ports, for as long as this object and this process live.</summary>
internal sealed partial class AzuriteProcess : IAsyncDisposable
{
    private const string Account = "devstoreaccount1";

    private static readonly string[] Services = ["blob", "queue", "table"];
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process process;
    private readonly string key;
    private readonly ConcurrentDictionary<string, Uri> endpoints = new(StringComparer.OrdinalIgnoreCase);
    private readonly ConcurrentQueue<string> lastLines = new();
    private readonly TaskCompletionSource listening = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private AzuriteProcess(ProcessStartInfo start)
    {
        // The emulator's usual key is public, and would let any local user go round the tokens.
        key = Convert.ToBase64String(RandomNumberGenerator.GetBytes(64));
        start.Environment["AZURITE_ACCOUNTS"] = $"{Account}:{key}";
        start.Environment.Remove("AZURITE_DB");
        process = new Process { StartInfo = start };
        process.OutputDataReceived += (_, line) => Hear(line.Data);
        process.ErrorDataReceived += (_, line) => Hear(line.Data);
        process.Start();
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        Exited = process.WaitForExitAsync();
    }

    public Task Exited { get; }

    public string ConnectionString => ConnectionStringVia(endpoint => endpoint);

    public string LastOutput => string.Join('\n', lastLines);

    /// <summary>Why it has ended, in one line.</summary>
    public string Cause =>
        lastLines.LastOrDefault(line => line.Contains("Error:", StringComparison.OrdinalIgnoreCase))?.Trim()
        ?? $"exit code {process.ExitCode}";

    /// <param name="folder">Where the data are kept. Null keeps them in memory only.</param>
    public static async Task<AzuriteProcess> StartAsync(string? folder, TextWriter progress, CancellationToken cancellation)
    {
        string node = AzuriteInstaller.Find("node");
        string script = await AzuriteInstaller.EnsureInstalledAsync(progress, cancellation);
        string mark = folder is null ? "" : await FolderMark.AwaitFreeAsync(folder, progress, cancellation);
        string[] arguments =
        [
            "--max-old-space-size=8192", "--eval", EmbeddedText.Of("azurite-launcher.js"), "--", script,
            "--silent", "--disableTelemetry", "--skipApiVersionCheck",
            .. Services.SelectMany(service => new[] { $"--{service}Host", "127.0.0.1", $"--{service}Port", "0" }),
            .. folder is null ? ["--inMemoryPersistence"] : new[] { "--location", Path.GetFullPath(folder) },
        ];
        var azurite = new AzuriteProcess(new ProcessStartInfo(node, arguments)
        {
            WorkingDirectory = Path.GetTempPath(),
            Environment = { ["TOFCLOUD_FOLDER_MARK"] = mark },
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        await Task.WhenAny(azurite.listening.Task, azurite.Exited, Task.Delay(Patience, cancellation));
        if (azurite.listening.Task.IsCompleted)
        {
            return azurite;
        }

        await azurite.DisposeAsync();
        cancellation.ThrowIfCancellationRequested();
        throw new ServiceFailure($"Azurite did not start. It needs Node.js 20 or later. It said:\n{azurite.LastOutput}");
    }

    public Uri EndpointOf(string service) => endpoints[service];

    /// <summary>A connection string whose blob, queue and table addresses are replaced, for example by a proxy's.</summary>
    public string ConnectionStringVia(Func<Uri, Uri> route) =>
        $"DefaultEndpointsProtocol=http;AccountName={Account};AccountKey={key};BlobEndpoint={route(endpoints["blob"])}{Account};"
        + $"QueueEndpoint={route(endpoints["queue"])}{Account};TableEndpoint={route(endpoints["table"])}{Account};";

    public async ValueTask DisposeAsync()
    {
        process.StandardInput.Close();
        if (await Task.WhenAny(Exited, Task.Delay(Patience)) != Exited)
        {
            process.Kill();
            await Exited;
        }

        process.Dispose();
    }

    [GeneratedRegex(@"Azurite (\w+) service is successfully listening at (\S+)")]
    private static partial Regex Announcement();

    private void Hear(string? line)
    {
        if (line is null)
        {
            return;
        }

        lastLines.Enqueue(line);
        if (lastLines.Count > 50)
        {
            lastLines.TryDequeue(out _);
        }

        if (Announcement().Match(line) is { Success: true } match)
        {
            endpoints[match.Groups[1].Value] = new Uri(match.Groups[2].Value);
            if (endpoints.Count == Services.Length)
            {
                listening.TrySetResult();
            }
        }
    }
}
