using System.CommandLine;
using TofCloud.Cli.Terminal;
using TofCloud.Pipeline;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Runs;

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

    private readonly Option<string> previous = new("--previous")
    {
        Description = "The results of the last run, which may be those in --out: features keep the names that they have there.",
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
            "tofcloud run berlin oslo lyon.zip --out results --previous results",
            "tofcloud run new-isolate.txt --reference results --out new-isolate");
        command.Arguments.Add(run.inputs);
        run.job.AddTo(command);
        command.Options.Add(run.reference);
        command.Options.Add(run.previous);
        command.Options.Add(run.threads);
        command.SetAction(run.RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult call, CancellationToken cancellation)
    {
        TextWriter error = call.InvocationConfiguration.Error;
        string folder = call.GetRequiredValue(job.Out) is { Length: > 0 } given && !File.Exists(given)
            ? given
            : throw new WrongCallException("--out must name a folder.");
        string? referenceFolder = call.GetValue(reference);
        Settings basis = referenceFolder is null ? new Settings() : await Study.SettingsToMatchAsync(referenceFolder, cancellation);
        var study = new Study(JobOptions.RequirePaths(call.GetRequiredValue(inputs)))
        {
            Settings = job.SettingsOf(call, basis),
            SheetPath = call.GetValue(job.Sheet),
            Calibrants = call.GetValue(job.Calibrants),
            ReferenceFolder = referenceFolder,
            PreviousFolder = call.GetValue(previous),
            Threads = call.GetValue(threads) ?? Environment.ProcessorCount,
        };

        StudyResults results = await ProgressDisplay.ShowAsync(error, show => study.RunAsync(folder, new ShownAtOnce(show), cancellation));
        foreach (string warning in results.MovedFileWarnings)
        {
            error.WriteLine($"warning: {TerminalText.Printable(warning)}");
        }

        string? written = results.IsWritten ? results.Folder : null;
        return SummaryPrinter.Print(results.Outcome.Summary, written, call.GetValue(job.Json), call.InvocationConfiguration.Output, error);
    }

    // The framework's Progress posts to the thread pool, and could print after the summary.
    private sealed class ShownAtOnce(Action<RunProgress> show) : IProgress<RunProgress>
    {
        public void Report(RunProgress value) => show(value);
    }
}
