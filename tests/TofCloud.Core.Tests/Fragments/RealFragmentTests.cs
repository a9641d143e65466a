using TofCloud.Core.Fragments;
using TofCloud.Core.Fragments.Centroiding;
using TofCloud.Core.Fragments.Deisotoping;
using TofCloud.Core.Fragments.Finding;
using TofCloud.Core.Peaks;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Dispatch;
using TofCloud.Formats.Reading;
using Xunit.Abstractions;

namespace TofCloud.Core.Tests.Fragments;

public class RealFragmentTests(ITestOutputHelper output)
{
    private const double WaterAndProtonDa = 19.017841;

    private static readonly Dictionary<char, double> ResidueDa = new()
    {
        ['E'] = 129.042593,
        ['G'] = 57.021464,
        ['H'] = 137.058912,
        ['K'] = 128.094963,
        ['L'] = 113.084064,
        ['M'] = 131.040485,
        ['R'] = 156.101111,
        ['S'] = 87.032028,
        ['T'] = 101.047679,
        ['V'] = 99.068414,
    };

    [RealDataTheory]
    [InlineData("msms/ATEHLSTLSEK_profile.mzML", "ATEHLSTLSEK", 10, 15)]
    [InlineData("msms/ANLGMEVMHER.mgf", "ANLGMEVMHER", 9, 30)]
    public void The_y_ions_survive_as_singly_charged_monoisotopic_peaks(string file, string peptide, int ions, double ppm)
    {
        Spectrum[] scans = [.. Read(file).Where(spectrum => spectrum.Info.MsLevel == 2)];

        Fragment[] fragments = FragmentProcessor.Process(scans[0], WidthLearner.Learn(scans, new()).Value, new());

        Assert.All(Enumerable.Range(1, ions), length =>
        {
            double mz = WaterAndProtonDa + peptide[^length..].Sum(residue => ResidueDa[residue]);
            Fragment nearest = fragments.MinBy(peak => Math.Abs(peak.Mz - mz));
            output.WriteLine($"y{length}: {1e6 * (nearest.Mz - mz) / mz:F1} ppm");
            Assert.Equal(mz, nearest.Mz, ppm * 1e-6 * mz);
            Assert.Equal(1, nearest.Charge);
            Assert.DoesNotContain(fragments, peak => Math.Abs(peak.Mz - mz - Constants.IsotopeSpacingDa) < 50e-6 * mz);
        });
    }

    [RealDataFact]
    public void Centroided_spectra_lose_isotopes_and_keep_their_places() => Assert.All(Read("msms/centroided.mzML"), spectrum =>
    {
        Fragment[] fragments = Scans.Process(spectrum);

        Assert.InRange(fragments.Length, spectrum.Length / 2, spectrum.Length);
        Assert.Subset(spectrum.Mz.ToArray().ToHashSet(), fragments.Select(peak => peak.Mz).ToHashSet());
    });

    [RealDataFact]
    public void The_strong_reflector_peaks_agree_with_OpenMS_and_become_monoisotopic()
    {
        Spectrum picked = Read("msms/reflector_picked.mzML").Single();
        Peak[] fitted = SpectrumProcessor.Process(Read("msms/reflector.mzML").Single(), new()).Peaks;

        double[] strong =
        [
            .. picked.Mz.ToArray()
                .Zip(picked.Intensity.ToArray())
                .OrderByDescending(peak => peak.Second)
                .Take(25)
                .Select(peak => peak.First),
        ];
        double[] errorsPpm = [.. strong.Select(mz => fitted.Min(peak => 1e6 * Math.Abs(peak.Mz - mz) / mz)).Order()];
        double[] monoisotopic = [.. SurveyDeisotoper.Deisotope(fitted, new()).Select(found => found.Peak.Mz)];

        output.WriteLine($"{fitted.Length} peaks, {monoisotopic.Length} monoisotopic.");
        output.WriteLine($"From OpenMS in ppm: {string.Join(' ', errorsPpm.Select(error => (int)error))}");
        Assert.InRange(errorsPpm[errorsPpm.Length / 2], 0, 20);

        // OpenMS picks the ragged top at 1479.7 twice; a peak is 130 ppm wide.
        Assert.InRange(errorsPpm[^1], 0, 65);
        Assert.All([1232.68, 1239.58, 1255.57, 1269.60, 1296.65, 1467.81, 1494.71], mz =>
        {
            Assert.Contains(monoisotopic, found => Math.Abs(found - mz) < 0.05);
            Assert.DoesNotContain(monoisotopic, found => Math.Abs(found - mz - Constants.IsotopeSpacingDa) < 0.1);
        });
    }

    [RealDataTheory]
    [InlineData("bacteria/species1/0_F8")]
    [InlineData("serum/heidelberg/sample5")]
    [InlineData("seldi-qc/qc01.csv")]
    [InlineData("broad/standard")]
    public void Linear_mode_spectra_are_left_alone(string path) =>
        Assert.All(
            Read(path), spectrum => Assert.Null(SurveyDeisotoper.Deisotope(SpectrumProcessor.Process(spectrum, new()).Peaks, new())));

    internal static Spectrum[] Read(string relativePath)
    {
        string path = RealData.PathOf(relativePath);
        IEnumerable<string> files = File.Exists(path) ? [path] : Directory.GetFiles(path, "*", SearchOption.AllDirectories);
        Spectrum[] spectra = [.. FileGroup.Of(files.Select(file => file.Replace('\\', '/')))
            .SelectMany(group => SpectrumReader.Read(group, File.OpenRead, new())).OfType<ReadSpectrum>().Select(item => item.Spectrum)];
        Assert.NotEmpty(spectra);
        return spectra;
    }
}
