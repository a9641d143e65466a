using System.CommandLine;
using TofCloud.Cli.Terminal;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Cli.Commands;

internal static class SettingsCommand
{
    public static Command Create()
    {
        var file = new Argument<string?>("FILE")
        {
            Description = "A settings file or a run.json to check and complete.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new ExampleCommand(
            "settings",
            "Print the default settings with their explanations, as a file to edit.",
            "tofcloud settings > settings.json") { file };
        command.SetAction(call => call.InvocationConfiguration.Output.Write(SettingsText.AsFile(Read(call.GetValue(file)))));
        return command;
    }

    /// <summary>The settings in a file that the user named, or the defaults without one.</summary>
    public static Settings Read(string? path) =>
        path is null ? new Settings() : WrongCallException.Guard(() => SettingsFile.Read(path, JobOptions.ReadFile(path)));
}
