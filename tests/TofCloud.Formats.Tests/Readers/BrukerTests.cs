using System.Buffers.Binary;
using System.Text;

namespace TofCloud.Formats.Tests.Readers;

public class BrukerTests
{
    private const string Cubic = "612.79023136741034 2235683.8041364038 -0.012983605858889708 -2.7924676358365398e-005 0";
    private const string CubicWithOffset =
        "3884.868239229128 1164156.9998801197 6.1682474689786355 -0.063083671657452864 -34.362308485323794";

    [Fact]
    public void The_quadratic_calibration_gives_the_published_masses()
    {
        Spectrum spectrum = One(FlexFiles(With("TD", "22431"), new int[22431]));

        Assert.Equal(999.938791, spectrum.Mz.Span[0], 1e-6);
        Assert.Equal(3857.523162, spectrum.Mz.Span[10000], 1e-6);
        Assert.Equal(10001.925109, spectrum.Mz.Span[22430], 1e-6);
        Assert.Equal(new TimeAxis(21021, 2), spectrum.TimeAxis);
        Assert.All(spectrum.Intensity.ToArray(), count => Assert.Equal(0, count));
    }

    [Theory]
    [InlineData(Cubic, "30524.8", 2004.146801)]
    [InlineData(Cubic, "60000", 7917.455047)]
    [InlineData(Cubic, "95000", 20061.257905)]
    [InlineData(CubicWithOffset, "20000", 289.333159)]
    [InlineData(CubicWithOffset, "50000", 1873.474379)]
    public void The_first_cubic_block_replaces_the_quadratic_calibration(string constants, string delay, double mz)
    {
        string blocks = $"endCHPCData V1.0CTOF2CalibrationConstants 1 2\r\n{constants} 2 V1.0CTOF2CalibrationConstants 0 0 0 0 0 0 0 -1";

        Assert.Equal(mz, One(FlexFiles(With("DELAY", delay) + $"##$NTBCal= <{blocks} >\r\n##$NTBCalr= <>\r\n")).Mz.Span[0], 1e-6);
    }

    [Fact]
    public void A_cubic_axis_stops_where_its_slope_reaches_zero()
    {
        string acqu = With("DW", "20000") + $"##$NTBCal= <V1.0CTOF2CalibrationConstants 1 2 {CubicWithOffset} 2>\r\n";

        Spectrum spectrum = One(FlexFiles(acqu.Replace("TD= 5", "TD= 9", StringComparison.Ordinal), new int[9]));

        Assert.InRange(spectrum.Length, 4, 5);
        AssertNote(spectrum, "beyond the range of the calibration");
    }

    [Fact]
    public void HPC_applies_only_within_its_bounds_and_keeps_the_axis_rising()
    {
        const string Hpc = "##$HPClOrd= 1\r\n##$HPClBLo= 1003\r\n##$HPClBHi= 1100\r\n##$HPCStr= <V1.0CHPCData Order 1 vCoeff "
            + "V1.0VectorDouble 2 0.4 1e-004 c2 9>\r\n";
        double[] plain = One(FlexFiles(With("TD", "40") + Hpc + "##$HPClUse= no\r\n", new int[40])).Mz.ToArray();

        double[] corrected = One(FlexFiles(With("TD", "40") + Hpc + "##$HPClUse= yes\r\n", new int[40])).Mz.ToArray();

        Assert.Equal(40, corrected.Length);
        Assert.Equal(plain[0], corrected[0]);
        Assert.Equal(plain[39] - 0.4 - (1e-4 * plain[39]), corrected[39], 1e-9);
    }

    [Fact]
    public void The_HPC_flag_alone_changes_nothing() =>
        Assert.Equal(999.938791, One(FlexFiles(Acqu + "##$HPClUse= yes\r\n##$HPClOrd= 0\r\n")).Mz.Span[0], 1e-6);

    [Theory]
    [InlineData("DW", "2,0")]
    [InlineData("ML2", "274,099200641536")]
    [InlineData("ML3", "-129.879810255285e-005")]
    [InlineData("ML3", "-129879.810255285E-008")]
    public void Numbers_are_read_as_instruments_write_them(string key, string value) =>
        Assert.Equal(One(FlexFiles()).Mz.Span[4], One(FlexFiles(With(key, value))).Mz.Span[4], 1e-9);

    [Fact]
    public void ML3_may_be_zero() =>
        Assert.Equal(Math.Pow(21021 - 274.099200641536, 2) * 2322804.10760584e-12, One(FlexFiles(With("ML3", "0"))).Mz.Span[0], 1e-9);

    [Fact]
    public void Big_endian_and_negative_counts_keep_their_values()
    {
        int[] counts = [-7, 0, 70000, int.MaxValue, -1];

        Assert.Equal(
            [-7, 0, 70000, int.MaxValue, -1],
            One(FlexFiles(With("BYTORDA", "1"), [.. counts.Select(BinaryPrimitives.ReverseEndianness)])).Intensity.ToArray());
    }

    [Theory]
    [InlineData(3, 3, "only 3 of the 5")]
    [InlineData(8, 5, "holds 8 samples")]
    public void A_fid_of_another_length_than_TD_is_read_with_a_note(int stored, int read, string note)
    {
        Spectrum spectrum = One(FlexFiles(counts: [.. Enumerable.Range(1, stored)]));

        Assert.Equal(Enumerable.Range(1, read).Select(i => (double)i), spectrum.Intensity.ToArray());
        AssertNote(spectrum, note);
    }

