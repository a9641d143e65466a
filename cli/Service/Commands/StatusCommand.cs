using System.CommandLine;
using System.Text.Json.Nodes;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Terminal;
using TofCloud.Functions.Contracts;

namespace TofCloud.Cli.Service.Commands;

internal static class StatusCommand
{
    public static Command Create()
    {
        var dataset = new Argument<string?>("DATASET")
        {
            Description = "Without one, all datasets are listed.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var runs = new Option<bool>("--runs") { Description = "List all of the dataset's runs." };
        var command = new ExampleCommand(
            "status",
            "Show a service's datasets, or one dataset's progress and failed files.",
            "tofcloud status ring-trial",
            "tofcloud status ring-trial --runs") { dataset, runs };
        return ServiceCall.Bind(command, call => (call.Parsed.GetValue(dataset), call.Parsed.GetValue(runs)) switch
        {
            (null, true) => throw new WrongCallException("--runs needs a dataset."),
            (null, _) => ListDatasetsAsync(call),
            (string name, true) => ListRunsAsync(call, name),
            (string name, _) => ShowAsync(call, name),
        });
    }

    private static async Task<int> ListDatasetsAsync(ServiceCall call)
    {
        DatasetList list = await call.Service.GetAsync<DatasetList>("datasets", call.Cancellation);
        return call.Print(list, list.Datasets.Count == 0 ? ["The service has no datasets. 'tofcloud upload' makes one."] : StatusText.Table(
        [
            ["Dataset", "Published run", "Now"],
            .. list.Datasets.Select(dataset => new[] { dataset.Name, $"{dataset.PublishedRun}", ActivityOf(dataset) }),
        ]));
    }

    private static async Task<int> ListRunsAsync(ServiceCall call, string dataset)
    {
        RunList list = await call.Service.GetAsync<RunList>(ServiceClient.Route(dataset, "/runs"), call.Cancellation);
        return call.Print(list, StatusText.Table(
        [
            ["Run", "Started", "Version", "Spectra", "State"],
            .. list.Runs.Select(run => new[]
            {
                $"{run.Run}", StatusText.TimeOf(run.StartedAt), run.Version ?? "",
                $"{StatusText.SummaryOf(run)?.Spectra}", StatusText.StateOf(run),
            }),
        ]));
    }

    private static async Task<int> ShowAsync(ServiceCall call, string dataset)
    {
        DatasetStatus status = await call.Service.GetAsync<DatasetStatus>(ServiceClient.Route(dataset), call.Cancellation);
        List<FailedFile> failed = [];
        if (status.Published is { } published)
        {
            string route = ServiceClient.Route(dataset, "/spectra") + ServiceClient.Query(("status", "failed"), ("run", published.Run));
            await foreach (JsonObject row in call.Service.PagesAsync(route, call.Cancellation).SelectMany(page => page.Rows))
            {
                failed.Add(new FailedFile((string)row["path"]!, (string?)row["message"] ?? ""));
            }
        }

        // Most messages begin with their file's path.
        IEnumerable<string> causes = failed.Select(
            file => file.Cause.StartsWith(file.Path, StringComparison.Ordinal) ? file.Cause : $"{file.Path}: {file.Cause}")
            .Union(status.Quarantined.Select(file => $"{file.Path}: {file.Cause}"));
        return call.Print(
            new { status.Dataset, status.Configuration, status.Published, status.Latest, status.Quarantined, Failed = failed },
            [
                $"'{dataset}': {ActivityOf(status.Dataset)}.",
                .. new[] { status.Latest, status.Published }.OfType<RunInfo>().DistinctBy(run => run.Run).SelectMany(StatusText.Of),
                .. causes.Select(cause => $"Failed: {cause}"),
            ]);
    }

    private static string ActivityOf(DatasetInfo dataset) =>
        dataset.ActiveRun is int active && active != dataset.PublishedRun ? $"run {active} is under way"
        : dataset.QueuedRun is int queued ? $"run {queued} is waiting"
        : dataset.HasChanges ? "changed since its last run"
        : dataset.PublishedRun is null ? "no results yet"
        : "idle";

    private sealed record FailedFile(string Path, string Cause);
}
