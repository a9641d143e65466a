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
        Option<string> paper = new JobOptions().Paper;
        paper.Description = "Print the settings of this paper's chain, as --paper gives them to a run.";
        var command = new ExampleCommand(
            "settings",
            "Print the default settings with their explanations, as a file to edit.",
            "tofcloud settings > settings.json") { file, paper };
        command.SetAction(call =>
            call.InvocationConfiguration.Output.Write(SettingsText.AsFile(Read(call.GetValue(file), call.GetValue(paper)))));
        return command;
    }

    /// <summary>The settings in a file that the user named, or the defaults without one.</summary>
    public static Settings Read(string? path, string? paper = null) => JobOptions.Read(path, paper, new Settings());
}
