using System.Text;

namespace TofCloud.Formats.Tests.Readers;

public class MzMLTests
{
    private const string Zlibbed = "MS:1000574";

    [Fact]
    public void Arrays_come_in_any_order_and_type_and_unnamed_ones_are_passed_over()
    {
        string arrays = BinaryArray([1, 2, 3], Float64) + BinaryArray(Zlib(Bytes(5, 6, 7, 8, -9)), IntensityArray, "MS:1000519", Zlibbed)
            + BinaryArray(Bytes(1.0), "MS:1000786=other", Float64)
            + BinaryArray(Bytes([.. Mz.Select(mz => (float)mz)]), "MS:1000521", MzArray);

        AssertPoints(One("a.dat", MzMLFile(MzMLSpectrum(arrays))), Mz, [5, 6, 7, 8, -9]);
    }

    [Fact]
    public void Parameter_groups_are_expanded_everywhere()
    {
        string groups = $"<referenceableParamGroup id='a'>{Cv(IntensityArray, "MS:1000522")}</referenceableParamGroup>"
            + $"<referenceableParamGroup id='s'>{Cv("MS:1000511=2", "MS:1000127", "MS:1000129")}</referenceableParamGroup>";
        string arrays = BinaryArray(Bytes(Mz), MzArray, Float64)
            + BinaryArray(Bytes(1L, 2, 3, 4, 5)).Replace(
                "<binary>", "<referenceableParamGroupRef ref='a'/><binary>", StringComparison.Ordinal);
        string parameters =
            "<referenceableParamGroupRef ref='s'/><scan><cvParam accession='MS:1000016' value='1.5' unitAccession='UO:0000031'/></scan>"
            + $"<precursor>{Cv("MS:1000827=445")}<selectedIon>{Cv("MS:1000744=445.25", "MS:1000041=2")}</selectedIon></precursor>";

        Spectrum spectrum = One("a.mzML", MzMLFile(MzMLSpectrum(arrays, parameters), groups));

        AssertPoints(spectrum, Mz, [1, 2, 3, 4, 5]);
        Assert.Equal(
            (2, Representation.Centroid, 90), (spectrum.Info.MsLevel, spectrum.Info.Representation, spectrum.Info.RetentionTimeSeconds));
        Assert.Equal(new Precursor(445.25, -2, null), spectrum.Info.Precursor);
    }

