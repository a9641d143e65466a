using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.Json;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Terminal;
using TofCloud.Functions.Contracts;
using TofCloud.Pipeline.Comparing;
using TofCloud.Pipeline.Steps;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Cli.Service.Commands;

internal static class DiffCommand
{
    public static Command Create()
    {
        var old = new Argument<string>("OLD") { Description = "A folder of results, or DATASET/RUN in a service." };
        var now = new Argument<string>("NEW") { Description = "The same for the later run." };
        var command = new ExampleCommand(
            "diff", "Say what changed between two runs.", "tofcloud diff last-week results", "tofcloud diff ring-trial/3 ring-trial/4")
        {
            old,
            now,
        };
        return ServiceCall.Bind(command, async call =>
        {
            DirectoryInfo downloads = Directory.CreateTempSubdirectory("tofcloud-diff-");
            try
            {
                RunDifference difference = await RunComparer.CompareAsync(
                    await OpenAsync(call, call.Parsed.GetRequiredValue(old), Path.Join(downloads.FullName, "old")),
                    await OpenAsync(call, call.Parsed.GetRequiredValue(now), Path.Join(downloads.FullName, "new")),
                    call.Cancellation);
                IEnumerable<string> lines = call.AsJson ? [JsonOf(difference)] : DiffText.Of(difference).Select(TerminalText.Printable);
                await call.Output.WriteLineAsync(string.Join(Environment.NewLine, lines));
                return ExitCodes.Success;
            }
            finally
            {
                downloads.Delete(recursive: true);
            }
        });
    }

    /// <summary>A folder that exists comes before a run of the same name, and needs no service.</summary>
    private static async Task<FinishedRun> OpenAsync(ServiceCall call, string given, string download)
    {
        bool isFolder = Directory.Exists(given);
        if (!isFolder)
        {
            await DownloadAsync(call, given, download);
        }

        try
        {
            return await FinishedRun.ReadAsync(new FolderStore(isFolder ? given : download), $"'{given}'", call.Cancellation);
        }
        catch (InvalidDataException unusable)
        {
            throw new WrongCallException(unusable.Message, unusable);
        }
    }

    private static async Task DownloadAsync(ServiceCall call, string given, string folder)
    {
        if (given.Split('/') is not [{ Length: > 0 } dataset, string number]
            || !int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out int run))
        {
            throw new WrongCallException($"'{given}' is neither a folder of results nor a run of a service, such as ring-trial/3.");
        }

        string route = ServiceClient.Route(dataset, $"/runs/{run}/files");
        FileAddresses addresses = await call.Service.GetAsync<FileAddresses>(route, call.Cancellation);
        Directory.CreateDirectory(folder);
        await Task.WhenAll(addresses.Files
            .Where(file => FinishedRun.Files.Contains(file.Path))
            .Select(file => BlobTransfer.DownloadAsync(file.Url, Path.Join(folder, file.Path), call.Cancellation)));
    }

    private static string JsonOf(RunDifference difference)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer, RunRecord.Readable))
        {
            difference.WriteTo(json);
        }

        return Encoding.UTF8.GetString(buffer.ToArray());
    }
}
