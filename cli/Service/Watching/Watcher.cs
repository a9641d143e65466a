using System.Diagnostics;
using System.Net;
using System.Text.Json;
using Azure;
using TofCloud.Cli.Service.Client;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Cli.Service.Watching;

/// <summary>
/// Sends each spectrum once it is finished, and prints its verdict. It keeps nothing on disk: after a restart the service's
/// own hashes say what has been sent.
/// </summary>
internal sealed class Watcher(ServiceClient service, string dataset, TextWriter output, TextWriter error, bool asJson)
{
    private const int SpectraPerBatch = 48;

    // A large folder is listed less often, so that the instrument's computer is left for the instrument.
    private const int RestPerListing = 10;

    private static readonly TimeSpan LeastRest = TimeSpan.FromSeconds(1), Retry = TimeSpan.FromSeconds(10);

    private readonly WatchedFolder folder = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly HashSet<string> warned = [];

    /// <summary>Ends when it is cancelled, or when the service refuses the token.</summary>
    /// <param name="list">Gives the files as they are now, under their laboratories.</param>
    public async Task WatchAsync(Func<IReadOnlyList<InputFile>> list, CancellationToken cancellation)
    {
        for (bool isInTrouble = false; ;)
        {
            TimeSpan rest = Retry, began = clock.Elapsed;
            try
            {
                IReadOnlyList<InputFile> files = list();
                rest = TimeSpan.FromTicks(Math.Max(LeastRest.Ticks, RestPerListing * (clock.Elapsed - began).Ticks));

                // The newest first: after a restart, today's plate must not wait for last year's.
                IEnumerable<Source> finished =
                    folder.Finished(files, clock.Elapsed).OrderByDescending(source => File.GetLastWriteTimeUtc(source.Main.Location).Date);
                foreach (Source[] batch in finished.GroupBy(LabOf).SelectMany(lab => lab.Chunk(SpectraPerBatch)))
                {
                    await DeliverAsync(batch, cancellation);
                }

                if (isInTrouble)
                {
                    await error.WriteLineAsync("Watching again.");
                    isInTrouble = false;
                    warned.Clear();
                }
            }
            catch (Exception failure) when (Passes(failure) && !cancellation.IsCancellationRequested)
            {
                (isInTrouble, rest) = (true, Retry);
                Warn($"{StorageAccount.Describe(failure)} Nothing is lost; trying again.");
            }

            await Task.Delay(rest < Retry ? rest : Retry, cancellation);
        }
    }

    private static string LineOf(SpotCheck check)
    {
        string verdict = check.Verdict switch
        {
            SpotVerdict.Good => "good",
            SpotVerdict.Again => $"MEASURE AGAIN ({string.Join(", ", check.Reasons)})",
            _ => "CANNOT BE READ",
        };
        return Names.Printable($"{check.Spot ?? "-",-4} {verdict}  {check.Path}  {check.Advice}").TrimEnd();
    }

    private static string LabOf(Source source) => source.Main.Path.Split('/')[0];

    /// <summary>A lost connection, a service that restarts, or a network drive that is away.</summary>
    private static bool Passes(Exception failure) => failure
        is ServiceFailure { Status: null or HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError }
        or RequestFailedException or AggregateException or HttpRequestException or OperationCanceledException
        or IOException or UnauthorizedAccessException;

    private async Task DeliverAsync(Source[] batch, CancellationToken cancellation)
    {
        InputFile[] files = [.. batch.SelectMany(source => source.Files).Distinct()];
        var uploader = new Uploader(service, dataset);
        foreach (string failure in (await uploader.UploadAsync(files, cancellation)).Failures)
        {
            Warn(failure);
        }

        ILookup<bool, Source> bySuccess = batch.ToLookup(source => !source.Files.Any(uploader.HasFailed));
        string[] paths = [.. bySuccess[true].SelectMany(source => source.Files).Select(file => file.Path.Split('/', 2)[1])];
        string route = ServiceClient.LabRoute(dataset, LabOf(batch[0]), "/checks");
        IEnumerable<SpotCheck> checks =
            paths.Length == 0 ? [] : (await service.PostAsync<SpotChecks>(route, new UploadRequest(paths), cancellation)).Spots;
        foreach (SpotCheck check in checks)
        {
            await output.WriteLineAsync(asJson ? JsonSerializer.Serialize(check, ApiJson.Options) : LineOf(check));
        }

        foreach (Source source in bySuccess[true])
        {
            folder.NoteDelivered(source);
        }

        foreach (Source source in bySuccess[false])
        {
            folder.Postpone(source, clock.Elapsed + WatchedFolder.Patience);
        }
    }

    private void Warn(string message)
    {
        if (warned.Add(message))
        {
            error.WriteLine($"warning: {Names.Printable(message)}");
        }
    }
}
