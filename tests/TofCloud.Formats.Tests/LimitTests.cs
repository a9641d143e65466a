using System.Buffers.Binary;
using System.IO.Compression;

namespace TofCloud.Formats.Tests;

public class LimitTests
{
    private static readonly byte[] ZeroBlock = Gzip(new byte[32 * ReadLimits.MiB]);

    [Fact]
    public void Too_many_points_are_refused_in_every_format()
    {
        const string Limit = "limit of 8,000,000 points";
        byte[] zeros = new byte[(ReadLimits.Points + 1) * sizeof(int)];
        byte[] rows = Gzip(Utf8(string.Concat(Enumerable.Repeat("1 1\n", 100_000))));

        AssertSays(Limit, Failure(("s/fid", zeros), ("s/acqu", Utf8(Acqu))));
        AssertSays(Limit, Failure("a.mzML", MzMLFile(MzMLSpectrum(BinaryArray(Zlib(zeros), MzArray, "MS:1000521", "MS:1000574")))));
        AssertSays(Limit, Failure(("a.txt.gz", [.. Enumerable.Repeat(rows, 81).SelectMany(member => member)])));
    }

    [Fact]
    public void An_endless_line_is_refused() =>
        AssertSays(
            "Line 3 is longer than the limit",
            Failure(("a.txt.gz", [.. Gzip(Utf8("1 2\n3 4\n" + new string(' ', 70_000))), .. ZeroBlock, .. ZeroBlock])));

    [Theory]
    [InlineData("1 2\n3 4\n", "\n")]
    [InlineData("BEGIN IONS\n", "#\n")]
    [InlineData("<mzML>", "<a/>")]
    public void Endless_lines_without_a_point_are_refused(string start, string line) => AssertSays(
        "no plain point", Failure(("a", Utf8(start + new System.Text.StringBuilder().Insert(0, line, ReadLimits.IdleLines + 10)))));

    [Fact]
    public void A_bomb_is_refused_when_it_passes_the_inflated_size()
    {
        byte[] header = Tar(("a.txt", []))[..512];
        Utf8("77777777777").CopyTo(header, 124);
        Utf8("        ").CopyTo(header, 148);
        Utf8(Convert.ToString(header.Sum(b => b), 8).PadLeft(6, '0') + "\0").CopyTo(header, 148);

        AssertSays(
            "inflates to more than the limit",
            Failure(("a.tar.gz", [.. Gzip(header), .. Enumerable.Repeat(ZeroBlock, 30).SelectMany(member => member)])));
    }

    [Fact]
    public void A_bomb_in_a_zip_is_refused_unread_and_its_neighbour_is_read()
    {
        byte[] zip = Zip(("a.csv", Utf8(CleanCsv)), ("bomb.txt", new byte[1000]));
        BinaryPrimitives.WriteUInt32LittleEndian(zip.AsSpan(zip.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24), 4_000_000_000);

        List<ReadItem> items = Read(("a.zip", zip));

        AssertPoints(SpectrumOf(items[0]));
        AssertSays("inflates to more than the limit", Assert.IsType<ReadFailure>(items[1]).Message);
    }

    [Fact]
    public void Too_many_entries_are_refused()
    {
        byte[] thousand = Gzip(Tar([.. Enumerable.Range(0, 1000).Select(_ => (".DS_Store", Array.Empty<byte>()))])[..^1024]);
        byte[] zip = Zip(CompressionLevel.NoCompression, null, [.. Enumerable.Range(0, 65_536).Select(i => ($"{i}", Array.Empty<byte>()))]);
        BinaryPrimitives.WriteInt64LittleEndian(
            zip.AsSpan(zip.AsSpan().LastIndexOf("PK\u0006\u0006"u8) + 32), ReadLimits.ArchiveEntries + 1);

        AssertSays("limit of 500,000 entries", Failure(("a.zip", zip)));
        AssertSays("limit of 500,000 entries", Failure(("a.tar.gz", [.. Enumerable.Repeat(thousand, 501).SelectMany(member => member)])));
    }

    [Fact]
    public void Deep_nesting_is_refused()
    {
        byte[] Nested(int depth) => Enumerable.Range(0, depth)
            .Aggregate(Utf8(CleanCsv), (inner, level) => level % 2 == 0 ? Zip(("a", inner)) : Gzip(inner));

        AssertPoints(One(("a", Nested(ReadLimits.ArchiveDepth))));
        AssertSays("nested deeper", Failure(("a", Nested(ReadLimits.ArchiveDepth + 1))));
    }

    [Fact]
    public void XML_may_have_no_DTD_and_no_endless_tag_or_nesting()
    {
        using TempFolder folder = new();
        string entity = $"<!DOCTYPE mzML [<!ENTITY x SYSTEM '{new Uri(folder.Write("other.txt", "private"))}'>]>";

        AssertSays("DOCTYPE", Failure("a.mzML", entity + "<mzML>&x;</mzML>"));
        AssertSays("longer than the limit", Failure("a.mzML", $"<mzML id='{new string('a', ReadLimits.XmlNodeBytes + 100_000)}'/>"));
        AssertSays("nested deeper", Failure("a.mzML", "<mzML>" + string.Concat(Enumerable.Repeat("<a>", 100))));
    }

    [Theory]
    [InlineData("mzML")]
    [InlineData("mzXML")]
    [InlineData("mgf")]
    public void Spectra_are_handed_out_before_the_rest_of_the_file_is_read(string format)
    {
        IEnumerable<int> scans = Enumerable.Range(0, 10_000);
        using MemoryStream file = new(Utf8(format switch
        {
            "mzML" => MzMLFile(string.Concat(scans.Select(i => MzMLSpectrum(id: $"scan={i}")))),
            "mzXML" => MzXmlFile(string.Concat(scans.Select(i => MzXmlScan(i)))),
            _ => string.Concat(scans.Select(_ => MgfBlock)),
        }));

        Assert.IsType<ReadSpectrum>(SpectrumFile.Read(file, "a").First());
        Assert.InRange(file.Position, 1, 200_000);
    }
}
