using System.CommandLine;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Terminal;
using TofCloud.Functions.Contracts;

namespace TofCloud.Cli.Service.Commands;

/// <summary>The commands that cannot be undone. Each says what will go, and asks.</summary>
internal static class ErasureCommands
{
    public static Command Withdraw()
    {
        Argument<string> dataset = ServiceCall.DatasetArgument();
        var sample = new Option<string>("--sample")
        {
            Description = "The sample, as the column 'sample' has it.",
            HelpName = "NAME",
            Required = true,
        };
        var lab = new Option<string>("--lab") { Description = "Only in this laboratory; by default in all.", HelpName = "LAB" };
        var command = new ExampleCommand(
            "withdraw",
            "Erase a sample from a dataset's files, sheets and runs, and publish a run without it.",
            "tofcloud withdraw ring-trial --sample \"patient 7\" --lab oslo --dry-run") { dataset, sample, lab };
        return Bind(command, dataset, (call, route, isDryRun) => call.Service.PostAsync<ErasureReport>(
            route + "/withdrawals",
            new WithdrawalRequest(call.Parsed.GetRequiredValue(sample), call.Parsed.GetValue(lab), isDryRun),
            call.Cancellation));
    }

    public static Command Delete()
    {
        Argument<string> dataset = ServiceCall.DatasetArgument();
        var command = new ExampleCommand("delete", "Erase a dataset with its files and runs.", "tofcloud delete ring-trail") { dataset };
        return Bind(command, dataset, (call, route, isDryRun) => call.Service.SendAsync<ErasureReport>(
            HttpMethod.Delete, isDryRun ? route + "?dry_run=true" : route, body: null, call.Cancellation));
    }

    public static Command Receipts()
    {
        Argument<string> dataset = ServiceCall.DatasetArgument();
        var command = new ExampleCommand("receipts", "Show the receipts of withdrawals and deletions.", "tofcloud receipts ring-trial")
        {
            dataset,
        };
        return ServiceCall.Bind(command, async call =>
        {
            ReceiptList all = await call.Service.ReceiptsAsync(call.Parsed.GetRequiredValue(dataset), call.Cancellation);
            var list = new ReceiptList([.. all.Receipts.Where(receipt => receipt.Kind != ErasureKind.Cache)]);
            return call.Print(list, list.Receipts.SelectMany(ErasureText.Of).DefaultIfEmpty("Nothing has been withdrawn or deleted."));
        });
    }

    public static Option<bool> DryRun() => new("--dry-run") { Description = "Say what would go, and change nothing." };

    /// <summary>Anything but a yes is a no, and so is the end of the input.</summary>
    public static bool Confirm(TextReader input, TextWriter prompt)
    {
        prompt.Write("This cannot be undone. Type yes to go on: ");
        return input.ReadLine()?.Trim().ToLowerInvariant() is "yes" or "y";
    }

    /// <param name="request">Is given the dataset's route, and whether to make a dry run.</param>
    private static Command Bind(Command command, Argument<string> dataset, Func<ServiceCall, string, bool, Task<ErasureReport>> request)
    {
        (Option<bool> dryRun, var yes) = (DryRun(), new Option<bool>("--yes") { Description = "Do not ask first." });
        command.Add(dryRun);
        command.Add(yes);
        return ServiceCall.Bind(command, async call =>
        {
            string name = call.Parsed.GetRequiredValue(dataset);
            ErasureReport preview = await request(call, ServiceClient.Route(name), true);
            if (call.Parsed.GetValue(dryRun) || preview.Plan.Obstacles.Count > 0)
            {
                call.Print(preview, [.. ErasureText.Of(preview.Plan, name), "Nothing was erased."]);
                return call.Parsed.GetValue(dryRun) ? ExitCodes.Success : ExitCodes.NoResult;
            }

            // The plan names files and the receipt does not, so the output alone can be filed.
            call.Error.WriteLine(TerminalText.Printable(string.Join('\n', ErasureText.Of(preview.Plan, name))));
            if (!call.Parsed.GetValue(yes) && !await Task.Run(() => Confirm(Console.In, call.Error)).WaitAsync(call.Cancellation))
            {
                throw new ServiceFailure("Nothing was erased. A script can answer with --yes.");
            }

            ErasureReceipt started = (await request(call, ServiceClient.Route(name), false)).Receipt!;
            call.Error.WriteLine("Erasing. The service goes on after Ctrl+C; 'tofcloud receipts' then shows how it ended.");
            ErasureReceipt receipt = await call.Service.AwaitErasureAsync(name, started, call.Error, call.Cancellation);
            call.Print(receipt, ErasureText.Of(receipt));
            return receipt.State == ErasureState.Done ? ExitCodes.Success : ExitCodes.NoResult;
        });
    }
}
