using BenchmarkDotNet.Attributes;
using TofCloud.Core.Simulation;
using TofCloud.Formats.Dispatch;
using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Benchmarks;

/// <summary>Reading one simulated spectrum from memory.</summary>
[MemoryDiagnoser]
public class ReaderBenchmarks
{
    private readonly ReadSettings settings = new();
    private Dictionary<string, byte[]> files = [];
    private FileGroup? group;

    [Params("Flex", "Mzml", "Text")]
    public string Format { get; set; } = "Flex";

    [GlobalSetup]
    public void WriteFiles()
    {
        string folder = Directory.CreateTempSubdirectory().FullName;
        StudyWriter.WriteSpectrum(new SixLabStudy(1).Generate(0), folder, Enum.Parse<StudyFormat>(Format));
        files = Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories)
            .ToDictionary(path => path.Replace('\\', '/'), File.ReadAllBytes);
        group = FileGroup.Of(files.Keys).Single();
        Directory.Delete(folder, recursive: true);
    }

    [Benchmark]
    public int Read() =>
        SpectrumReader.Read(group!, path => new MemoryStream(files[path]), settings).OfType<ReadSpectrum>().Single().Spectrum.Length;
}
