using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using CsCheck;
using TofCloud.Core.Spectra;
using TofCloud.Formats;
using TofCloud.Formats.Dispatch;
using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Processing;

namespace TofCloud.Pipeline.Tests.Cataloguing;

public class CutFileTests
{
    private static readonly FlexSample Sample = new(5);
    private static readonly double[] Mz = FlexSample.Mz[..1200], Counts = Sample.Trace()[..1200];
    private static readonly Dictionary<string, (string Name, byte[] Bytes)[]> Specimens = MakeSpecimens();

    public static TheoryData<string> Formats => [.. Specimens.Keys];

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_file_that_lost_a_twentieth_of_its_points_is_never_ok_beside_whole_companions(string format)
    {
        (string Name, byte[] Bytes)[] files = Specimens[format];
        ReadItem[] companions = [.. Read("lab/a", files), .. Read("lab/b", files)];
        int[] whole = PointsIfOk(companions, Read("lab/c", files));
        Assert.NotEmpty(whole);

        Seeded.ForAll(Gen.Select(Gen.Int[0, files.Length - 1], Gen.Double.Unit, Gen.Bool), cut =>
        {
            (int file, double share, bool isAtLineEnd) = cut;
            (string Name, byte[] Bytes)[] damaged = [.. files];
            byte[] kept = files[file].Bytes[..(int)(share * files[file].Bytes.Length)];

            // A peak list that is cut exactly at a line end is a valid list of fewer peaks.
            int lineEnd = Array.LastIndexOf(kept, (byte)'\n') + 1;
            damaged[file].Bytes = format == "peak list" ? (lineEnd == kept.Length ? files[file].Bytes[..(lineEnd + 1)] : kept)
                : isAtLineEnd ? kept[..lineEnd]
                : kept;

            Assert.All(PointsIfOk(companions, Read("lab/c", damaged)), points => Assert.InRange(points, 0.95 * whole[0], whole[0]));
        }, count: 60);
    }

    [Theory]
    [InlineData(3, 3, 0)]
    [InlineData(1, 1, 0)]
    [InlineData(2, 1, 1)]
    [InlineData(9, 2, 2)]
    public void Files_that_share_a_shorter_range_are_a_method_of_their_own_unless_they_are_few(int longer, int shorter, int flagged)
    {
        (string, TextExtent)[] spectra =
            [.. Enumerable.Range(0, longer + shorter)
                .Select(i => ($"{i}.txt", new TextExtent(2000 + i, i < longer ? 20_000 : 12_000, true, false)))];

        Assert.Equal(flagged, CutOffText.Find(spectra).Count(evidence => evidence is not null));
    }

    [Fact]
    public void A_fid_whose_end_is_zeros_ends_where_its_data_end()
    {
        byte[] fid = FlexSample.Fid([.. Counts, .. new double[FlexSample.Points - Counts.Length]]);

        Spectrum spectrum = Assert.IsType<ReadSpectrum>(Assert.Single(Read("s", [("fid", fid), ("acqu", Utf8(FlexSample.Acqu()))])))
            .Spectrum;

        Assert.Equal((Counts.Length, true), (spectrum.Length, spectrum.Info.IsTruncated));
    }

    /// <summary>The length of each spectrum of the cut file that would have the status "ok".</summary>
    private static int[] PointsIfOk(ReadItem[] companions, ReadItem[] cut)
    {
        ReadSpectrum[] spectra = [.. cut.OfType<ReadSpectrum>(), .. companions.OfType<ReadSpectrum>()];
        var naming = new DatasetNaming([.. spectra.Select(read => (read.Path, SourceItem.Of(read.Path, read.Spectrum.Info)))], sheet: null);
        Assert.All(naming.Spectra.TakeLast(companions.Length), companion => Assert.Null(companion.CutOff));
        return
        [
            .. from pair in cut.OfType<ReadSpectrum>().Zip(naming.Spectra)
               where pair.Second.CutOff is null && pair.First.Spectrum is { Info.IsTruncated: false, Length: > 0 }
               select pair.First.Spectrum.Length,
        ];
    }

