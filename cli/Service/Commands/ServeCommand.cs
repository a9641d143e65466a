using System.CommandLine;
using Microsoft.Extensions.Logging;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Service.Hosting;
using TofCloud.Cli.Terminal;
using TofCloud.Functions.Access;
using TofCloud.Functions.Common;
using TofCloud.Functions.Storage;

namespace TofCloud.Cli.Service.Commands;

internal sealed class ServeCommand
{
    /// <summary>The port of a local Functions host.</summary>
    public const int DefaultPort = 7071;

    /// <summary>A connection string that takes the place of the service's own Azurite. Hosts that share one share the work.</summary>
    public const string StorageVariable = "TOFCLOUD_STORAGE";

    private readonly Option<string> dataOption = new("--data")
    {
        Description = "Where the service keeps everything.",
        HelpName = "DIR",
        DefaultValueFactory = _ => "tofcloud-data",
    };

    private readonly Option<int> portOption = new("--port")
    {
        Description = "The port on 127.0.0.1; 0 takes a free one.",
        HelpName = "N",
        DefaultValueFactory = _ => DefaultPort,
    };

    private readonly Option<double?> quietOption = new("--quiet-minutes")
    {
        Description = "Align a dataset once it has been unchanged for this long (10 unless given); 0 for never.",
        HelpName = "N",
    };

    private readonly Option<long> rowsOption = new("--table-rows")
    {
        Description = "The most rows that the runs' tables may have together. The emulator keeps them all in memory.",
        HelpName = "N",
        DefaultValueFactory = _ => LocalHostOptions.AzuriteTableRows,
    };

    private readonly Option<int> smallOption = new("--small-run-sources")
    {
        Description = "A dataset of up to this many files or pairs is aligned by one host. With 0, hosts share every run.",
        HelpName = "N",
        DefaultValueFactory = _ => new ServiceOptions().SmallRunSources,
    };

    private readonly Option<bool> demoOption = new("--demo")
    {
        Description = "Start with a simulated study of six laboratories, in the dataset 'demo'.",
    };

    public static Command Create()
    {
        var serve = new ServeCommand();
        var command = new ExampleCommand(
            "serve",
            "Run the service and its portal on this computer, on a storage emulator, until stopped.",
            "tofcloud serve --data tofcloud-data --port 7071",
            "tofcloud serve --demo")
        {
            serve.dataOption,
            serve.portOption,
            serve.quietOption,
            serve.rowsOption,
            serve.smallOption,
            serve.demoOption,
        };
        command.SetAction((call, cancellation) => ServiceCall.ExplainAsync(() => serve.RunAsync(call, cancellation)));
        return command;
    }

    /// <summary>Two emulators on one folder would overwrite each other's files.</summary>
    private static FileStream Lock(string folder)
    {
        try
        {
            return new FileStream(Path.Join(folder, "lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException)
        {
            throw new ServiceFailure($"Another service is using '{folder}'. Stop it, or choose another --data.");
        }
    }

    private static string FirstToken(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
        {
            WriteSecret(path, TokenStore.NewToken());
        }

        return File.ReadAllText(path).Trim();
    }

    /// <summary>Secrets go to files that only their owner can read, since the service's output often ends up in a log.</summary>
    private static void WriteSecret(string path, string secret)
    {
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var file = new StreamWriter(path, options);
        file.WriteLine(secret);
    }

    private async Task<int> RunAsync(ParseResult call, CancellationToken cancellation)
    {
        (TextWriter output, TextWriter error) = (call.InvocationConfiguration.Output, call.InvocationConfiguration.Error);
        int port = call.GetValue(portOption) is >= 0 and <= ushort.MaxValue and int given
            ? given
            : throw new WrongCallException("--port must lie between 0 and 65535.");
        double quietMinutes = call.GetValue(quietOption) ?? new ServiceOptions().QuietMinutes;
        if (quietMinutes < 0 || !double.IsFinite(quietMinutes))
        {
            throw new WrongCallException("--quiet-minutes must be 0 or more.");
        }

        long tableRows = call.GetValue(rowsOption) is > 0 and long rows
            ? rows
            : throw new WrongCallException("--table-rows must be 1 or more.");
        string folder = call.GetRequiredValue(dataOption) is { Length: > 0 } data && !File.Exists(data)
            ? Directory.CreateDirectory(data).FullName
            : throw new WrongCallException("--data must name a folder.");

        await using FileStream folderLock = Lock(folder);
        string tokenFile = Path.Join(folder, "admin.token");
        string? shared = Environment.GetEnvironmentVariable(StorageVariable) is { Length: > 0 } connection ? connection : null;

        // Storage that is not the service's own may be Azure's, which needs no limit.
        bool isLimited = shared is null || call.GetResult(rowsOption) is { Implicit: false };
        var options = new ServiceOptions
        {
            QuietMinutes = quietMinutes,
            DenseCells = LocalHostOptions.AzuriteDenseCells,
            SmallRunSources = call.GetValue(smallOption),
            MostTableRows = isLimited ? tableRows : null,
            FirstTokenHash = TokenStore.HashOf(FirstToken(tokenFile)),
        };
        await using AzuriteProcess? azurite =
            shared is null ? await AzuriteProcess.StartAsync(Path.Join(folder, "storage"), error, cancellation) : null;
        var hosting = new LocalHostOptions(shared ?? azurite!.ConnectionString, options, port)
        {
            Log = error,
            LogLevel = LogLevel.Information,
        };
        await using LocalHost host = await LocalHost.StartAsync(hosting, cancellation);

        if (azurite is not null)
        {
            WriteSecret(Path.Join(folder, "storage.connection"), azurite.ConnectionString);
        }

        StorageAccount storage = StorageAccount.WithKey(hosting.ConnectionString);
        await PortalAccess.AllowUploadsAsync(storage.Blobs, host.Address, shared is not null, cancellation);
        string? opening = call.GetValue(demoOption) ? DemoStudy.Dataset : null;
        if (opening is not null)
        {
            using var client = new ServiceClient(host.Address, FirstToken(tokenFile));
            await DemoStudy.PublishAsync(client, Path.Join(folder, "demo"), error, cancellation);
        }

        string link = PortalAccess.SignInLink(host.Address, FirstToken(tokenFile), opening), page = Path.Join(folder, "sign-in.html");
        WriteSecret(page, PortalAccess.PageLeadingTo(link));
        bool isTerminal = output == Console.Out && !Console.IsOutputRedirected;
        string address = host.Address.GetLeftPart(UriPartial.Authority);
        output.WriteLine($"TofCloud is serving at {address} until you press Ctrl+C. To sign in as its administrator, open:");
        output.WriteLine($"  {(isTerminal ? link : new Uri(page).AbsoluteUri)}");
        output.WriteLine("For its commands, set:");
        output.WriteLine($"  TOFCLOUD_URL={address}");
        output.WriteLine($"  TOFCLOUD_TOKEN_FILE={tokenFile}");

        Task stopped = Task.Delay(Timeout.Infinite, cancellation);
        if (await Task.WhenAny(stopped, azurite?.Exited ?? stopped) == stopped || cancellation.IsCancellationRequested)
        {
            return ExitCodes.Success;
        }

        host.Abandon();
        throw new ServiceFailure($"The storage emulator has stopped ({azurite!.Cause}). Start the service again; it resumes its work.");
    }
}
