using System.Globalization;
using System.Text;
using CsCheck;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Readers.Bruker;
using TofCloud.Formats.Sheets;
using TofCloud.Formats.Tests.Sheets;
using TofCloud.Formats.Writers;

namespace TofCloud.Formats.Tests;

public class PropertyTests
{
    private static readonly Gen<double> Counts =
        Gen.OneOf(Gen.Int[-1000, 100_000].Select(i => (double)i), Gen.Double[-1e9, 1e9], Gen.Double[0, 1e-7]);
    private static readonly Gen<string> Titles = Gen.String[Gen.Char["ab =<>&\"'é漢#"], 0, 12].Select(text => $"t{text}t");

    private static readonly Gen<Spectrum> PeakLists = Gen.Select(
        Gen.Select(Gen.Double[1, 1e5], Counts).Array[0, 60],
        Titles,
        Gen.Int[-12, 12],
        Gen.Double[1, 4000],
        (points, title, charge, value) =>
    {
        points = [.. points.DistinctBy(point => point.Item1).Order()];
        SpectrumInfo info = new()
        {
            MsLevel = 2,
            Representation = Representation.Centroid,
            Title = title,
            RetentionTimeSeconds = value / 3,
            Precursor = new Precursor(value, charge == 0 ? null : charge, charge % 2 == 0 ? null : value * 7),
        };
        return new Spectrum(points.Select(point => point.Item1).ToArray(), points.Select(point => point.Item2).ToArray(), null, info);
    });

    public static TheoryData<string> Formats => [.. Specimens().Keys];

    [Theory]
    [InlineData("mzML")]
    [InlineData("mgf")]
    public void Spectra_survive_writing_and_reading(string format) => Seeded.ForAll(PeakLists.Array[1, 4], spectra =>
    {
        byte[] file = Written(
            stream => (format == "mgf" ? SpectrumFile.WriteMgf : (Action<Stream, Spectrum[]>)SpectrumFile.WriteMzML)(stream, spectra));

        Spectrum[] read = [.. Read(("a", file)).Select(SpectrumOf)];

        Assert.Equal(spectra.Select(Facts), read.Select(Facts));
        Assert.All(spectra.Zip(read), pair => AssertPoints(pair.Second, pair.First.Mz.ToArray(), pair.First.Intensity.ToArray()));

        static object Facts(Spectrum spectrum) =>
            (spectrum.Info.Title, spectrum.Info.MsLevel, spectrum.Info.Precursor, spectrum.Info.RetentionTimeSeconds);
    }, count: 60);

    [Fact]
    public void Rounded_numbers_are_written_as_the_runtime_writes_them() => Seeded.ForAll(
        Gen.Select(Gen.Double[-1, 11], Gen.Int[0, 8], Counts), input =>
    {
        (double exponent, int decimals, double intensity) = input;
        double mz = Math.Round(Math.Pow(10, exponent), decimals);
        using var row = new StringWriter();

        TextSpectrumWriter.WriteRow(row, mz, ' ', intensity);

        Assert.Equal(string.Create(CultureInfo.InvariantCulture, $"{mz} {intensity}\n"), row.ToString());
    }, count: 2000);

    [Fact]
    public void Text_survives_writing_and_reading() => Seeded.ForAll(Gen.Select(PeakLists, Gen.Char["\t,; "]), input =>
    {
        (Spectrum spectrum, char separator) = input;
        byte[] file = Written(stream => TextSpectrumWriter.Write(stream, spectrum, separator));

        AssertPoints(
            SpectrumOf(Read(new ReadSettings { Representation = Representation.Centroid }, ("a", file))[0]),
            spectrum.Mz.ToArray(),
            spectrum.Intensity.ToArray());
    }, count: 100);