    private static ReadItem[] Read(string folder, (string Name, byte[] Bytes)[] files)
    {
        Dictionary<string, byte[]> byPath = files.ToDictionary(file => $"{folder}/{file.Name}", file => file.Bytes);
        return [.. FileGroup.Of(byPath.Keys).SelectMany(
            group => SpectrumReader.Read(group, path => new MemoryStream(byPath[path]), new()))];
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static byte[] Written(Action<Stream> write)
    {
        using var stream = new MemoryStream();
        write(stream);
        return stream.ToArray();
    }

    private static Dictionary<string, (string, byte[])[]> MakeSpecimens()
    {
        static byte[] Rows(string header, Func<int, FormattableString> row, int spectra = 1) =>
            Utf8(header + FlexSample.Lines(Enumerable.Range(0, spectra * Mz.Length).Select(row)));
        static string Across(IEnumerable<double> values) =>
            string.Join(',', values.Select(value => FormattableString.Invariant($"{value:0.###}")));
        byte[] text = Utf8(FlexSample.Text(Mz, Counts));
        byte[] pairs = [.. Mz.Zip(Counts).SelectMany(point => new[] { point.First, point.Second })
            .SelectMany(v => BitConverter.GetBytes(v).Reverse())];
        string mzXml = $"<mzXML><msRun><scan num='1' peaksCount='1200'><peaks precision='64'>{Convert.ToBase64String(pairs)}</peaks>"
            + $"</scan></msRun></mzXML>";
        string ciphergen = "<spectrum><digitizerRate>2.5e8</digitizerRate><tofDataNumSamples>1200</tofDataNumSamples>"
            + $"<tofDataSamples>{Across(Counts)}</tofDataSamples></spectrum>";
        static string External(string kind, int offset) => "<binaryDataArray><cvParam accession='MS:1000523'/>"
            + $"<cvParam accession='{kind}'/><cvParam accession='IMS:1000102' value='{offset}'/>"
            + "<cvParam accession='IMS:1000103' value='1200'/></binaryDataArray>";
        string imzML = $"<mzML><run><spectrumList><spectrum>{External("MS:1000514", 0)}{External("MS:1000515", 9600)}</spectrum>"
            + $"</spectrumList></run></mzML>";
        string peaks = FlexSample.Lines(Sample.PeakMz.Select(FormattableString (mz) => $"<pk><mass>{mz}</mass><absi>9</absi></pk>"));
        return new()
        {
            ["flex"] = [("fid", FlexSample.Fid(Sample.Trace())), ("acqu", Utf8(FlexSample.Acqu()))],
            ["flex peak list"] = [("pdata/1/peaklist.xml", Utf8($"<pklist>{peaks}</pklist>"))],
            ["text"] = [("a.txt", text)],
            ["falling text"] = [("a.txt", Utf8(FlexSample.Text(Mz.Reverse(), Counts.Reverse())))],
            ["text on one line"] = [("a.txt", Utf8(FlexSample.Text(Mz, Counts).Replace('\n', ' ') + "\n"))],
            ["flight times"] = [("a.txt", Rows("time (ns),counts\n", i => $"{20_000 + (4 * i)},{Counts[i]}"))],
            ["peak list"] = [("a.txt", Utf8(FlexSample.Text(Sample.PeakMz, Sample.Heights)))],
            ["long table"] =
                [("a.csv", Rows("sample,mz,intensity\n", i => $"S{i / 1200},{Mz[i % 1200]:F3},{Counts[i % 1200]}", spectra: 2))],
            ["wide table"] = [("a.csv", Rows("mz,S1,S2\n", i => $"{Mz[i]:F3},{Counts[i]},{Counts[i] + 1}"))],
            ["table across"] = [("a.csv", Utf8($"sample,{Across(Mz)}\nS1,{Across(Counts)}\nS2,{Across(Counts)}\n"))],
            ["mzML"] =
                [("a.mzML", Written(stream => SpectrumFile.WriteMzML(stream, [new Spectrum(Mz, Counts), new Spectrum(Mz, Counts)])))],
            ["MGF"] = [("a.mgf", Written(stream => SpectrumFile.WriteMgf(stream, [new Spectrum(Mz, Counts), new Spectrum(Mz, Counts)])))],
            ["mzXML"] = [("a.mzXML", Utf8(mzXml))],
            ["imzML"] = [("a.imzML", Utf8(imzML)), ("a.ibd", [.. Mz.Concat(Counts).SelectMany(BitConverter.GetBytes)])],
            ["Ciphergen"] = [("a.xml", Utf8(ciphergen))],
            ["gzip"] = [("a.txt.gz", Written(stream =>
            {
                using var gzip = new GZipStream(stream, CompressionLevel.Fastest);
                gzip.Write(text);
            }))],
            ["zip"] = [("a.zip", Written(stream =>
            {
                using var zip = new ZipArchive(stream, ZipArchiveMode.Create);
                using Stream entry = zip.CreateEntry("a.txt").Open();
                entry.Write(text);
            }))],
            ["tar"] = [("a.tar", Written(stream =>
            {
                using var tar = new TarWriter(stream);
                tar.WriteEntry(new GnuTarEntry(TarEntryType.RegularFile, "a.txt") { DataStream = new MemoryStream(text) });
            }))],
        };
    }
}
