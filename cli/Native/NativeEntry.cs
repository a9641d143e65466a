using System.Runtime.InteropServices;
using TofCloud.Cli.Commands;
using TofCloud.Cli.Terminal;

namespace TofCloud.Cli.Native;

/// <summary>
/// The published <c>tofcloud</c> on Linux: <c>run</c> as machine code, since compiling it just in time takes as long as
/// a thousand spectra do. The Azure engines cannot be compiled ahead, so all other commands go to the managed tool.
/// </summary>
internal static partial class NativeEntry
{
    private const string ManagedTool = "tofcloud-managed";

    private static async Task<int> Main(string[] args) => args is ["run", ..]
        ? await CommandRunner.RunAsync([RunCommand.Create()], args, Console.Out, Console.Error, CancellationToken.None)
        : HandOver(args);

    // Replacing this process, rather than starting another, leaves its id, signals and exit code as they are.
    private static int HandOver(string[] args)
    {
        string path = Path.Join(AppContext.BaseDirectory, ManagedTool);
        _ = Execute(path, [path, .. args, null]);
        string cause = Marshal.GetLastPInvokeErrorMessage();
        Console.Error.WriteLine($"error: {path} cannot be started ({cause}). Keep the published folder whole, and link to its tofcloud.");
        return ExitCodes.NoResult;
    }

    [LibraryImport("libc", EntryPoint = "execv", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    private static partial int Execute(string path, string?[] arguments);
}
