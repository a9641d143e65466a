using System.CommandLine;
using TofCloud.Cli.Commands;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Service.Watching;
using TofCloud.Cli.Terminal;
using TofCloud.Functions.Access;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Cli.Service.Commands;

internal static class FileCommands
{
    public static Command Upload()
    {
        var inputs = new Argument<string[]>("INPUT")
        {
            Description = "Folders, archives or files. Each folder or archive is one laboratory.",
            Arity = ArgumentArity.OneOrMore,
        };
        var dataset = new Option<string>("--dataset")
        {
            Description = "The dataset, which is made if it is new.",
            HelpName = "NAME",
            Required = true,
        };
        var lab = new Option<string>("--lab")
        {
            Description = "Put all inputs under this laboratory. A laboratory's token does so by itself.",
            HelpName = "NAME",
        };
        var watch = new Option<bool>("--watch")
        {
            Description = "Keep running: send each spectrum once the instrument has finished it, and say whether to measure it again.",
        };
        var command = new ExampleCommand(
            "upload",
            "Send raw files to a service. Unchanged files are skipped, so running it again resumes.",
            "tofcloud upload berlin oslo --dataset ring-trial",
            "tofcloud upload plate7 --dataset ring-trial --lab lyon",
            "tofcloud upload --watch D:\\Data\\ring-trial --dataset ring-trial") { inputs, dataset, lab, watch };
        var configuration = new ConfigurationOptions(command);
        return ServiceCall.Bind(command, async call =>
        {
            (string name, string[] given) = (Names.Dataset(call.Parsed.GetRequiredValue(dataset)), call.Parsed.GetRequiredValue(inputs));
            IReadOnlyList<InputFile> files = JobOptions.ListInputs(given, results: null);
            if (files.Count == 0 && !call.Parsed.GetValue(watch))
            {
                throw new WrongCallException("The inputs hold no files.");
            }

            string? owner = call.Parsed.GetValue(lab) ?? (await call.Service.GetAsync<Caller>("me", call.Cancellation)).Lab;
            files = Under(owner, files);
            List<string> misnamed = Uploader.CheckNames(files);

            // First, so that the trigger processes the files with the settings that the run will want.
            await configuration.ApplyAsync(call, name);
            if (call.Parsed.GetValue(watch))
            {
                return await WatchAsync(call, name, () => Under(owner, LocalInputs.List(given)));
            }

            misnamed.ForEach(failure => call.Error.WriteLine($"warning: {failure}"));
            UploadOutcome outcome = await UploadAsync(call.Service, name, files, call.Error, misnamed, call.Cancellation);
            string megabytes = FormattableString.Invariant($"{outcome.Bytes / 1e6:F1} MB");
            string sent = $"Sent {TerminalText.Count(outcome.Sent, "file", "files")} ({megabytes}) to '{name}'";
            call.Print(outcome, [$"{sent}; {outcome.Unchanged} unchanged, {outcome.Failures.Count} not sent."]);
            return outcome.Failures.Count == 0 ? ExitCodes.Success : ExitCodes.NoResult;
        });
    }

    public static Command Remove()
    {
        Argument<string> dataset = ServiceCall.DatasetArgument();
        var path = new Argument<string>("PATH") { Description = "A file or a folder, as lab/relative/path, or a whole laboratory." };
        Option<bool> dryRun = ErasureCommands.DryRun();
        var command = new ExampleCommand(
            "remove",
            "Delete raw files from a service. Earlier runs keep their results; 'withdraw' erases those too.",
            "tofcloud remove ring-trial oslo/plate2/0_A1",
            "tofcloud remove ring-trial oslo --dry-run") { dataset, path, dryRun };
        return ServiceCall.Bind(command, async call =>
        {
            string given = call.Parsed.GetRequiredValue(path).TrimEnd('/');
            string lab = given.Split('/')[0];
            string route = ServiceClient.FilesRoute(call.Parsed.GetRequiredValue(dataset), lab);
            List<string> doomed = await Uploader.ListAsync(call.Service, route, withdrawn: [], call.Cancellation)
                .Select(file => file.Path)
                .Where(file => $"{lab}/{file}/".StartsWith(given + "/", StringComparison.Ordinal))
                .ToListAsync(call.Cancellation);
            string files = doomed.Count > 0
                ? TerminalText.Count(doomed.Count, "file", "files")
                : throw new ServiceFailure($"The dataset has no file, folder or laboratory '{given}'.");
            if (call.Parsed.GetValue(dryRun))
            {
                IEnumerable<string> paths = doomed.Select(file => $"{lab}/{file}");
                return call.Print(new { WouldRemove = doomed }, [.. paths, $"Would remove {files}. Nothing was removed."]);
            }

            await Parallel.ForEachAsync(doomed, call.Cancellation, async (file, token) =>
            {
                string address = route + ServiceClient.Query(("path", file));
                (await call.Service.SendAsync(HttpMethod.Delete, address, body: null, token)).Dispose();
            });
            return call.Print(new { Removed = doomed }, [$"Removed {files}."]);
        });
    }

    /// <param name="told">Failures of which the user has been warned already.</param>
    public static async Task<UploadOutcome> UploadAsync(
        ServiceClient service,
        string dataset,
        IReadOnlyList<InputFile> files,
        TextWriter error,
        IEnumerable<string> told,
        CancellationToken cancellation)
    {
        UploadOutcome outcome = await ProgressDisplay.ShowAsync(error, progress =>
        {
            var uploader = new Uploader(service, dataset, done => progress(new RunProgress("upload", done, files.Count)));
            return uploader.UploadAsync(files, cancellation);
        });
        foreach (string failure in outcome.Failures.Except(told))
        {
            await error.WriteLineAsync($"warning: {failure}");
        }

        return outcome;
    }

    private static async Task<int> WatchAsync(ServiceCall call, string dataset, Func<IReadOnlyList<InputFile>> list)
    {
        await call.Error.WriteLineAsync($"Watching for finished spectra to send to '{dataset}'. Press Ctrl+C to stop.");
        try
        {
            await new Watcher(call.Service, dataset, call.Output, call.Error, call.AsJson).WatchAsync(list, call.Cancellation);
        }
        catch (OperationCanceledException) when (call.Cancellation.IsCancellationRequested)
        {
            await call.Error.WriteLineAsync("Stopped. The same command goes on where this one has left off.");
        }

        return ExitCodes.Success;
    }

    /// <summary>Folders keep their names below the laboratory, so that this week's plate does not replace last week's.</summary>
    /// <param name="owner">Null leaves each input a laboratory of its own.</param>
    private static IReadOnlyList<InputFile> Under(string? owner, IReadOnlyList<InputFile> files)
    {
        if (owner is null)
        {
            return files;
        }

        string lab = Names.Lab(owner);
        bool IsThere(InputFile file) => file.Path.StartsWith(lab + "/", StringComparison.Ordinal);
        List<InputFile> moved = [.. files.Select(file => IsThere(file) ? file : file with { Path = $"{lab}/{file.Path}" })];
        return moved.CountBy(file => file.Path).FirstOrDefault(path => path.Value > 1).Key is { } twice
            ? throw new WrongCallException($"Two inputs would both become '{twice}'. Rename one of their folders.")
            : moved;
    }
}
