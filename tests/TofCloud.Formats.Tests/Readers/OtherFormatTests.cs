namespace TofCloud.Formats.Tests.Readers;

public class OtherFormatTests
{
    [Fact]
    public void MzXML_scans_may_be_nested()
    {
        string child = MzXmlScan(
            2,
            "msLevel='2' centroided='1' retentionTime='PT1M3S'",
            "<precursorMz precursorCharge='3' precursorIntensity='9'> 445.25 </precursorMz>");

        List<ReadItem> items = Read(
            ("a.xml", Utf8(MzXmlFile(MzXmlScan(1, "msLevel='' retentionTime='PT12.5S'", nested: child + MzXmlScan(3)) + MzXmlScan(4)))));

        Assert.Equal(["a.xml#scan=1", "a.xml#scan=2", "a.xml#scan=3", "a.xml#scan=4"], items.Select(item => item.Path));
        Assert.All(items, item => AssertPoints(SpectrumOf(item)));
        Assert.Equal(
            [(1, 12.5), (2, 63), (1, null), (1, null)],
            items.Select(item => (SpectrumOf(item).Info.MsLevel, SpectrumOf(item).Info.RetentionTimeSeconds)));
        Assert.Equal(new Precursor(445.25, 3, 9), SpectrumOf(items[1]).Info.Precursor);
    }

    [Theory]
    [InlineData("<peaks precision='32'>AAAAAAAAAAA=</peaks>")]
    [InlineData("<peaks precision='64' compressionType='zlib'/>")]
    public void An_empty_mzXML_scan_is_an_empty_spectrum(string peaks) =>
        Assert.Equal(0, One("a.mzXML", MzXmlFile($"<scan num='1' peaksCount='0'>{peaks}</scan>")).Length);

    [Fact]
    public void MzXML_of_flight_times_is_not_shown_as_masses() =>
        AssertSays(
            "TOF",
            Failure("a.mzXML", MzXmlFile(MzXmlScan(1)).Replace("pairOrder='m/z-int'", "contentType='TOF'", StringComparison.Ordinal)));

    [Fact]
    public void An_MGF_block_is_read_with_its_parameters()
    {
        Spectrum spectrum = One("a.txt", "# comment\nCHARGE=3+\n\n" + MgfBlock.ToLowerInvariant());

        AssertPoints(spectrum, [124.5, 227.25], [956.75, 89]);
        Assert.Equal(
            ("a=b", 34.5, 2, Representation.Centroid),
            (spectrum.Info.Title, spectrum.Info.RetentionTimeSeconds, spectrum.Info.MsLevel, spectrum.Info.Representation));
        Assert.Equal(new Precursor(675.25, 2, 836.5), spectrum.Info.Precursor);
    }

    [Theory]
    [InlineData("PEPMASS=281.25\nCHARGE=12", 12)]
    [InlineData("PEPMASS=281.25\nCHARGE=3-", -3)]
    [InlineData("PEPMASS=281.25 100 2+\nCHARGE=3+", 2)]
    [InlineData("PEPMASS=281,25", 4)]
    [InlineData("PEPMASS=281.25\nCHARGE=2+ and 3+", null)]
    [InlineData("PEPMASS=281.25\nCHARGE=2,3", null)]
    [InlineData("PEPMASS=281.25\nCHARGE=", null)]
    public void MGF_charges_are_read_in_every_spelling(string lines, int? charge)
    {
        Spectrum spectrum = One("a.mgf", $"CHARGE=4+\nBEGIN IONS\n{lines}\n100,5\t7,25\t1\nEND IONS");

        Assert.Equal((281.25, charge), (spectrum.Info.Precursor.Value.Mz, spectrum.Info.Precursor.Value.Charge));
        AssertPoints(spectrum, [100.5], [7.25]);
    }

    [Theory]
    [InlineData("BEGIN IONS\n100.5 x\nEND IONS\n", "Line 2, '100.5 x'")]
    [InlineData("BEGIN IONS\nPEPMASS=high\nEND IONS\n", "PEPMASS is 'high'")]
    [InlineData("BEGIN IONS\n100.5 1\n", "no END IONS")]
    [InlineData("100.5 1\nEND IONS\n", "no BEGIN IONS")]
    public void A_bad_MGF_block_costs_only_its_own_row(string block, string cause)
    {
        List<ReadItem> items = Read(("a.mgf", Utf8(block + MgfBlock)));

        AssertSays(cause, Assert.IsType<ReadFailure>(items[0]).Message);
        Assert.Equal(("a.mgf#index=1", 2), (items[1].Path, SpectrumOf(items[1]).Length));
    }

    [Fact]
    public void A_cut_off_MGF_is_a_failure() => AssertSays("cut off", Failure("a.mgf", MgfBlock[..^14]));

    [Theory]
    [InlineData("1.438792144718676e-5", 1010.9714)]
    [InlineData("2.772311844478921e-5", 3983.9398)]
    [InlineData("3.905180079458184e-5", 7953.1267)]
    public void The_Ciphergen_calibration_gives_the_vendors_masses(string seconds, double mz)
    {
        Spectrum spectrum = One(
            "sample.xml",
            CiphergenFile(more: $"<tofDataTimeZero>{seconds}</tofDataTimeZero><spotCorrectionFactor>2</spotCorrectionFactor>"));

        Assert.Equal(mz, spectrum.Mz.Span[0], 1e-4);
        Assert.Equal([1, 2, 3, 4, 5], spectrum.Intensity.ToArray());
        Assert.Equal((255 * 65, 4), (spectrum.Info.FullScale, spectrum.TimeAxis.Value.StepNs));
    }

    [Fact]
    public void Ciphergen_samples_at_negative_masses_become_the_lead_in()
    {
        Spectrum spectrum = One("a.xml", CiphergenFile(string.Join(' ', Enumerable.Range(0, 1200))));

        Assert.Equal((1159, 41, 1159), (spectrum.LeadIn.Length, spectrum.Length, spectrum.Intensity.Span[0]));
        Assert.Equal(4 * 1159, spectrum.TimeAxis.Value.FirstNs, 1e-9);
    }

    [Theory]
    [InlineData("1 x 3", "", "Sample 2")]
    [InlineData("1 2 3", "<massCalibrationEquation>Cubic</massCalibrationEquation>", "'Cubic'")]
    public void Bad_Ciphergen_XML_is_named(string samples, string more, string cause) =>
        AssertSays(cause, Failure("a.xml", CiphergenFile(samples, more)));
}
