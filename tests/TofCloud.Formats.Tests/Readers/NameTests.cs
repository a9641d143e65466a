using TofCloud.Formats.Sheets;

namespace TofCloud.Formats.Tests.Readers;

public class NameTests
{
    private const string Analyte = "run/0f8fad5b-d9cb-469f-a165-70867728950e";
    private const string PeakList =
        "<pklist><pk><absi>17</absi><mass>2000.25</mass></pk><pk><mass>2900.5</mass><absi>8</absi></pk></pklist>";

    [Fact]
    public void A_Biotyper_sample_has_its_typed_name_in_a_folder_and_in_any_archive()
    {
        (string, byte[])[] files =
        [
            .. FlexFiles(folder: $"{Analyte}/0_A1/1/1SLin"),
            ($"{Analyte}/info", Utf8("\uFEFF{\"AnalyteUid\":\"x\",\"AnalyteId\":\"ISO-17\"}")),
            .. FlexFiles(folder: $"{Analyte}/0_A2/1/1SRef"),
            .. FlexFiles(folder: "run/other/0_B1/1/1SLin"),
            ("run/other/info", Utf8("not JSON")),
        ];

        Assert.All([Read(files), Read(("a.zip", Zip(files))), Read(("a.tar", Tar(files)))], items => Assert.Equal(
            [("ISO-17", "A1", false), ("ISO-17", "A2", true), ("other", "B1", false)],
            items.Select(item => SpectrumOf(item).Info).Select(info => (info.Sample, info.Spot, info.IsReflectorMode))));
    }

    [Fact]
    public void Converted_files_keep_their_spot_plate_and_mode()
    {
        const string Typed = "<userParam name='MALDI spot identifier' value='D4'/><userParam name='plate_id' value='P7'/>";
        const string Origin = "<sourceFile name='fid' location='file:///D:/S1/0_E5/1/1SRef'/>";
        string instrument = $"<instrumentConfiguration><analyzer>{Cv("MS:1000106")}</analyzer></instrumentConfiguration>";
        Spectrum converted = One("a.mzML", MzMLFile(MzMLSpectrum(), Origin + instrument));
        Spectrum[] spectra =
        [
            One("a.mzML", MzMLFile(MzMLSpectrum(parameters: Typed + "<userParam name='laser spot size' value='9'/>"))),
            One("a.mzXML", MzXmlFile(MzXmlScan(1, inside: "<maldi plateID='P7' spotID='C5'/>"))),
            One("a.mzXML", MzXmlFile(@"<parentFile fileName='D:\S1\0_F6\1\1SLin\fid'/>" + MzXmlScan(1))),
            converted,
            One(("again.mzML", Written(stream => SpectrumFile.WriteMzML(stream, [converted])))),
        ];

        Assert.Equal(
            [("D4", "P7", null), ("C5", "P7", null), ("F6", null, null), ("E5", null, true), ("E5", null, true)],
            spectra.Select(spectrum => (spectrum.Info.Spot, spectrum.Info.Plate, spectrum.Info.IsReflectorMode)));
    }

    [Fact]
    public void A_flex_folder_without_its_fid_gives_the_peak_list_or_a_failure()
    {
        List<ReadItem> items = Read(("a/0_A1/1/1SLin/pdata/1/1r", Bytes(1, 2)), ("b/0_A2/1/1SLin/pdata/1/peaklist.xml", Utf8(PeakList)));

        Assert.Equal(["a/0_A1/1/1SLin", "b/0_A2/1/1SLin"], items.Select(item => item.Path));
        AssertSays("no fid", Assert.IsType<ReadFailure>(items[0]).Message);
        AssertPoints(SpectrumOf(items[1]), [2000.25, 2900.5], [17, 8]);
        AssertNote(SpectrumOf(items[1]), "fid is missing");
        Assert.Equal(("b", "A2"), (SpectrumOf(items[1]).Info.Sample, SpectrumOf(items[1]).Info.Spot));
        Assert.Equal(2, One("exported.xml", PeakList).Length);
    }

    [Fact]
    public void A_spectrum_in_a_layout_without_a_reader_is_a_failure_and_other_XML_is_not()
    {
        string points = FlexSample.Lines(FlexSample.Mz.Select(FormattableString (mz) => $"<Point mass='{mz:F3}' y='5'/>"));

        AssertSays("It reads mzML", Failure("export.xml", $"<Export>{points}</Export>"));
        AssertSays("JSON", Failure("a.json", "{\"mz\": [2000.5, 2001.5], \"intensity\": [1, 2]}"));
        Assert.IsType<SkippedFile>(Assert.Single(Read(("method.xml", Utf8("<Method><MassRange low='2000.0' high='20000.0'/></Method>")))));
    }

    [Theory]
    [InlineData("IMS:1000102' name='' value='16", "IMS:1000102' name='' value='NA", "offset of the m/z array as 'NA'")]
    [InlineData("IMS:1000102' name='' value='16", "IMS:1000102' name='' value='16.5", "as '16.5'")]
    [InlineData("IMS:1000103' name='' value='5", "IMS:1000103' name='' value='-5", "length of the m/z array")]
    public void A_whole_ibd_is_not_blamed_for_its_imzML(string right, string wrong, string cause)
    {
        byte[] imzML = Utf8(System.Text.Encoding.UTF8.GetString(ImzML()[0].Bytes).Replace(right, wrong, StringComparison.Ordinal));

        string message = Assert.IsType<ReadFailure>(Read(("x.imzML", imzML), ImzML()[1])[0]).Message;

        AssertSays(cause, message);
        Assert.DoesNotContain("cut off", message, StringComparison.Ordinal);
    }

    [Fact]
    public void Damage_in_the_middle_of_a_file_is_not_called_a_cut() => Assert.All(
        [Failure("a.mzML", MzMLFile("<a & b>" + MzMLSpectrum())), Failure("a.txt", "1.5 2\n2.5 x\n3.5 4\n")],
        message => Assert.DoesNotContain("cut off", message, StringComparison.Ordinal));

    [Theory]
    [InlineData("Sample\u00A0ID,group\nS1,R", "lab/S1.txt", null)]
    [InlineData("sample_id,group\ns1\u00A0,R", "lab/S1/0_A1/1/1SLin", "S1")]
    [InlineData("id;group\nISO-17;R", "lab/guid/0_A1/1/1SLin", "ISO-17")]
    [InlineData("path,group\nall.csv,S\nS1,R", "lab/all.csv#S1", "S1")]
    [InlineData("file,group\nmy\u00A0file.txt,R", "lab/my file.txt", null)]
    public void A_sheet_finds_a_spectrum_by_its_sample_too(string text, string path, string? sample) =>
        Assert.Equal(["R"], SampleSheet.Read("s.csv", new MemoryStream(Utf8(text))).Match(path, sample).Values);

    [Theory]
    [InlineData("oslo/lyon/x.txt", true)]
    [InlineData("lyon/x.txt", false)]
    [InlineData("bern/oslo/lyon/x.txt", false)]
    public void A_whole_path_in_a_sheet_reaches_no_other_laboratory(string path, bool matches) => Assert.Equal(
        matches, SampleSheet.Read("s.csv", new MemoryStream(Utf8("path,group\n<dataset>/oslo/lyon/x.txt,R"))).Match(path) is not null);
}
