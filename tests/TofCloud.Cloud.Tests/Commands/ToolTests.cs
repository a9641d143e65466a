using System.Diagnostics;
using System.Globalization;
using System.Net.Sockets;
using System.Reflection;
using System.Runtime.Loader;
using System.Text.RegularExpressions;
using TofCloud.Cli.Service.Hosting;

namespace TofCloud.Cloud.Tests.Commands;

public sealed class ToolTests
{
    [UnixFact]
    public async Task Serve_keeps_its_data_and_token_across_a_restart_and_never_leaves_azurite_behind()
    {
        using var study = new Study(spectraPerLab: 1);
        string data = study.NewFolder();
        string[] serve = ["serve", "--data", data, "--port", "0"];
        string tokenFile = Path.Join(data, "admin.token");
        async Task<Tool> UploadAsync(ToolProcess host) =>
            await Tool.CallAsync(
                "upload", study.Labs[2], "--dataset", "trial", "--url", (await host.AddressAsync()).ToString(), "--token-file", tokenFile);

        await using var first = new ToolProcess(serve);
        Assert.Contains("Sent 1 file", (await UploadAsync(first)).Output);
        Assert.Contains("Another service is using", (await Tool.CallAsync(serve)).Error);
        await first.TerminateAsync();
        Assert.Equal(0, await first.ExitCodeAsync());
        Assert.False(await IsAzuriteListeningAsync(data));
        Assert.DoesNotContain(File.ReadAllText(tokenFile).Trim(), first.Output);

        await using var second = new ToolProcess(serve);
        Assert.Contains("1 unchanged", (await UploadAsync(second)).Output);
        Assert.True(await IsAzuriteListeningAsync(data));
        File.AppendAllText(Directory.GetFiles(study.Labs[2])[0], "\n");
        Assert.Contains("Sent 1 file", (await UploadAsync(second)).Output);
        await second.KillAsync();

        await using var third = new ToolProcess(serve);
        Assert.Contains("1 unchanged", (await UploadAsync(third)).Output);
        string mark = FolderMark.PathIn(Path.Join(data, "storage"));
        Assert.True(File.Exists(mark));
        await third.KillAsync();
        await Patience.UntilAsync(async () => !await IsAzuriteListeningAsync(data) && !File.Exists(mark));
    }

    [Fact]
    public async Task Doctor_passes_against_serve_which_stops_with_one_line_when_azurite_dies()
    {
        using var folder = new TempFolder();
        await using var host = new ToolProcess(["serve", "--data", folder.Root, "--port", "0"]);
        string[] service = ["--url", (await host.AddressAsync()).ToString(), "--token-file", folder.PathOf("admin.token")];

        Tool doctor = await Tool.CallAsync(["doctor", "--wait-seconds", "600", .. service]);

        Assert.True(doctor.ExitCode == 0, doctor.Output + doctor.Error + host.Output);
        Assert.Equal(
            ["health", "version", "token", "storage", "upload", "trigger", "run", "query", "download", "clean-up"],
            Regex.Matches(doctor.Output, @"^ok +(\S+)", RegexOptions.Multiline).Select(line => line.Groups[1].Value));
        Assert.Contains("has no datasets", (await Tool.CallAsync(["status", .. service])).Output);

        int linesBefore = host.Lines.Count;
        string mark = File.ReadAllText(FolderMark.PathIn(folder.PathOf("storage")));
        using var azurite = Process.GetProcessById(int.Parse(mark, CultureInfo.InvariantCulture));
        azurite.Kill();

        Assert.Equal(1, await host.ExitCodeAsync());
        Assert.StartsWith("error: The storage emulator has stopped", Assert.Single(host.Lines.Skip(linesBefore), line => line.Length > 0));
    }

    [Fact]
    public async Task Run_loads_nothing_of_azure_or_aspnet()
    {
        using var study = new Study(spectraPerLab: 1);
        var context = new RecordingContext();
        MethodInfo main = context.LoadFromAssemblyName(new AssemblyName("tofcloud")).GetType("TofCloud.Cli.Program").GetMethod(
            "RunAsync", BindingFlags.Static | BindingFlags.NonPublic);

        int exitCode = await (Task<int>)main.Invoke(
            null, [new[] { "run", study.Labs[0], "--out", study.NewFolder() }, TextWriter.Null, TextWriter.Null, CancellationToken.None]);

        Assert.Equal(0, exitCode);
        Assert.Contains("TofCloud.Pipeline", context.Asked);
        Assert.DoesNotContain(context.Asked, name => Regex.IsMatch(name, @"Azure|AspNetCore|DurableTask|TofCloud\.Functions"));
    }

    private static async Task<bool> IsAzuriteListeningAsync(string data)
    {
        var blobs = new Uri(Regex.Match(File.ReadAllText(Path.Join(data, "storage.connection")), "BlobEndpoint=([^;]+)").Groups[1].Value);
        using var client = new TcpClient();
        try
        {
            await client.ConnectAsync(blobs.Host, blobs.Port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    /// <summary>Loads the tool afresh, and notes every assembly that it asks for.</summary>
    private sealed class RecordingContext : AssemblyLoadContext
    {
        public System.Collections.Concurrent.ConcurrentBag<string> Asked { get; } = [];

        protected override Assembly Load(AssemblyName name)
        {
            Asked.Add(name.Name);
            return name.Name.StartsWith("tofcloud", StringComparison.OrdinalIgnoreCase)
                ? LoadFromAssemblyPath(Path.Join(AppContext.BaseDirectory, name.Name + ".dll"))
                : null;
        }
    }
}
