using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using TofCloud.Formats.Dispatch;

namespace TofCloud.Formats.Tests.Readers;

public class ArchiveTests
{
    private static readonly byte[] Csv = Utf8(CleanCsv);

    [Fact]
    public void Archives_are_recognised_by_content_and_may_be_nested()
    {
        byte[] inner = Gzip(Tar(("./deep/b.csv.gz", Gzip(Csv)), ("c.zip", Zip(("d\\e.csv", Csv)))));

        List<ReadItem> items =
            Read(("lab/UPLOAD.bin", Zip(("a.csv", Csv), ("in.tgz", inner), ("__MACOSX/._a.csv", [0, 5]), ("folder/", []))));

        Assert.Equal(
            ["lab/UPLOAD.bin/a.csv", "lab/UPLOAD.bin/in.tgz/deep/b.csv.gz", "lab/UPLOAD.bin/in.tgz/c.zip/d/e.csv"],
            items.Select(item => item.Path));
        Assert.All(items, item => AssertPoints(SpectrumOf(item)));
    }

    [Fact]
    public void Bruker_pairs_are_found_in_any_order_even_when_they_outgrow_memory()
    {
        // All fids come first, and together they pass the 8 MiB that wait in memory.
        const int Samples = 300_000;
        (string Path, byte[] Bytes)[] files = [.. Enumerable.Range(1, 9)
            .SelectMany(i => FlexFiles(Acqu + $"##$TD= {Samples}\n", [.. Enumerable.Repeat(i, Samples)], $"s{i}"))];

        List<ReadItem> items = Read(("a.tar", Tar([.. files.OrderBy(file => file.Path.EndsWith("acqu", StringComparison.Ordinal))])));

        Assert.Equal(
            Enumerable.Range(1, 9).Select(i => ($"a.tar/s{i}", (double)i)),
            items.Select(item => (item.Path, SpectrumOf(item).Intensity.Span[^1])));
    }

    [Theory]
    [InlineData("../../evil.csv")]
    [InlineData("/etc/evil.csv")]
    [InlineData("C:\\evil.csv")]
    public void An_entry_that_escapes_is_refused_and_the_others_are_read(string name) => Assert.All(
        [Zip((name, Csv), ("a.csv", Csv)), Tar((name, Csv), ("a.csv", Csv))], archive =>
    {
        List<ReadItem> items = Read(("x", archive));
        AssertPoints(SpectrumOf(items[0]));
        AssertSays("outside the archive", Assert.IsType<ReadFailure>(items[1]).Message);
        Assert.DoesNotContain("..", items[1].Path, StringComparison.Ordinal);
    });

    [Fact]
    public void A_link_is_never_followed() => AssertSays("is a link", Failure(("a.tar", Written(stream =>
    {
        using TarWriter tar = new(stream);
        tar.WriteEntry(new PaxTarEntry(TarEntryType.SymbolicLink, "a.csv") { LinkName = "../b.csv" });
    }))));

    [Fact]
    public void A_name_that_is_there_twice_gives_two_spectra() =>
        Assert.Equal(
            ["a.zip/(copy 2)/s", "a.zip/s"],
            Read(("a.zip", Zip([.. FlexFiles(folder: "s"), .. FlexFiles(folder: "s")]))).OfType<ReadSpectrum>().Select(item => item.Path));

    [Fact]
    public void Names_in_a_DOS_code_page_keep_their_accents()
    {
        byte[] zip = Zip(CompressionLevel.Optimal, CodePagesEncodingProvider.Instance.GetEncoding(850), ("Zürich.csv", Csv));

        Assert.Equal("a.zip/Zürich.csv", Read(("a.zip", zip))[0].Path);
    }

    [Fact]
    public void A_changed_digit_in_a_zip_fails_its_checksum()
    {
        byte[] zip = Zip(CompressionLevel.NoCompression, null, ("a.csv", Csv));
        zip[zip.AsSpan().IndexOf("1200"u8)] = (byte)'9';

        AssertSays("checksum", Failure(("a.zip", zip)));
    }

    [Fact]
    public void A_gzip_file_that_is_cut_off_anywhere_is_never_a_shorter_spectrum()
    {
        byte[] gzip = Gzip(Utf8(AsText(FlightGrid(40), FlightGrid(40))));

        // The last two bytes are zeros of the length, after the checksum.
        Assert.All(Enumerable.Range(2, gzip.Length - 4), length => AssertSays("compressed data", Failure(("a.txt.gz", gzip[..length]))));
    }

    [Fact]
    public void Gzip_may_have_several_members_and_padding() =>
        AssertPoints(One(("a.gz", [.. Gzip(Csv[..20]), .. Gzip(Csv[20..]), .. new byte[64]])));

    [Theory]
    [InlineData(1024)]
    [InlineData(1100)]
    [InlineData(1550)]
    public void A_cut_off_tar_keeps_its_whole_files_and_reports_the_rest(int length)
    {
        List<ReadItem> items = Read(("a.tar", Tar(("a.csv", Csv), ("b.csv", Csv))[..length]));

        Assert.Equal(["a.tar/a.csv", "a.tar"], items.Select(item => item.Path));
        AssertSays("cut off", Assert.IsType<ReadFailure>(items[1]).Message);
    }

    [Fact]
    public void A_cut_off_zip_is_a_failure() => AssertSays("cut off", Failure(("a.zip", Zip(("a.csv", Csv))[..^30])));

    [Fact]
    public void An_office_document_is_no_archive_of_spectra() =>
        Assert.IsType<SkippedFile>(Assert.Single(Read(("a.docx", Zip(("[Content_Types].xml", []), ("word/a.xml", []))))));

    [Theory]
    [InlineData("zip")]
    [InlineData("tar.gz")]
    [InlineData("mzML")]
    public void A_fault_of_the_storage_passes_through(string kind)
    {
        byte[] mzml = Utf8(MzMLFile(string.Concat(Enumerable.Range(0, 400).Select(i => MzMLSpectrum(id: $"scan={i}")))));
        byte[] file = kind switch { "zip" => Zip(("a.mzML", mzml)), "tar.gz" => Gzip(Tar(("a.mzML", mzml))), _ => mzml };

        for (int reads = 0; reads < 3; reads++)
        {
            IOException fault = Assert.Throws<IOException>(
                () => SpectrumReader.Read(new FileGroup("a", []), _ => new FailingStream(file, reads), new ReadSettings()).ToList());
            Assert.Equal("network", fault.Message);
        }
    }

    private sealed class FailingStream(byte[] bytes, int goodReads) : MemoryStream(bytes)
    {
        public override int Read(byte[] buffer, int offset, int count) =>
            goodReads-- > 0 ? base.Read(buffer, offset, count) : throw new IOException("network");
    }
}
