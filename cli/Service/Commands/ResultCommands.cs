using System.CommandLine;
using TofCloud.Cli.Commands;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Terminal;
using TofCloud.Functions.Contracts;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Summarising;

namespace TofCloud.Cli.Service.Commands;

internal static class ResultCommands
{
    public static Command Download()
    {
        Argument<string> dataset = ServiceCall.DatasetArgument();
        Option<string> outFolder = new JobOptions().Out;
        var run = new Option<int?>("--run") { Description = "An earlier run instead of the published one.", HelpName = "N" };
        var command = new ExampleCommand(
            "download", "Fetch a run's Parquet files, report and run.json from a service.", "tofcloud download ring-trial --out results")
        {
            dataset,
            outFolder,
            run,
        };
        return ServiceCall.Bind(command, async call =>
        {
            string name = call.Parsed.GetRequiredValue(dataset);
            int number = call.Parsed.GetValue(run)
                ?? (await call.Service.GetAsync<DatasetStatus>(ServiceClient.Route(name), call.Cancellation)).Dataset.PublishedRun
                ?? throw new ServiceFailure($"'{name}' has no results yet. 'tofcloud align' starts a run.");
            using var folder = new ResultFolder(FolderOf(call.Parsed.GetRequiredValue(outFolder)));
            await DownloadAsync(call.Service, name, number, folder, call.Error, call.Cancellation);
            var outcome = new { Dataset = name, Run = number, Results = folder.Root };
            return call.Print(outcome, [$"Run {number} of '{name}' is in {folder.Root}"]);
        });
    }

    public static Command Prune()
    {
        Argument<string> dataset = ServiceCall.DatasetArgument();
        var runs = new Argument<int[]>("RUN") { Description = "The runs to delete; or give --keep.", Arity = ArgumentArity.ZeroOrMore };
        var keep = new Option<int?>("--keep") { Description = "Delete all but this many of the newest runs.", HelpName = "N" };
        var command = new ExampleCommand(
            "prune",
            "Delete the results of earlier runs from a service, and cached results that no run needs. Raw files stay.",
            "tofcloud prune ring-trial --keep 2",
            "tofcloud prune ring-trial 3 4") { dataset, runs, keep };
        return ServiceCall.Bind(command, async call =>
        {
            string name = call.Parsed.GetRequiredValue(dataset);
            string route = ServiceClient.Route(name, "/runs");
            IEnumerable<int> doomed = (call.Parsed.GetValue(runs) ?? [], call.Parsed.GetValue(keep)) switch
            {
                ({ Length: > 0 } named, null) => named,
                ([], int newest and >= 1) => (await call.Service.GetAsync<RunList>(route, call.Cancellation)).Runs
                    .Where(run => run.State == RunState.Published).Select(run => run.Run).Order().SkipLast(newest),
                _ => throw new WrongCallException("Name the runs to delete, or give --keep with at least 1, but not both."),
            };
            List<RunInfo> pruned = [];
            int refused = 0;
            foreach (int number in doomed)
            {
                try
                {
                    string address = $"{route}/{number}";
                    pruned.Add(await call.Service.SendAsync<RunInfo>(HttpMethod.Delete, address, body: null, call.Cancellation));
                }
                catch (ServiceFailure kept) when (kept.Status is System.Net.HttpStatusCode.Conflict)
                {
                    refused++;
                    await call.Error.WriteLineAsync($"error: {TerminalText.Printable(kept.Message)}");
                }
            }

            IEnumerable<string> lines = pruned.Select(run => $"Deleted the results of run {run.Run}.");
            ErasureReceipt sweep =
                await call.Service.PostAsync<ErasureReceipt>(ServiceClient.Route(name, "/prune"), null, call.Cancellation);
            int freed = (await call.Service.AwaitErasureAsync(name, sweep, call.Error, call.Cancellation)).CachedResults;
            call.Print(
                new { Runs = pruned, CachedResults = freed },
                [.. lines.DefaultIfEmpty("No run was deleted."), $"Freed {TerminalText.Count(freed, "cached result", "cached results")}."]);
            return refused == 0 ? ExitCodes.Success : ExitCodes.NoResult;
        });
    }

    public static string FolderOf(string given) =>
        given.Length > 0 && !File.Exists(given) ? Path.GetFullPath(given) : throw new WrongCallException("--out must name a folder.");

    public static async Task<RunSummary> DownloadAsync(
        ServiceClient service, string dataset, int run, ResultFolder folder, TextWriter error, CancellationToken cancellation)
    {
        LocalOutcome outcome = await service.DownloadAsync(dataset, run, folder, cancellation);
        foreach (string path in outcome.MovedAside)
        {
            await error.WriteLineAsync($"warning: a file of yours had the name of a result, and is now {TerminalText.Printable(path)}");
        }

        return outcome.Summary;
    }
}
