using System.CommandLine;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Terminal;

namespace TofCloud.Cli.Service.Commands;

internal static class DoctorCommand
{
    private const int LongestWaitSeconds = 3600;

    public static Command Create()
    {
        var wait = new Option<int>("--wait-seconds")
        {
            Description = "How long to wait for the blob trigger.",
            HelpName = "N",
            DefaultValueFactory = _ => 90,
        };
        var command = new ExampleCommand(
            "doctor",
            "Prove that a service works, with a small dataset that is deleted afterwards. Needs an administrator's token.",
            "tofcloud doctor") { wait };
        return ServiceCall.Bind(command, call => call.Parsed.GetValue(wait) is >= 1 and <= LongestWaitSeconds and int seconds
            ? RunAsync(call, TimeSpan.FromSeconds(seconds))
            : throw new WrongCallException($"--wait-seconds must lie between 1 and {LongestWaitSeconds}."));
    }

    private static async Task<int> RunAsync(ServiceCall call, TimeSpan triggerWait)
    {
        List<CheckOutcome> outcomes = [];
        await new ServiceCheckup(call.Service, triggerWait).RunAsync(Show, call.Cancellation);
        bool works = outcomes.TrueForAll(outcome => outcome.Passed);
        call.Print(new { Passed = works, Checks = outcomes }, [works ? "The service works." : "The service does not work yet."]);
        return works ? ExitCodes.Success : ExitCodes.NoResult;

        void Show(CheckOutcome outcome)
        {
            outcomes.Add(outcome);
            if (!call.AsJson)
            {
                string line = $"{(outcome.Passed ? "ok" : "FAILED"),-8}{outcome.Check,-10}{outcome.Detail}";
                call.Output.WriteLine(TerminalText.Printable(outcome.Remedy is null ? line : $"{line}\n{"",-18}{outcome.Remedy}"));
            }
        }
    }
}