    [Fact]
    public void Bruker_flex_survives_writing_and_reading_and_its_masses_solve_the_calibration() =>
        Seeded.ForAll(
            Gen.Select(
                Gen.Int.Array[1, 70],
                Gen.Double[5000, 90000],
                Gen.Double[0.2, 4],
                Gen.Double[4e5, 6e6],
                Gen.Double[-0.05, 0.05],
                Gen.OneOfConst(0, -2e-5)),
            input =>
        {
            (int[] counts, double delay, double step, double c1, double c2, double c3) = input;
            TimeAxis clock = new(delay, step);

            Spectrum spectrum = One(
                ("s/fid", BrukerWriter.Fid(counts)),
                ("s/acqu", BrukerWriter.Acqu(counts.Length, clock, new FlexCalibration(300, c1, c2, c3))));

            Assert.Equal(counts.Select(count => (double)count), spectrum.Intensity.ToArray());
            Assert.Equal(clock, spectrum.TimeAxis);
            Assert.All(
                spectrum.Mz.ToArray().Select(Math.Sqrt),
                (x, i) => Assert.Equal(clock.NsAt(i), 300 + (Math.Sqrt(1e12 / c1) * x) + (c2 * x * x) + (c3 * x * x * x), 1e-7));
        }, count: 100);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_clock_survives_mzML(bool isCalibrated)
    {
        Spectrum spectrum = new(isCalibrated ? Mz : [], Intensity, new TimeAxis(20000.5, 0.5));

        Spectrum read = One(("a", Written(stream => SpectrumFile.WriteMzML(stream, [spectrum]))));

        AssertPoints(read, spectrum.Mz.ToArray());
        Assert.Equal(spectrum.TimeAxis, read.TimeAxis);
    }

