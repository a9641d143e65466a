using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using Azure;
using TofCloud.Core.Simulation;
using TofCloud.Functions.Access;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Cli.Service.Client;

/// <param name="Remedy">The likely cause of a failure.</param>
internal sealed record CheckOutcome(string Check, bool Passed, string Detail, string? Remedy = null);

/// <summary>Uses each part of a service once, as a client can, in an order in which the first failure points to its cause.</summary>
internal sealed class ServiceCheckup(ServiceClient service, TimeSpan triggerWait)
{
    private const int Spectra = 3;

    private static readonly TimeSpan LongestRun = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan LongestCleanUp = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    private readonly string dataset = $"doctor-{RandomNumberGenerator.GetHexString(8, lowercase: true)}";
    private Health? health;
    private RunInfo? run;

    /// <summary>Goes on after a failure where the later checks do not depend on it.</summary>
    public async Task RunAsync(Action<CheckOutcome> report, CancellationToken cancellation)
    {
        async Task<bool> CheckAsync(string name, Func<CancellationToken, Task<string>> check, string remedy, bool isVital = false)
        {
            try
            {
                report(new CheckOutcome(name, Passed: true, await check(isVital ? CancellationToken.None : cancellation)));
                return true;
            }
            catch (Exception failure) when (failure is ServiceFailure or RequestFailedException or AggregateException or IOException)
            {
                bool isStorage = failure is ServiceFailure { Status: HttpStatusCode.ServiceUnavailable } && name == "token";
                (name, remedy) = isStorage ? ("storage", CheckupRemedies.Storage) : (name, remedy);
                report(new CheckOutcome(name, Passed: false, StorageAccount.Describe(failure), remedy));
                return false;
            }
        }

        if (!await CheckAsync("health", HealthAsync, CheckupRemedies.Health))
        {
            return;
        }

        // The app is up, so what fails now would fail again.
        service.IsPatient = false;
        await CheckAsync("version", _ => Task.FromResult(Version()), CheckupRemedies.Version);
        if (!await CheckAsync("token", TokenAsync, CheckupRemedies.Token)
            || !await CheckAsync("storage", CreateAsync, CheckupRemedies.Storage))
        {
            return;
        }

        DirectoryInfo folder = Directory.CreateTempSubdirectory("tofcloud-doctor-");
        try
        {
            if (await CheckAsync("upload", token => UploadAsync(folder.FullName, token), CheckupRemedies.Upload))
            {
                await CheckAsync("trigger", TriggerAsync, CheckupRemedies.Trigger);
                if (await CheckAsync("run", AlignAsync, CheckupRemedies.Run))
                {
                    await CheckAsync("query", QueryAsync, CheckupRemedies.Query);
                    await CheckAsync("download", token => DownloadAsync(folder.FullName, token), CheckupRemedies.Download);
                }
            }
        }
        finally
        {
            folder.Delete(recursive: true);
            await CheckAsync("clean-up", DeleteAsync, $"Run 'tofcloud delete {dataset}' once the service works.", isVital: true);
        }
    }

    private async Task<string> HealthAsync(CancellationToken cancellation) =>
        (health = await service.GetAsync<Health>("health", cancellation)).Status == "ok"
            ? "The app answers."
            : throw new ServiceFailure("Something answers at this address, but not as TofCloud does.");

    private string Version() => health!.Version == Versions.Product
        ? $"The service and this tool are both {Versions.Product}."
        : throw new ServiceFailure($"The service is {health.Version}, and this tool is {Versions.Product}.");

    private async Task<string> TokenAsync(CancellationToken cancellation) =>
        await service.GetAsync<Caller>("me", cancellation) is { Role: not TokenRole.Admin } caller
            ? throw new ServiceFailure($"The token has the role '{caller.Role.ToString().ToLowerInvariant()}', not 'admin'.")
            : "It is an administrator's.";

    private async Task<string> CreateAsync(CancellationToken cancellation)
    {
        await service.ConfigureAsync(dataset, new ConfigurationChange(QuietMinutes: 0), cancellation);
        return $"Made the dataset '{dataset}'.";
    }

    private async Task<string> UploadAsync(string folder, CancellationToken cancellation)
    {
        string[] labs = StudyWriter.Write(new SixLabStudy(Spectra), Path.Join(folder, "raw"), StudyFormat.Mzml, cancellation);
        UploadOutcome outcome = await new Uploader(service, dataset).UploadAsync(LocalInputs.List([labs[0]]), cancellation);
        return outcome.Failures is [string first, ..]
            ? throw new ServiceFailure(first)
            : $"Sent {outcome.Sent} simulated spectra to signed addresses.";
    }

    private async Task<string> TriggerAsync(CancellationToken cancellation)
    {
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < triggerWait; await Task.Delay(Pause, cancellation))
        {
            if ((await StatusAsync(cancellation)).LastEventAt is not null)
            {
                return $"The blob trigger fired within {Math.Ceiling(waited.Elapsed.TotalSeconds)} s.";
            }
        }

        throw new ServiceFailure($"The blob trigger did not fire within {triggerWait.TotalSeconds} s.");
    }

    private async Task<string> AlignAsync(CancellationToken cancellation)
    {
        run = await service.PostAsync<RunInfo>(ServiceClient.Route(dataset, "/runs"), new AlignRequest(), cancellation);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(LongestRun);
        try
        {
            run = await service.WaitAsync(run, seen => run = seen, limit.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            // Its last state is reported below.
        }

        return run.State == RunState.Published
            ? "The orchestration aligned and published them."
            : throw new ServiceFailure($"The run is {run.State.ToString().ToLowerInvariant()}. {run.Message}");
    }

    private async Task<string> QueryAsync(CancellationToken cancellation)
    {
        RowPage page = await service.GetAsync<RowPage>(ServiceClient.Route(dataset, "/spectra"), cancellation);
        int usable = page.Rows.Count(row => (string?)row["status"] != "failed");
        return usable == Spectra
            ? $"The tables hold all {Spectra} spectra."
            : throw new ServiceFailure($"The tables hold {usable} usable spectra, not {Spectra}.");
    }

    private async Task<string> DownloadAsync(string folder, CancellationToken cancellation)
    {
        using var results = new ResultFolder(Path.Join(folder, "results"));
        LocalOutcome outcome = await service.DownloadAsync(dataset, run!.Run, results, cancellation);
        return $"Fetched the results, which have {outcome.Summary.Features} features.";
    }

    // A deletion goes on to sweep the whole service's cache, for which there is no need to wait.
    private async Task<string> DeleteAsync(CancellationToken cancellation)
    {
        await service.SendAsync<ErasureReport>(HttpMethod.Delete, ServiceClient.Route(dataset), body: null, cancellation);
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < LongestCleanUp; await Task.Delay(Pause, cancellation))
        {
            if ((await service.GetAsync<DatasetList>("datasets", cancellation)).Datasets.All(listed => listed.Name != dataset))
            {
                return $"Deleted '{dataset}'.";
            }
        }

        throw new ServiceFailure($"The deletion of '{dataset}' has begun, but has not ended.");
    }

    private Task<DatasetStatus> StatusAsync(CancellationToken cancellation) =>
        service.GetAsync<DatasetStatus>(ServiceClient.Route(dataset), cancellation);
}
