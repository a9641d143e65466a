using TofCloud.Cli.Commands;
using TofCloud.Cli.Terminal;

namespace TofCloud.Cli.Native;

/// <summary>
/// The published <c>tofcloud</c> on Linux: <c>run</c> as machine code, since compiling it just in time takes as long as a thousand
/// spectra do. The Azure engines cannot be compiled ahead, so <c>hand-over.c</c> has passed all other commands to the managed tool.
/// </summary>
internal static class NativeEntry
{
    private static Task<int> Main(string[] args) =>
        CommandRunner.RunAsync([RunCommand.Create()], args, Console.Out, Console.Error, CancellationToken.None);
}
