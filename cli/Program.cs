using System.CommandLine;
using TofCloud.Cli.Commands;
using TofCloud.Cli.Service.Commands;
using TofCloud.Cli.Terminal;

namespace TofCloud.Cli;

internal static class Program
{
    private static Task<int> Main(string[] args)
    {
        // Windows would write a redirected table in the console's old code page, and lose the letters of names that it lacks.
        if (OperatingSystem.IsWindows() && Console.IsOutputRedirected)
        {
            Console.SetOut(new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true });
        }

        return RunAsync(args, Console.Out, Console.Error, CancellationToken.None);
    }

    // Describing the service's commands loads its libraries, which `run` does not need.
    internal static Task<int> RunAsync(string[] args, TextWriter output, TextWriter error, CancellationToken cancellation) =>
        CommandRunner.RunAsync(args is ["run", ..] ? [RunCommand.Create()] : AllCommands(), args, output, error, cancellation);

    private static IEnumerable<Command> AllCommands() =>
    [
        RunCommand.Create(),
        InspectCommand.Create(),
        CombineCommand.Create(),
        SimulateCommand.Create(),
        SettingsCommand.Create(),
        .. ServiceCommands.All(),
    ];
}
