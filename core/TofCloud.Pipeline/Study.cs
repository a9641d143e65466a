using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline;

/// <summary>Spectra from any number of laboratories, and what to do with them. This is what <c>tofcloud run</c> runs.</summary>
public sealed class Study
{
    private readonly string[] paths = [];
    private readonly MemoryInputs? held;

    /// <summary>A study of raw files.</summary>
    /// <param name="paths">Folders, archives or files, which may have wildcards. Each folder or archive is one laboratory.</param>
    public Study(params IEnumerable<string> paths) => this.paths = [.. paths];

    /// <summary>A study of spectra in memory. The settings for reading files do not apply to them.</summary>
    /// <param name="spectra">Each with a path of its own, such as <c>berlin/patient7</c>, which starts with its laboratory.</param>
    /// <exception cref="ArgumentException">A path names no laboratory, or is given twice.</exception>
    public Study(IEnumerable<(string Path, Spectrum Spectrum)> spectra) => held = new MemoryInputs(spectra);

    /// <summary>When null, the defaults, or those of the reference run if there is one.</summary>
    public Settings? Settings { get; init; }

    /// <summary>A sample sheet (CSV, TSV or xlsx) that gives paths a laboratory, a sample and further columns.</summary>
    public string? SheetPath { get; init; }

    /// <summary>Known masses to calibrate with: a file, or the name of a built-in list such as <c>protein-1</c>.</summary>
    public string? Calibrants { get; init; }

    /// <summary>The results of an earlier run. The spectra are aligned to it, and get exactly its columns.</summary>
    public string? ReferenceFolder { get; init; }

    /// <summary>The results of the run before this one. A feature that is the same ion as one there keeps its name.</summary>
    /// <remarks>It may be the folder that the new results go to.</remarks>
    public string? PreviousFolder { get; init; }

    /// <summary>How many threads to use; by default one per core. The results do not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Processes and aligns the spectra, and writes the tables and the report.</summary>
    /// <remarks>
    /// A spectrum that cannot be used gets a failed row and stops nothing. A run that fails or is cancelled leaves earlier
    /// results as they were, and the next run into the folder reuses what was done.
    /// </remarks>
    /// <param name="folder">Where the results go.</param>
    /// <exception cref="StudyException">The study cannot start. The message says why, and what to do.</exception>
    /// <exception cref="IOException">The folder cannot be written, or another run is writing it.</exception>
    public async Task<StudyResults> RunAsync(
        string folder, IProgress<RunProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(folder);
        string results = Path.GetFullPath(folder);
        RequireConsistent(results);
        if (PreviousFolder is not null)
        {
            await RequireRunAsync(PreviousFolder, cancellation);
        }

        Settings? ofReference = ReferenceFolder is null ? null : await SettingsToMatchAsync(ReferenceFolder, cancellation);
        RunRequest request = StudyException.Guard(() => RunRequest.Read(Settings ?? ofReference ?? new(), SheetPath, Calibrants));
        var run = new LocalRun(held?.Files ?? StudyException.Guard(() => LocalInputs.List(paths, results)), results, request)
        {
            Inputs = held ?? (IInputFiles)new LocalInputs(),
            ReferenceFolder = ReferenceFolder,
            PreviousFolder = PreviousFolder,
            Threads = Threads,
            Progress = progress is null ? null : progress.Report,
        };
        return new StudyResults(results, request.Settings, await Task.Run(() => run.RunAsync(cancellation), cancellation));
    }

    /// <summary>The settings under which new spectra are measured as a reference run's were. Change them with <c>with</c>.</summary>
    /// <exception cref="StudyException">The folder holds no run that can serve as a reference.</exception>
    public static async Task<Settings> SettingsToMatchAsync(string referenceFolder, CancellationToken cancellation = default)
    {
        await RequireRunAsync(referenceFolder, cancellation);
        return StudyResults.Open(referenceFolder).Settings with { Comparison = new(), Output = new() };
    }

    private static async Task RequireRunAsync(string folder, CancellationToken cancellation)
    {
        try
        {
            await RunModel.ReadReferenceAsync(new FolderStore(folder), $"'{folder}'", cancellation);
        }
        catch (InvalidDataException error)
        {
            throw new StudyException(error.Message, error);
        }
    }

    private void RequireConsistent(string results)
    {
        static string AsPrefix(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)) + Path.DirectorySeparatorChar;
        string? fault = this switch
        {
            { Threads: < 1 } => $"The number of threads is {Threads}, but must be at least 1.",
            { PreviousFolder: "" } => "The previous run must name a folder.",
            { ReferenceFolder: null } => null,
            { PreviousFolder: not null } => "A run takes its feature names from a reference or from a previous run. Give one of the two.",
            { ReferenceFolder: "" } => "The reference must name a folder.",
            { Calibrants: not null } =>
                "Calibrants cannot be used with a reference run, whose mass axis is kept. Calibrate the reference run instead.",
            _ when AsPrefix(results).StartsWith(AsPrefix(ReferenceFolder), StringComparison.Ordinal) =>
                $"The results would lie in the reference run '{ReferenceFolder}', which must not change. Choose another folder.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new StudyException(fault);
        }
    }
}