    [Theory]
    [InlineData("MS:1002312", "408f400000000000a0860100400d030054f1d21d80", new[] { 100, 200, 300.5, 400.25, 500 })]
    [InlineData("MS:1002746", "408f400000000000a0860100400d030054f1d21d80", new[] { 100, 200, 300.5, 400.25, 500 })]
    [InlineData("MS:1002313", "87167158e3", new double[] { 0, 1, 23, 1000 })]
    [InlineData("MS:1002314", "408f4000000000000000b5026a0cfd1a", new[] { 0, 0.999706, 22.998708, 1000.245496 })]
    public void Numpress_decodes_the_reference_vectors(string accession, string hex, double[] expected)
    {
        byte[] bytes = accession == "MS:1002746" ? Zlib(Convert.FromHexString(hex)) : Convert.FromHexString(hex);
        string arrays = BinaryArray(Bytes(Mz[..expected.Length]), MzArray, Float64)
            + BinaryArray(bytes, IntensityArray, "MS:1000521", accession, "MS:1000576");

        Assert.Equal(expected, One("a.mzML", MzMLFile(MzMLSpectrum(arrays))).Intensity.ToArray(), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void Empty_or_absent_arrays_are_an_empty_spectrum()
    {
        string empty =
            BinaryArray([], MzArray, Float64, Zlibbed) + BinaryArray([0x78, 0x9C, 3, 0, 0, 0, 0, 1], IntensityArray, Float64, Zlibbed);

        Assert.Equal(0, One("a.mzML", MzMLFile(MzMLSpectrum(empty, length: 0))).Length);
        Assert.Equal(0, One("a.mzML", MzMLFile("<spectrum id='s=1' defaultArrayLength='0'/>")).Length);
    }

    [Fact]
    public void A_wrong_declared_length_is_noted_and_the_data_are_trusted()
    {
        Spectrum spectrum = One("a.mzML", MzMLFile(MzMLSpectrum(length: int.MaxValue)));

        AssertPoints(spectrum);
        AssertNote(spectrum, "declares 2147483647 points");
    }

    [Fact]
    public void A_bad_spectrum_costs_only_its_own_row()
    {
        string intensity = BinaryArray(Bytes(Intensity), IntensityArray, Float64);
        (string Arrays, string Cause)[] cases =
        [
            (Arrays(Mz, [1, 2, double.NaN, 4, 5]), "intensity of point 3 is NaN"),
            (Arrays(Mz, [1, 2]), "5 m/z values but 2 intensities"),
            (intensity, "no m/z array"),
            (BinaryArray(Bytes(Mz), MzArray) + intensity, "32 or 64 bits"),
            (BinaryArray(Bytes(Mz), MzArray, Float64, "MS:1003780") + intensity, "MS:1003780"),
            (BinaryArray(Zlib(Bytes(Mz))[..^6], MzArray, Float64, Zlibbed) + intensity, "cut off"),
            (BinaryArray(Bytes(Mz), MzArray, Float64).Replace("</binary>", "?</binary>", StringComparison.Ordinal) + intensity, "base64"),
        ];

        Assert.All(cases, bad =>
        {
            List<ReadItem> items = Read(("a.mzML", Utf8(MzMLFile(MzMLSpectrum(bad.Arrays) + MzMLSpectrum(id: "scan=2")))));
            AssertSays(bad.Cause, Assert.IsType<ReadFailure>(items[0]).Message);
            Assert.Equal(["a.mzML#scan=1", "a.mzML#scan=2"], items.Select(item => item.Path));
            AssertPoints(SpectrumOf(items[1]));
        });
    }

    [Fact]
    public void A_cut_off_file_keeps_its_whole_spectra_and_reports_the_rest()
    {
        List<ReadItem> items = Read(("a.mzML", Utf8(MzMLFile(MzMLSpectrum() + MzMLSpectrum(id: "scan=2"))[..^90])));

        Assert.Equal(["a.mzML#scan=1", "a.mzML"], items.Select(item => item.Path));
        AssertSays("cut off", Assert.IsType<ReadFailure>(items[1]).Message);
    }

    [Fact]
    public void A_repeated_id_still_gives_distinct_paths() =>
        Assert.Equal(
            ["a.mzML#scan=1", "a.mzML#scan=1 position=2"],
            Read(("a.mzML", Utf8(MzMLFile(MzMLSpectrum() + MzMLSpectrum())))).Select(item => item.Path));

    [Theory]
    [InlineData("<binary>", "<binary >\n  ")]
    [InlineData("<binary>", "<!-- <binary>AAAA</binary> --><binary>")]
    [InlineData("<binary>", "<binary><!-- x -->")]
    [InlineData("<binary>A", "<binary>&#65;")]
    [InlineData("<?xml", "\n\n<?xml")]
    [InlineData("AA", "A\r\n\tA")]
    public void Any_spelling_of_the_XML_gives_the_same_points(string plain, string other)
    {
        string text = MzMLFile(MzMLSpectrum()).Replace(plain, other, StringComparison.Ordinal);

        AssertPoints(One("a.mzML", text));
        AssertPoints(One(("a.mzML", Encoding.Unicode.GetBytes("\uFEFF" + text))));
    }

    [Fact]
    public void A_declared_code_page_is_honoured()
    {
        string text = MzMLFile(MzMLSpectrum(parameters: Cv("MS:1000796=Проба")))
            .Replace("'1.0'", "'1.0' encoding='windows-1251'", StringComparison.Ordinal);

        Assert.Equal("Проба", One(("a.mzML", CodePagesEncodingProvider.Instance.GetEncoding(1251).GetBytes(text))).Info.Title);
    }

    [Fact]
    public void ImzML_follows_each_offset_whatever_mode_it_claims()
    {
        Assert.All([Read(ImzML()), Read(("x.zip", Zip(ImzML()))), Read(("x.tgz", Gzip(Tar(ImzML()))))], items =>
        {
            Assert.Equal(2, items.Count);
            AssertPoints(SpectrumOf(items[0]));
            Assert.Equal("X1Y7", SpectrumOf(items[0]).Info.Spot);
            AssertPoints(SpectrumOf(items[1]), [.. Mz.Select(mz => mz + 1)]);
            AssertNote(SpectrumOf(items[1]), "exponent");
        });
    }

    [Fact]
    public void ImzML_needs_its_own_whole_ibd()
    {
        AssertSays(".ibd file with its numbers is missing", Failure(ImzML()[0]));
        AssertSays("UUID", Failure(ImzML(Guid.Empty.ToString())));
        AssertSays("the .ibd has 100", Assert.IsType<ReadFailure>(Read(ImzML()[0], ("x.ibd", ImzML()[1].Bytes[..100]))[1]).Message);
    }
}
