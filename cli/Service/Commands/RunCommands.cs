using System.CommandLine;
using TofCloud.Cli.Commands;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Terminal;
using TofCloud.Functions.Contracts;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Cli.Service.Commands;

internal static class RunCommands
{
    public static Command Configure()
    {
        Argument<string> dataset = ServiceCall.DatasetArgument();
        var command = new ExampleCommand(
            "configure",
            "Show or change a dataset's settings, sample sheet, calibrants, reference run and quiet time.",
            "tofcloud configure ring-trial --sheet samples.xlsx --quiet-minutes 30",
            "tofcloud configure routine --reference library --clear calibrants") { dataset };
        var options = new ConfigurationOptions(command);
        return ServiceCall.Bind(command, async call =>
        {
            string name = call.Parsed.GetRequiredValue(dataset);
            Configuration configuration = await options.ApplyAsync(call, name)
                ?? (await call.Service.GetAsync<DatasetStatus>(ServiceClient.Route(name), call.Cancellation)).Configuration;
            return call.Print(configuration, StatusText.Of(configuration));
        });
    }

    public static Command Align()
    {
        Argument<string> dataset = ServiceCall.DatasetArgument();
        (Option<bool> force, Option<bool> noWait) = (Force(), NoWait());
        var command = new ExampleCommand(
            "align",
            "Align a dataset in a service, and wait for the result.",
            "tofcloud align ring-trial --tables compact",
            "tofcloud align ring-trial --settings settings.json --no-wait") { dataset, force, noWait };
        var options = new ConfigurationOptions(command);
        return ServiceCall.Bind(command, async call =>
        {
            string name = call.Parsed.GetRequiredValue(dataset);
            await options.ApplyAsync(call, name);
            RunInfo run = await call.Service.PostAsync<RunInfo>(
                ServiceClient.Route(name, "/runs"), new AlignRequest(call.Parsed.GetValue(force)), call.Cancellation);
            run = call.Parsed.GetValue(noWait) ? run : await FollowAsync(call, run);
            call.Print(run, StatusText.Of(run));
            return ExitCodeOf([run]);
        });
    }

    public static Command Reprocess()
    {
        var datasets = new Argument<string[]>("DATASET") { Description = "The datasets; or give --all.", Arity = ArgumentArity.ZeroOrMore };
        var all = new Option<bool>("--all") { Description = "Every dataset of the service." };
        (Option<string> settings, Option<bool> force, Option<bool> noWait) = (new JobOptions().Settings, Force(), NoWait());
        var command = new ExampleCommand(
            "reprocess",
            "Redo what new settings or a new version change. Earlier runs stay readable.",
            "tofcloud reprocess --all",
            "tofcloud reprocess ring-trial --settings settings.json") { datasets, all, settings, force, noWait };
        return ServiceCall.Bind(command, async call =>
        {
            string[]? names = call.Parsed.GetValue(datasets) is { Length: > 0 } given ? given : null;
            if (call.Parsed.GetValue(all) != names is null)
            {
                throw new WrongCallException("Name the datasets to reprocess, or give --all, but not both.");
            }

            string? newSettings = ConfigurationOptions.SettingsOf(call.Parsed.GetValue(settings));
            var request = new ReprocessRequest(names, newSettings, call.Parsed.GetValue(force));
            List<RunInfo> runs = [];
            foreach (RunInfo run in (await call.Service.PostAsync<RunList>("reprocess", request, call.Cancellation)).Runs)
            {
                runs.Add(call.Parsed.GetValue(noWait) ? run : await FollowAsync(call, run));
            }

            call.Print(new RunList(runs), runs.SelectMany(StatusText.Of).DefaultIfEmpty("The service has no datasets."));
            return ExitCodeOf(runs);
        });
    }

    public static Command Cancel()
    {
        Argument<string> dataset = ServiceCall.DatasetArgument();
        var command = new ExampleCommand(
            "cancel", "Stop a dataset's running and waiting runs. Its published run stays.", "tofcloud cancel ring-trial") { dataset };
        return ServiceCall.Bind(command, async call =>
        {
            RunList cancelled = await call.Service.PostAsync<RunList>(
                ServiceClient.Route(call.Parsed.GetRequiredValue(dataset), "/cancel"), body: null, call.Cancellation);
            IEnumerable<string> lines = cancelled.Runs.Select(run => $"Run {run.Run} of '{run.Dataset}' is being cancelled.");
            return call.Print(cancelled, lines.DefaultIfEmpty("No run is under way."));
        });
    }

    public static Task<RunInfo> WaitAsync(ServiceClient service, RunInfo run, TextWriter error, CancellationToken cancellation) =>
        ProgressDisplay.ShowAsync(error, show =>
        {
            StepProgress? last = null;
            return service.WaitAsync(
                run,
                seen =>
                {
                    // No poll sees the end of a step, only that the next has begun.
                    if (last is not null && last.Step != seen.Progress?.Step)
                    {
                        show(new RunProgress(last.Step, last.Chunks, last.Chunks));
                    }

                    if ((last = seen.Progress) is not null)
                    {
                        show(new RunProgress(last.Step, last.Chunk, last.Chunks));
                    }
                },
                cancellation);
        });

    private static Task<RunInfo> FollowAsync(ServiceCall call, RunInfo run)
    {
        call.Error.WriteLine(
            TerminalText.Printable($"Waiting for run {run.Run} of '{run.Dataset}'. It goes on after Ctrl+C; 'tofcloud cancel' stops it."));
        return WaitAsync(call.Service, run, call.Error, call.Cancellation);
    }

    private static int ExitCodeOf(IEnumerable<RunInfo> runs) => runs.Any(HasNoResult) ? ExitCodes.NoResult : ExitCodes.Success;

    private static bool HasNoResult(RunInfo run) =>
        run.State is RunState.Failed or RunState.Cancelled
        || (StatusText.SummaryOf(run) is { } figures && figures.Failed == figures.Spectra);

    private static Option<bool> Force() =>
        new("--force") { Description = "Align even if files, settings and version are those of the published run." };

    private static Option<bool> NoWait() => new("--no-wait") { Description = "Return at once; 'tofcloud status' shows the progress." };
}