    [Theory]
    [InlineData("##$SPType= 2", "LIFT")]
    [InlineData("##$TLift= 12,5", "LIFT")]
    [InlineData("##$Lift1= 19\r\n##$Lift2= 3", "LIFT")]
    [InlineData("##$SPType= 1", "PSD")]
    [InlineData("##$SPType= 3", "PSD")]
    [InlineData("##$NTBCal= <V1.0CTOF9CalibrationConstants 1 2 3>", "V1.0CTOF9CalibrationConstants")]
    [InlineData("##$DW= fast", "'fast'")]
    [InlineData("##$DW= 0", "DW")]
    [InlineData("##$ML2= ", "lacks ML2")]
    [InlineData("##$ML2= 99999", "no rising, positive masses")]
    public void What_has_no_known_mass_axis_is_refused_by_name(string records, string cause) =>
        AssertSays(cause, Failure(FlexFiles(Acqu + records + "\r\n")));

    [Fact]
    public void A_missing_half_is_a_failure_at_the_folder()
    {
        AssertSays("s/0_A1/1/1SLin: There is a fid but no acqu", Failure(FlexFiles()[0]));
        AssertSays("s/0_A1/1/1SLin: There is acqu but no fid", Failure(FlexFiles()[1]));
        AssertSays("The fid is empty", Failure(FlexFiles(counts: [])));
    }

    [Fact]
    public void A_parameter_file_that_is_cut_off_in_a_number_is_refused() =>
        AssertSays("cut off in ML2", Failure(FlexFiles()[0], ("s/0_A1/1/1SLin/acqu", Utf8(Acqu + "##$ML2= 27"))));

    [Fact]
    public void Without_a_calibration_there_are_flight_times_and_no_masses()
    {
        Spectrum spectrum = One(FlexFiles(With("ML1", "0")));

        Assert.True(spectrum.Mz.IsEmpty);
        Assert.Equal(new TimeAxis(21021, 2), spectrum.TimeAxis);
    }

    [Fact]
    public void Samples_before_time_zero_become_the_lead_in()
    {
        Spectrum spectrum = One(FlexFiles(With("DELAY", "272")));

        Assert.Equal([1, 2], spectrum.LeadIn.ToArray());
        Assert.Equal([3, 4, 5], spectrum.Intensity.ToArray());
        Assert.Equal(276, spectrum.TimeAxis.Value.FirstNs);
    }

    [Theory]
    [InlineData("lab/serum 7/0_A1/1/1SLin", "serum 7")]
    [InlineData("lab/serum 7/0_R00X012Y034/2/1SRef", "serum 7")]
    [InlineData("lab/serum 7/0_L20_1SLin", "serum 7")]
    [InlineData("lab/serum 7", "serum 7")]
    [InlineData("0_A1/1/1SLin", null)]
    public void Every_folder_layout_gives_its_path_and_sample(string folder, string? sample)
    {
        ReadItem item = Assert.Single(Read(FlexFiles(folder: folder)));

        Assert.Equal((folder, sample), (item.Path, SpectrumOf(item).Info.Sample));
    }

    [Fact]
    public void The_same_sample_name_and_the_same_spectrum_twice_are_two_spectra() => Assert.Equal(
        ["Run1/m/0_A1/1/1SLin", "Run2/m/0_A1/1/1SLin"],
        Read([.. FlexFiles(folder: "Run2/m/0_A1/1/1SLin"), .. FlexFiles(folder: "Run1/m/0_A1/1/1SLin")]).OfType<ReadSpectrum>()
            .Select(item => item.Path));

    [Fact]
    public void Acqus_serves_alone_or_when_acqu_is_empty_and_side_files_pass_quietly()
    {
        byte[] fid = Bytes(1, 2, 3, 4, 5);
        (string, byte[])[] side = [("s/sptype", Utf8("tof")), ("s/pdata/1/1r", fid), ("s/pdata/1/peaklist.xml", Utf8("<pklist/>")),
            ("s/._fid", fid), ("sample.xml", Utf8("<table><cont Pos_on_Scout='A:1'/></table>"))];

        Assert.Equal(5, One([("s/FID", fid), ("s/ACQUS", Utf8(Acqu)), .. side]).Length);
        AssertNote(One(("s/fid.gz", Gzip(fid)), ("s/acqu", []), ("s/acqus", Utf8(Acqu))), "acqus was used");
    }

    [Fact]
    public void Descriptive_keys_are_read_as_Latin_1_text()
    {
        const string Keys = "##.IONIZATION MODE=  LD-\r\n##$HPCal= (0..1) \r\n0 0\r\n$$ note\r\n##$CMT1= <4\u00B0C\u0001=cold>"
            + "\r\n##$INSTRUM= <FLEX>\r\n##$InstrID= <25001.00180>\r\n"
            + "##$SPOTNO= <>\r\n##$PATCHNO= <E1>\r\n##$NoSHOTS= 240\r\n##$AQ_DATE= <2010-05-19T12:09:50.781+02:00>\r\n";

        SpectrumInfo info = One(FlexFiles(Acqu + Keys)).Info;

        Assert.Equal(
            ("4\u00B0C =cold", "FLEX 25001.00180", "E1", 240, true),
            (info.Title, info.Instrument, info.Spot, info.Shots, info.IsNegativeMode));
        Assert.Equal(new DateTimeOffset(2010, 5, 19, 12, 9, 50, 781, TimeSpan.FromHours(2)), info.AcquiredAt);
    }

    [Fact]
    public void A_parameter_file_saved_as_UTF_16_is_read() =>
        Assert.Equal(999.938791, One(FlexFiles()[0], ("s/0_A1/1/1SLin/acqu", Encoding.Unicode.GetBytes("\uFEFF" + Acqu))).Mz.Span[0], 1e-6);

    // A later record replaces an earlier one.
    private static string With(string key, string value) => $"{Acqu}##${key}= {value}\r\n";
}
