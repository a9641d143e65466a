using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace TofCloud.Cli.Terminal;

/// <summary>A command whose help ends with examples.</summary>
internal sealed class ExampleCommand(string name, string description, params string[] examples) : Command(name, description)
{
    public IReadOnlyList<string> Examples => examples;
}

internal sealed class HelpWithExamples(HelpAction standard) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        int exitCode = standard.Invoke(parseResult);
        Command command = parseResult.CommandResult.Command;
        string[] examples = command is ExampleCommand own
            ? [.. own.Examples]
            : [.. command.Subcommands.OfType<ExampleCommand>().SelectMany(below => below.Examples.Take(1))];
        if (examples.Length > 0)
        {
            parseResult.InvocationConfiguration.Output.WriteLine(string.Join(Environment.NewLine + "  ", examples.Prepend("Examples:")));
        }

        return exitCode;
    }
}
