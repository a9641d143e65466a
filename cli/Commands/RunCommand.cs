using System.CommandLine;
using TofCloud.Cli.Terminal;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Steps;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Cli.Commands;

internal sealed class RunCommand
{
    private readonly JobOptions job = new();

    private readonly Argument<string[]> inputs = new("INPUT")
    {
        Description = "Folders, archives or files. Each folder or archive is one laboratory.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> reference = new("--reference")
    {
        Description = "The results of an earlier run: align to it and get exactly its columns.",
        HelpName = "DIR",
    };

    private readonly Option<int?> threads = new("--threads")
    {
        Description = "How many threads to use; by default one per core.",
        HelpName = "N",
    };

    public static Command Create()
    {
        var run = new RunCommand();
        var command = new ExampleCommand(
            "run",
            "Process and align spectra on this computer.",
            "tofcloud run berlin oslo lyon.zip --out results --csv",
            "tofcloud run plates/* --sheet samples.xlsx --mass-range 2000:20000",
            "tofcloud run new-isolate.txt --reference results --out new-isolate");
        command.Arguments.Add(run.inputs);
        run.job.AddTo(command);
        command.Options.Add(run.reference);
        command.Options.Add(run.threads);
        command.SetAction(run.RunAsync);
        return command;
    }

    /// <summary>A reference run's settings are the starting point, so that the new rows are measured as its rows were.</summary>
    private static async Task<Settings> SettingsOfReferenceAsync(string folder, string results, CancellationToken cancellation)
    {
        string referenceRoot = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)) + Path.DirectorySeparatorChar;
        if ((results + Path.DirectorySeparatorChar).StartsWith(referenceRoot, StringComparison.Ordinal))
        {
            throw new WrongCallException($"--out lies in the reference run '{folder}', which must not change. Choose another --out.");
        }

        try
        {
            await RunModel.ReadReferenceAsync(new FolderStore(folder), $"'{folder}'", cancellation);
            string record = Path.Join(folder, RunRecord.FileName);
            return SettingsFile.Read(record, JobOptions.ReadFile(record)) with { Output = new OutputSettings() };
        }
        catch (InvalidDataException error)
        {
            throw new WrongCallException(error.Message, error);
        }
    }

    private async Task<int> RunAsync(ParseResult call, CancellationToken cancellation)
    {
        TextWriter error = call.InvocationConfiguration.Error;
        string results = call.GetRequiredValue(job.Out) is { Length: > 0 } given && !File.Exists(given)
            ? Path.GetFullPath(given)
            : throw new WrongCallException("--out must name a folder.");
        string? referenceFolder = call.GetValue(reference);
        int threadCount = call.GetValue(threads) ?? Environment.ProcessorCount;
        if (threadCount < 1)
        {
            throw new WrongCallException($"--threads is {threadCount}, but must be at least 1.");
        }

        Settings? basis = referenceFolder is null ? null : await SettingsOfReferenceAsync(referenceFolder, results, cancellation);
        RunRequest request = job.RequestOf(call, basis);
        if (referenceFolder is not null && request.Calibrants is not null)
        {
            throw new WrongCallException(
                "--calibrants cannot be used with --reference, whose mass axis is kept. Calibrate the reference run instead.");
        }

        IReadOnlyList<InputFile> files = JobOptions.ListInputs(call.GetRequiredValue(inputs), results);
        var run = new LocalRun(files, results, request) { ReferenceFolder = referenceFolder, Threads = threadCount };
        LocalOutcome outcome = await ProgressDisplay.ShowAsync(
            error, progress => (run with { Progress = progress }).RunAsync(cancellation));
        foreach (string path in outcome.MovedAside)
        {
            error.WriteLine($"warning: a file of yours had the name of a result, and is now {TerminalText.Printable(path)}");
        }

        string? written = outcome.IsPublished ? results : null;
        return SummaryPrinter.Print(outcome.Summary, written, call.GetValue(job.Json), call.InvocationConfiguration.Output, error);
    }
}