    [Fact]
    public void Numbers_with_every_digit_are_rounded_as_the_runtime_rounds_them()
    {
        // Odd integers just above 2^53, and their halves, lie exactly between two doubles.
        Gen<string> ties =
            Gen.Long[1L << 53, (1L << 53) + 1000].SelectMany(whole => Gen.OneOfConst($"{whole}", $"{whole}.00", $"{whole / 2}.5"));
        Gen<string> others =
            Gen.Select(Gen.Long[1L << 53, long.MaxValue], Gen.Int[0, 15], (digits, point) => $"{digits}".Insert(point, "."));
        Gen.OneOf(ties, others).ForAll(
            text => Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), Numbers.Parse(Encoding.UTF8.GetBytes(text))),
            count: 200_000);
    }

    [Fact]
    public void The_fast_number_parser_agrees_with_the_runtimes() => Seeded.ForAll(
        Gen.Select(Gen.OneOf(Counts, Gen.Double[-1e30, 1e30]), Gen.OneOfConst("R", "F0", "F3", "F9", "F15", "E5")), input =>
    {
        string text = input.Item1.ToString(input.Item2, CultureInfo.InvariantCulture);

        Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), Numbers.Parse(Utf8(text)));
    }, count: 5000);

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_truncated_or_mutated_file_is_a_spectrum_or_a_named_error(string format)
    {
        (string Path, byte[] Bytes)[] files = Specimens()[format];
        Assert.All(Read(files), item => SpectrumOf(item));

        Seeded.ForAll(Gen.Select(Gen.Int[0, files.Length - 1], Gen.Int), input =>
        {
            (string Path, byte[] Bytes)[] damaged = [.. files];
            damaged[input.Item1].Bytes = Damage.Apply(files[input.Item1].Bytes, input.Item2);

            List<ReadItem> items = Read(damaged);

            Assert.NotEmpty(items);
            Assert.Distinct(items.Select(item => item.Path));
            Assert.All(
                items.OfType<ReadFailure>(),
                failure => Assert.False(failure.Message.Contains(ReadFaults.Unexpected, StringComparison.Ordinal), failure.Message));
        }, count: Damage.Cases);
    }

    [Fact]
    public void A_damaged_sheet_or_calibrants_file_is_read_or_a_named_error()
    {
        byte[] sheet = Utf8("path,lab,sample,mz\n\"a b.txt\",x,\"s,1\",1200.5\nc/d,y,007,2400.5\n");
        byte[][] tables = [sheet, Utf8("name;mz\nInsulin;5734,52\nACTH 18-39;2466,68\n"), SheetTests.Workbook];

        Seeded.ForAll(Gen.Select(Gen.OneOfConst(tables), Gen.Int), input =>
        {
            byte[] bytes = Damage.Apply(input.Item1, input.Item2);
            Exception[] faults =
            [
                Record.Exception(() => SampleSheet.Read("f", new MemoryStream(bytes)).Match("x/c/d")),
                Record.Exception(() => CalibrantsFile.Read("f", new MemoryStream(bytes))),
            ];

            Assert.All(
                faults.OfType<Exception>(),
                fault => Assert.True(fault is InvalidDataException { Message: ['f', ':', ..] }, fault.ToString()));
        }, count: Damage.Cases);
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void Results_are_the_same_in_any_locale_and_folder(string locale)
    {
        using TempFolder folder = new();
        foreach ((string format, (string Path, byte[] Bytes)[] files) in Specimens())
        {
            Array.ForEach(files, file => folder.Write($"Hôpital İzmir (2)/{format}/{file.Path.ToUpperInvariant()}", file.Bytes));
        }

        folder.Write("Hôpital İzmir (2)/TIME.CSV", "TIME (S),INTENSITY\n1.5,2\n3,4\n");
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            List<string> expected = Outcome();
            CultureInfo.CurrentCulture = new CultureInfo(locale);

            Assert.Equal("0,5", 0.5.ToString(CultureInfo.CurrentCulture));
            Assert.Equal(expected, Outcome());
            Assert.Equal(Specimens().Values.Sum(files => Read(files).Count) + 1, expected.Count);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }

        List<string> Outcome() => [.. SpectrumFile.Read(folder.Root).Select(item => item is ReadSpectrum { Spectrum: var spectrum }
            ? string.Join(' ', [item.Path, spectrum.Info.RepresentationReason, .. spectrum.Info.Notes, Convert.ToHexString(Written(stream =>
            {
                SpectrumFile.WriteMzML(stream, [spectrum]);
                SpectrumFile.WriteMgf(stream, spectrum.Mz.IsEmpty ? [] : [spectrum]);
            }))])
            : Assert.IsType<ReadFailure>(item).Message)];
    }

    private static Dictionary<string, (string Path, byte[] Bytes)[]> Specimens()
    {
        double[] grid = [.. FlightGrid(90).Where((_, i) => i % 30 < 26)];
        (string, byte[])[] mixed = [.. FlexFiles(), ("a.csv", Utf8(CleanCsv)), .. ImzML()];
        string packed = BinaryArray(Zlib(Convert.FromHexString("408f400000000000a0860100400d030054f1d21d80")), MzArray, "MS:1002746")
            + BinaryArray(Convert.FromHexString("87167158e371"), IntensityArray, "MS:1002313");
        string calibration = "##$NTBCal= <V1.0CTOF2CalibrationConstants 1 2 612.7 2235683.8 -0.01 -2e-005 0 2>\n##$HPClUse= "
            + "yes\n##$HPClOrd= 1\n##$HPClBLo= 932\n##$HPClBHi= 999\n"
            + "##$HPCStr= <V1.0VectorDouble 2 0.01 1e-005>\n##$AQ_DATE= <2010-05-19T12:09:50.781+02:00>\n";
        return new()
        {
            ["flex"] = FlexFiles(),
            ["flex cubic"] = FlexFiles(Acqu + calibration),
            ["text"] = [("a.txt", Utf8("title\n\"Mass\";\"Intensity\"\n" + CleanCsv.Replace(',', ';').Replace('.', ',')))],
            ["text with gaps"] = [("a.txt", Utf8(AsText(grid, grid.Select((_, i) => 1.0 + (i % 3)), "F3")))],
            ["text on one line"] = [("a.txt", Utf8(CleanCsv.Replace('\n', ' ')))],
            ["flight times"] = [("a.txt", Utf8("time (us)\tintensity\n20.0\t5\n20.004\t6\n20.008\t1\n20.016\t1\n20.020\t7\n"))],
            ["mzML"] = [("a.mzML", Utf8(MzMLFile(MzMLSpectrum() + MzMLSpectrum(packed, Cv("MS:1000511=2"), "scan=2"))))],
            ["mzXML"] = [("a.mzXML", Utf8(
                MzXmlFile(MzXmlScan(1, "retentionTime='PT1M2S'", nested: MzXmlScan(2, inside: "<precursorMz>445.3</precursorMz>")))))],
            ["MGF"] = [("a.mgf", Utf8(MgfBlock + MgfBlock))],
            ["imzML"] = ImzML(),
            ["Ciphergen"] = [("a.xml", Utf8(CiphergenFile(more: "<tofDataTimeZero>1e-5</tofDataTimeZero>")))],
            ["zip"] = [("a.zip", Zip(mixed))],
            ["tar"] = [("a.tar", Tar(mixed))],
            ["tar.gz"] = [("a.tar.gz", Gzip(Tar(mixed)))],
            ["gz"] = [("a.mzML.gz", Gzip(Utf8(MzMLFile(MzMLSpectrum()))))],
        };
    }
}
