using TofCloud.Cli.Terminal;
using TofCloud.Functions.Contracts;

namespace TofCloud.Cli.Service.Client;

internal static class ErasureClient
{
    public static Task<ReceiptList> ReceiptsAsync(this ServiceClient service, string dataset, CancellationToken cancellation) =>
        service.GetAsync<ReceiptList>(ServiceClient.Route(dataset, "/erasures"), cancellation);

    /// <summary>Polls until the erasure has ended, and passes on what keeps it from ending.</summary>
    public static async Task<ErasureReceipt> AwaitErasureAsync(
        this ServiceClient service, string dataset, ErasureReceipt receipt, TextWriter warnings, CancellationToken cancellation)
    {
        HashSet<string> said = [];
        for (int pauseMs = 200; receipt.State == ErasureState.Running; pauseMs = Math.Min(pauseMs + 20, 5000))
        {
            if (receipt.Message is { } trouble && said.Add(trouble))
            {
                await warnings.WriteLineAsync($"warning: {TerminalText.Printable(trouble)}");
            }

            await Task.Delay(pauseMs, cancellation);
            receipt = (await service.ReceiptsAsync(dataset, cancellation)).Receipts.Single(listed => listed.Id == receipt.Id);
        }

        return receipt;
    }
}
