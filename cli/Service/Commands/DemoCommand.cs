using System.CommandLine;
using System.Diagnostics;
using TofCloud.Cli.Commands;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Service.Hosting;
using TofCloud.Cli.Terminal;
using TofCloud.Functions.Access;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Summarising;

namespace TofCloud.Cli.Service.Commands;

/// <summary>The job of <c>tofcloud run</c>, done by a throw-away service through the routes that any client uses.</summary>
internal sealed class DemoCommand
{
    private const string Dataset = DemoStudy.Dataset;

    // The run processes whatever the trigger has missed, so there is no need to wait for it for ever.
    private static readonly TimeSpan LongestTriggerPause = TimeSpan.FromSeconds(60);

    private readonly JobOptions jobOptions = new();

    private readonly Argument<string[]> inputArgument = new("INPUT")
    {
        Description = "Folders, archives or files, as for 'run'. "
            + "Without any, a study of cases and controls is simulated, with a fault in each laboratory.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    public static Command Create()
    {
        var demo = new DemoCommand();
        var command = new ExampleCommand(
            "demo",
            "Take spectra through the whole cloud path on a throw-away storage emulator. Needs Node.js.",
            "tofcloud demo",
            "tofcloud demo berlin oslo --out results --csv") { demo.inputArgument };
        demo.jobOptions.AddTo(command);
        command.SetAction((call, cancellation) => ServiceCall.ExplainAsync(() => demo.RunAsync(call, cancellation)));
        return command;
    }

    private static async Task<int> AwaitTriggerAsync(
        LocalHost host, int files, Action<RunProgress> progress, CancellationToken cancellation)
    {
        int handled = 0;
        for (var pause = Stopwatch.StartNew(); handled < files && pause.Elapsed < LongestTriggerPause; await Task.Delay(100, cancellation))
        {
            if (host.HandledBlobs > handled)
            {
                progress(new RunProgress("blob trigger", handled = host.HandledBlobs, files));
                pause.Restart();
            }
        }

        return handled;
    }

    private async Task<int> RunAsync(ParseResult call, CancellationToken cancellation)
    {
        string results = ResultCommands.FolderOf(call.GetRequiredValue(jobOptions.Out));
        RunRequest request = jobOptions.RequestOf(call);
        var configuration = new ConfigurationChange(
            SettingsFile.ToNode(request.Settings).ToJsonString(),
            ConfigurationOptions.FileOf(call.GetValue(jobOptions.Sheet)),
            ConfigurationOptions.CalibrantsOf(call.GetValue(jobOptions.Calibrants)),
            Tables: TableLayout.Compact);
        string[] inputs = call.GetValue(inputArgument) ?? [];
        IReadOnlyList<InputFile>? files = inputs.Length > 0 ? JobOptions.ListInputs(inputs, results) : null;
        TextWriter error = call.InvocationConfiguration.Error;

        // The emulator comes first: without Node.js the command ends before it has made any folder.
        await using AzuriteProcess azurite = await AzuriteProcess.StartAsync(folder: null, error, cancellation);
        using var folder = new ResultFolder(results);
        if (files is null)
        {
            (files, Attachment? sheet) = DemoStudy.Write(folder.ScratchPath, error, cancellation);
            if (configuration.Sheet is null)
            {
                configuration = configuration with { Sheet = sheet, Compare = DemoStudy.ComparedColumn };
            }
        }

        using var abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task<RunSummary> job = ThroughServiceAsync(azurite, files, configuration, folder, error, abandon.Token);
        if (await Task.WhenAny(job, azurite.Exited) != job && !cancellation.IsCancellationRequested)
        {
            await abandon.CancelAsync();
            await Task.WhenAny(job);
            throw new ServiceFailure(
                "Azurite has stopped. It holds everything in memory; 'tofcloud run' has no such limit. "
                + $"Azurite said:\n{azurite.LastOutput}");
        }

        RunSummary summary = await job;
        return SummaryPrinter.Print(summary, results, call.GetValue(jobOptions.Json), call.InvocationConfiguration.Output, error);
    }

    private static async Task<RunSummary> ThroughServiceAsync(
        AzuriteProcess azurite,
        IReadOnlyList<InputFile> files,
        ConfigurationChange configuration,
        ResultFolder folder,
        TextWriter error,
        CancellationToken cancellation)
    {
        string token = TokenStore.NewToken();
        var options = new ServiceOptions { QuietMinutes = 0, FirstTokenHash = TokenStore.HashOf(token) };
        await using LocalHost host = await LocalHost.StartAsync(
            new LocalHostOptions(azurite.ConnectionString, options) { Log = error, ListensForBlobs = false }, cancellation);
        using var service = new ServiceClient(host.Address, token);
        await service.ConfigureAsync(Dataset, configuration, cancellation);

        int sent = (await FileCommands.UploadAsync(service, Dataset, files, error, told: [], cancellation)).Sent;
        error.WriteLine($"Uploaded {TerminalText.Count(sent, "file", "files")} to blob storage.");
        await host.ListenForBlobsAsync(cancellation);
        int handled = await ProgressDisplay.ShowAsync(error, progress => AwaitTriggerAsync(host, sent, progress, cancellation));
        error.WriteLine($"The blob trigger handled {handled} of them.");
        RunInfo run = await DemoStudy.AlignAsync(service, error, cancellation);
        error.WriteLine(
            $"The orchestration found {run.ReusedSources} of {run.Sources} sources processed, "
            + "aligned them, and published Azure Tables and Parquet files.");

        if (StatusText.SummaryOf(run) is { } figures && figures.Failed == figures.Spectra && folder.HasResult)
        {
            throw new ServiceFailure(
                "None of the spectra could be used, so the earlier results were kept. "
                + "'tofcloud inspect FILE' says what is wrong with a file.");
        }

        return await ResultCommands.DownloadAsync(service, Dataset, run.Run, folder, error, cancellation);
    }
}
