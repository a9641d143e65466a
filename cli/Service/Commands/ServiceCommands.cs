using System.CommandLine;

namespace TofCloud.Cli.Service.Commands;

/// <summary>
/// The commands of the cloud path. Declaring them touches no Azure type, so that <c>tofcloud run</c> loads
/// none of those assemblies: keep such types inside the actions.
/// </summary>
internal static class ServiceCommands
{
    public static IEnumerable<Command> All() =>
    [
        DemoCommand.Create(),
        ServeCommand.Create(),
        FileCommands.Upload(),
        FileCommands.Remove(),
        RunCommands.Configure(),
        StatusCommand.Create(),
        RunCommands.Align(),
        RunCommands.Reprocess(),
        RunCommands.Cancel(),
        QueryCommand.Create(),
        ResultCommands.Download(),
        ResultCommands.Prune(),
        ErasureCommands.Withdraw(),
        ErasureCommands.Delete(),
        ErasureCommands.Receipts(),
        DiffCommand.Create(),
        TokenCommand.Create(),
        DoctorCommand.Create(),
    ];
}
