using System.CommandLine;
using System.CommandLine.Help;
using TofCloud.Pipeline;

namespace TofCloud.Cli.Terminal;

/// <summary>Parses a call, runs it, and turns its failures into messages and exit codes.</summary>
internal static class CommandRunner
{
    // Long enough for the local host and Azurite to stop after Ctrl+C.
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(60);

    public static async Task<int> RunAsync(
        IEnumerable<Command> commands, string[] args, TextWriter output, TextWriter error, CancellationToken cancellation)
    {
        // Without response files, an input may start with '@'.
        var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null };
        ParseResult call = RootOf(commands).Parse(args.Length == 0 ? ["--help"] : args, parsing);
        if (call.Errors.Count > 0)
        {
            foreach (string message in call.Errors.Select(wrong => wrong.Message).Distinct())
            {
                error.WriteLine($"error: {message}");
            }

            Command meant = call.CommandResult.Command;
            error.WriteLine($"Try 'tofcloud {(meant is RootCommand ? "" : meant.Name + " ")}--help'.");
            return ExitCodes.WrongCall;
        }

        try
        {
            var invocation = new InvocationConfiguration
            {
                Output = output,
                Error = error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = TimeToStop,
            };
            return await call.InvokeAsync(invocation, cancellation);
        }
        catch (OperationCanceledException)
        {
            error.WriteLine("Stopped. Earlier results are unchanged.");
            return ExitCodes.NoResult;
        }
        catch (Exception failure)
            when (failure is WrongCallException or StudyException or InvalidDataException or IOException or UnauthorizedAccessException)
        {
            error.WriteLine($"error: {TerminalText.Printable(failure.Message)}");
            return failure is WrongCallException or StudyException ? ExitCodes.WrongCall : ExitCodes.NoResult;
        }
    }

    private static RootCommand RootOf(IEnumerable<Command> commands)
    {
        var root = new RootCommand(
            "Turns raw time-of-flight mass spectra from any number of laboratories into one aligned feature matrix.");
        foreach (Command command in commands)
        {
            root.Subcommands.Add(command);
        }

        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        return root;
    }
}
