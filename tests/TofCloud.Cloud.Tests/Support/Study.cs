using TofCloud.Core.Simulation;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Cloud.Tests.Support;

/// <summary>A small simulated study on disk: lab1 has Bruker pairs, lab2 mzML and lab3 text.</summary>
internal sealed class Study : IDisposable
{
    public Study(int spectraPerLab = 3, int labs = 3) =>
        Labs = StudyWriter.Write(new SixLabStudy(spectraPerLab), Folder.PathOf("raw"))[..labs];

    public TempFolder Folder { get; } = new();

    public string[] Labs { get; }

    public IReadOnlyList<InputFile> Files => LocalInputs.List(Labs);

    public static void AssertSameTables(string expectedFolder, string actualFolder)
    {
        static bool IsTable(string name) => Path.GetExtension(name) is ".parquet" or ".csv";
        static string[] TablesIn(string folder) =>
            [.. Directory.GetFiles(folder).Select(Path.GetFileName).Where(IsTable).Order(StringComparer.Ordinal)];

        Assert.Contains("matrix.parquet", TablesIn(expectedFolder));
        Assert.Equal(TablesIn(expectedFolder), TablesIn(actualFolder));
        Assert.All(
            TablesIn(expectedFolder),
            table => Assert.Equal(File.ReadAllBytes(Path.Join(expectedFolder, table)), File.ReadAllBytes(Path.Join(actualFolder, table))));
    }

    public string PathOf(string datasetPath) => Folder.PathOf($"raw/{datasetPath}");

    public string NewFolder() => Folder.PathOf(Path.GetRandomFileName());

    /// <summary>The results of an undisturbed <c>tofcloud run</c> over the files as they are now.</summary>
    public async Task<string> RunLocallyAsync(params string[] options)
    {
        string results = NewFolder();
        Tool run = await Tool.CallAsync(["run", .. Labs, "--out", results, "--no-report", .. options]);
        Assert.True(run.ExitCode == 0, run.Error);
        return results;
    }

    public void Dispose() => Folder.Dispose();
}
