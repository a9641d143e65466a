using System.Text.Json;
using TofCloud.Functions.Contracts;

namespace TofCloud.Cloud.Tests.Erasing;

/// <summary>Two laboratories. In lab1 a patient has a Bruker folder with a side file, and a text file that only the sheet names.</summary>
internal sealed class PatientStudy : IDisposable
{
    public const string Name = "Zebedee";
    public const string TextFile = "lab1/tube-4711.txt";

    public PatientStudy()
    {
        Study = new Study(spectraPerLab: 3, labs: 2);
        Directory.Move(Study.PathOf("lab1/qc003"), Study.PathOf($"lab1/{Name}"));
        File.WriteAllText(Study.PathOf($"lab1/{Name}/0_A1/sptype"), "tof");
        File.Move(Study.PathOf("lab3/qc001.txt"), Study.PathOf(TextFile));
        Measurements = [File.ReadAllBytes(Study.PathOf(TextFile)), File.ReadAllBytes(Study.PathOf($"lab1/{Name}/0_A1/1/1SLin/fid"))];
        Sheet = Study.Folder.Write(
            "sheet.tsv",
            $"path\tsample\tremark\n{TextFile}\t{Name}\tborn-1961\nlab1/{Name}\t{Name}\tborn-1961\n"
                + "lab2/qc001.mzML\tother\t5\" tube, \"blue\"\n");
    }

    public Study Study { get; }

    public string Sheet { get; }

    public byte[][] Measurements { get; }

    public static T Parse<T>(Tool call) => JsonSerializer.Deserialize<T>(call.Output, ApiJson.Options);

    /// <summary>Nothing of the patient is left, and the others are served as a run without the patient's files gives them.</summary>
    public async Task AssertWithdrawnAsync(TestService service)
    {
        StorageContents contents = await StorageContents.ReadAsync(service);
        Assert.All([Name, "tube-4711", "born-1961"], text => Assert.Equal("", string.Join('\n', contents.PlacesOf(text))));
        Assert.All(Measurements, bytes => Assert.Empty(contents.PlacesOf(bytes[5000..5200])));

        CsvTable spectra = CsvTable.Read(Study.Folder.Write("spectra.csv", (await service.CallAsync("query", "spectra", "trial")).Output));
        Assert.Equal(["other", "qc001", "qc002", "qc002", "qc003"], spectra.Rows.Select(row => row["sample"]).Order());
        Assert.Equal("5\" tube, \"blue\"", spectra.Row("lab2/qc001.mzML")["remark"]);
        Assert.DoesNotContain(spectra.Rows, row => row["status"] == "failed");
    }

    public void Dispose() => Study.Dispose();
}
