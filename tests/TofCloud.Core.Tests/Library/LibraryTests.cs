using System.Globalization;
using TofCloud.Core.Fragments;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Core.Tests.Fragments;
using TofCloud.Formats;

namespace TofCloud.Core.Tests.Library;

public class LibraryTests
{
    [Fact]
    public void The_manual_shows_the_example_that_is_compiled_here()
    {
        string example = File.ReadAllText(Repository.PathOf("tests/TofCloud.Core.Tests/Library/PeakLister.cs"));

        Assert.Contains($"```csharp\n{example}```".ReplaceLineEndings(),
            File.ReadAllText(Repository.PathOf("docs/library.md")).ReplaceLineEndings(), StringComparison.Ordinal);
    }

    [Fact]
    public void The_example_lists_peaks_fragments_and_failures()
    {
        SimulatedSpectrum survey = new SixLabStudy(1).Generate(0);
        Spectrum tandem = new SimulatedScan { Strays = 50 }.Record([new TrueIon(500.25, 2, 2000)], new Random(1)).Spectrum;
        using var mzml = new MemoryStream();
        SpectrumFile.WriteMzML(mzml, [survey.Spectrum, tandem]);
        using var folder = new TempFolder();
        folder.Write("mixed.mzML", mzml.ToArray());
        folder.Write("cut.mzML", "<mzML><run>");
        using var output = new StringWriter();

        PeakLister.List(folder.Root, output);

        string[] lines = output.ToString().Split(Environment.NewLine);
        IEnumerable<double> peaks = lines.Select(line => line.Split(": peak ")).Where(parts => parts.Length == 2)
            .Select(parts => double.Parse(parts[1].Split(' ')[0], CultureInfo.CurrentCulture));
        Assert.Contains(peaks, mz => Math.Abs(mz - survey.Peaks.MaxBy(peak => peak.Height).RawMz) < 2);
        Assert.EndsWith($"fragment {500.25:F2}, charge 2",
            Assert.Single(lines, line => line.Contains(": fragment", StringComparison.Ordinal)), StringComparison.Ordinal);
        Assert.Single(lines, line => line.Contains("cut.mzML", StringComparison.Ordinal));
    }

    [Fact]
    public void The_fragment_finder_obeys_and_checks_its_settings()
    {
        Spectrum tandem = new SimulatedScan().Record([new TrueIon(500.25, 2, 2000)], new Random(1)).Spectrum;

        var finder = FragmentFinder.LearnFrom([tandem], new FragmentSettings { Deisotoping = DeisotopingMethod.None });

        Assert.Contains(finder.Find(tandem), isotope => Math.Abs(isotope.Mz - 500.75) < 0.05);
        Assert.Throws<ArgumentException>(() => FragmentFinder.LearnFrom([], new FragmentSettings { MaximumCharge = 0 }));
    }

    [Fact]
    public void Fragments_are_refused_without_a_level_or_a_mass_axis()
    {
        var finder = FragmentFinder.LearnFrom([]);
        double[] values = [100, 200];

        Assert.Contains("PeakFinder",
            Assert.Throws<ArgumentException>(() => finder.Find(new Spectrum(values, values))).Message, StringComparison.Ordinal);
        Assert.Throws<ArgumentException>(
            () => finder.Find(new Spectrum(default, values, new TimeAxis(0, 1), new SpectrumInfo { MsLevel = 2 })));
        Assert.Empty(finder.Find(new Spectrum(default, default, info: new SpectrumInfo { MsLevel = 2 })));
    }
}
