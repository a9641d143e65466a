using TofCloud.Cli.Service.Client;
using TofCloud.Core.Simulation;
using TofCloud.Functions.Contracts;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Cli.Service.Commands;

/// <summary>The simulated study of <c>demo</c> and <c>serve --demo</c>.</summary>
internal static class DemoStudy
{
    public const string Dataset = "demo", ComparedColumn = "group";

    private const int SpectraPerLab = 24;

    public static (IReadOnlyList<InputFile> Files, Attachment? Sheet) Write(string folder, TextWriter error, CancellationToken cancellation)
    {
        error.WriteLine($"Simulating cases and controls in six laboratories, each with {SpectraPerLab} spectra and a fault.");
        var study = new ConsortiumStudy(SpectraPerLab) { Faults = ConsortiumStudy.UsualFaults };
        IReadOnlyList<InputFile> files = LocalInputs.List(StudyWriter.Write(study, folder, StudyFormat.Mixed, cancellation));
        return (files, ConfigurationOptions.FileOf(Path.Join(folder, StudyWriter.SheetFileName)));
    }

    public static async Task<RunInfo> AlignAsync(ServiceClient service, TextWriter error, CancellationToken cancellation)
    {
        RunInfo queued = await service.PostAsync<RunInfo>(ServiceClient.Route(Dataset, "/runs"), new AlignRequest(), cancellation);
        RunInfo run = await RunCommands.WaitAsync(service, queued, error, cancellation);
        return run.State == RunState.Published
            ? run
            : throw new ServiceFailure($"The run ended as {StatusText.StateOf(run)}. {run.Message}");
    }

    /// <summary>Uploads and aligns the study, unless the service has run a dataset of its name.</summary>
    /// <param name="folder">Gets the raw files, which stay there to be dropped on the portal.</param>
    public static async Task PublishAsync(ServiceClient service, string folder, TextWriter error, CancellationToken cancellation)
    {
        DatasetList present = await service.GetAsync<DatasetList>("datasets", cancellation);
        if (!present.Datasets.Any(dataset => dataset.Name == Dataset && (dataset.PublishedRun ?? dataset.ActiveRun) is not null))
        {
            (IReadOnlyList<InputFile> files, Attachment? sheet) = Write(folder, error, cancellation);
            var configuration = new ConfigurationChange(Sheet: sheet, Compare: ComparedColumn, Tables: TableLayout.Compact);
            await service.SendAsync<Configuration>(HttpMethod.Patch, ServiceClient.Route(Dataset), configuration, cancellation);
            await FileCommands.UploadAsync(service, Dataset, files, error, told: [], cancellation);
            await AlignAsync(service, error, cancellation);
        }
    }
}
