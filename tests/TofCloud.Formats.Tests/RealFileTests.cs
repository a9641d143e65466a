using TofCloud.Formats.Points;

namespace TofCloud.Formats.Tests;

public class RealFileTests
{
    [RealDataFact]
    public void Every_spectrum_file_opens_and_only_other_files_are_skipped()
    {
        string root = RealData.PathOf("");
        List<string> skipped = [];
        int spectra = 0;
        foreach (ReadItem item in SpectrumFile.Read(root))
        {
            if (item is SkippedFile)
            {
                skipped.Add(Path.GetRelativePath(root, item.Path).Replace('\\', '/'));
            }
            else
            {
                spectra += SpectrumOf(item).Length > 0 ? 1 : 0;
            }
        }

        Assert.All(skipped, path => Assert.Matches(@"^README\.md$|^ions/|^labels/|\.xsd$", path));
        Assert.InRange(spectra, 400, int.MaxValue);
    }

    [RealDataFact]
    public void The_linear_Bruker_axis_matches_the_vendors_export_to_its_32_bits()
    {
        (Spectrum raw, Spectrum vendor) = (Real("formats/bruker/linear"), Real("formats/bruker/expected/linear.mzXML"));

        Assert.Equal(vendor.Intensity.ToArray(), raw.Intensity.ToArray());
        Assert.InRange(raw.Mz.ToArray().Zip(vendor.Mz.ToArray(), Ppm).Max(), 0, 0.06);
    }

    [RealDataFact]
    public void The_HPC_axis_matches_the_vendors_export_whose_dropped_zeros_are_restored()
    {
        (Spectrum raw, Spectrum vendor) = (Real("formats/bruker/reflector-hpc"), Real("formats/bruker/expected/reflector-hpc.mzXML"));
        double[] counts = raw.Intensity.ToArray();
        double[] ppm = [.. raw.Mz.ToArray().Where((_, i) => counts[i] != 0)
            .Zip(vendor.Mz.ToArray().Where((_, i) => vendor.Intensity.Span[i] != 0), Ppm)];

        // The vendor starts the correction a little below its lower bound, which concerns 21 points.
        Assert.Equal((24_860, 24_839), (ppm.Length, ppm.Count(error => error < 0.1)));
        Assert.InRange(ppm.Max(), 0, 40);
        Assert.Equal(24_860, vendor.Length - vendor.RestoredZeros);
        Assert.InRange(vendor.Length - counts.AsSpan().Trim(0.0).Length, -5, 5);
    }

    [RealDataTheory]
    [InlineData("W924A")]
    [InlineData("W924B")]
    public void The_Ciphergen_axis_matches_the_export_to_its_five_decimals(string name)
    {
        (Spectrum raw, Spectrum export) = (Real($"formats/ciphergen/{name}.xml"), Real($"formats/ciphergen/expected/{name}.txt"));

        Assert.Equal(export.Intensity.ToArray(), raw.Intensity.ToArray());
        Assert.Equal(export.LeadIn.ToArray(), raw.LeadIn.ToArray());
        Assert.Equal(export.Mz.ToArray(), raw.Mz.ToArray(), (a, b) => Math.Abs(a - b) < 6e-6);
    }

    [RealDataFact]
    public void The_tiny_files_hold_their_five_points() => Assert.All(
        SpectrumFile.Read(RealData.PathOf("formats/tiny"))
            .Where(item => !item.Path.Contains("#S2", StringComparison.Ordinal) && SpectrumOf(item).TimeAxis is null),
        item => AssertPoints(SpectrumOf(item), [1, 2, 3, 4, 5], [6, 7, 8, 9, 10]));

    [RealDataTheory]
    [InlineData("msms/ANLGMEVMHER.mgf")]
    [InlineData("msms/ATEHLSTLSEK_profile.mzML")]
    [InlineData("msms/centroided.mzML")]
    [InlineData("msms/reflector.mzML")]
    [InlineData("msms/reflector_picked.mzML")]
    [InlineData("formats/xml/MzValues_Zlib+Numpress.mzML")]
    [InlineData("formats/bruker/expected/reflector-hpc.mzXML")]
    public void Without_its_flag_and_its_zeros_a_spectrum_is_still_told_apart(string file) => Assert.All(
        SpectrumFile.Read(RealData.PathOf(file)).Select(SpectrumOf), spectrum =>
    {
        double[] nonZero = [.. spectrum.Mz.ToArray().Where((_, i) => spectrum.Intensity.Span[i] != 0)];
        bool isProfile = file is "msms/ANLGMEVMHER.mgf" or "msms/ATEHLSTLSEK_profile.mzML" or "msms/reflector.mzML"
            or "formats/bruker/expected/reflector-hpc.mzXML";

        Assert.Equal(
            isProfile ? Representation.Profile : spectrum.Info.Representation,
            RepresentationGuess.Of(nonZero, [.. spectrum.Intensity.ToArray().Where(count => count != 0)], spectrum.Info.MsLevel)
                .Representation);
    });

    private static double Ppm(double mz, double expected) => 1e6 * Math.Abs(mz - expected) / expected;
}
