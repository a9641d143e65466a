using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Steps;
using TofCloud.Pipeline.Summarising;
using TofCloud.Pipeline.Tables.Reading;

namespace TofCloud.Pipeline;

/// <summary>A folder of results. Its tables are streamed from their Parquet files, so they may be larger than memory.</summary>
public sealed class StudyResults
{
    internal StudyResults(string folder, Settings settings, LocalOutcome outcome) =>
        (Folder, Settings, Outcome) = (folder, settings, outcome);

    /// <summary>The folder's full path.</summary>
    public string Folder { get; }

    /// <summary>The settings that the run used.</summary>
    public Settings Settings { get; }

    /// <summary>How many spectra were found, failed ones included.</summary>
    public int Spectra => Outcome.Summary.Spectra;

    /// <summary>How many of them could not be used. The spectra table gives each cause.</summary>
    public int Failed => Outcome.Summary.Failed;

    /// <summary>False when no spectrum could be used and the folder's earlier results were kept. There is then no table to read.</summary>
    public bool IsWritten => Outcome.IsPublished;

    /// <summary>What a person should be told, such as calibrants that were not found.</summary>
    public IReadOnlyList<string> Warnings => [.. MovedFileWarnings, .. Outcome.Summary.Warnings];

    internal LocalOutcome Outcome { get; }

    internal IEnumerable<string> MovedFileWarnings =>
        Outcome.MovedAside.Select(path => $"a file of yours had the name of a result, and is now {path}");

    /// <summary>Opens what <c>tofcloud run</c> or a <see cref="Study"/> wrote, or what was fetched from a service.</summary>
    /// <exception cref="StudyException">The folder holds no results, or those of a later release.</exception>
    public static StudyResults Open(string folder) => StudyException.Guard(() =>
    {
        string path = Path.Join(folder, RunRecord.FileName);
        byte[] record = File.Exists(path) ? File.ReadAllBytes(path) : [];
        if (RunRecord.FilesOf(record).Count == 0)
        {
            throw new StudyException($"'{folder}' has no readable {RunRecord.FileName}. Give the folder of a finished run.");
        }

        var outcome = new LocalOutcome(RunSummary.OfRecord(record), IsPublished: true, []);
        return new StudyResults(Path.GetFullPath(folder), SettingsFile.Read(path, record), outcome);
    });

    /// <summary>One row per input spectrum, whatever happened to it.</summary>
    public IAsyncEnumerable<SpectrumRecord> ReadSpectraAsync() => Read("spectra", (rows, index) => new SpectrumRecord(rows, index));

    /// <summary>One row per peak of a survey spectrum.</summary>
    public IAsyncEnumerable<PeakRecord> ReadPeaksAsync() => Read("peaks", (rows, index) => new PeakRecord(rows, index));

    /// <summary>One row per column of the matrix, in its order.</summary>
    public IAsyncEnumerable<FeatureRecord> ReadFeaturesAsync() => Read("features", (rows, index) => new FeatureRecord(rows, index));

    /// <summary>One row per laboratory.</summary>
    public IAsyncEnumerable<LabRecord> ReadLabsAsync() => Read("labs", (rows, index) => new LabRecord(rows, index));

    /// <summary>One row per survey spectrum, with its intensity in every feature.</summary>
    /// <param name="table">Another table of that shape, such as <c>matrix_molecular</c>.</param>
    public IAsyncEnumerable<MatrixRecord> ReadMatrixAsync(string table = "matrix") =>
        Read(table, (rows, index) => new MatrixRecord(rows, index));

    /// <summary>One row per feature and contrast, when the settings asked for a comparison.</summary>
    public IAsyncEnumerable<ComparisonRecord> ReadComparisonAsync() =>
        Read("comparison", (rows, index) => new ComparisonRecord(rows, index));

    /// <summary>Any table, such as <c>fragments</c>, with its cells by column name.</summary>
    public IAsyncEnumerable<TableRecord> ReadTableAsync(string table) => Read(table, (rows, index) => new TableRecord(rows, index));

    private IAsyncEnumerable<T> Read<T>(string table, Func<RowGroup, int, T> rowAt)
    {
        string path = Path.Join(Folder, table + ".parquet");
        return IsWritten && File.Exists(path)
            ? RowGroup.ReadAsync(path).SelectMany(rows => Enumerable.Range(0, rows.Count).Select(index => rowAt(rows, index)))
            : throw new FileNotFoundException($"This run wrote no table '{table}' to '{Folder}'. Check the name and the settings.", path);
    }
}
