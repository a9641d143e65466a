using CsCheck;
using TofCloud.Functions.Queries;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;

namespace TofCloud.Cloud.Tests.Storage;

public sealed class KeyTests
{
    private static readonly Gen<string> Awkward = Gen.String[Gen.Char["ab~!:;=/\\#?' \n2F3Aé漢"], 0, 5];

    [Fact]
    public void Different_names_never_share_a_key() => Gen.Select(Awkward, Awkward).Array[200].ForAll(
        pairs => pairs.Distinct().Count() == pairs.Select(pair => TableKey.Of(pair.Item1, pair.Item2)).Distinct().Count());

    [Fact]
    public void Any_text_makes_a_key_and_a_property_that_tables_accept() => Gen.String[Gen.Char['\0', '\uD7FF'], 0, 600].ForAll(
        text =>
        {
            Assert.Matches(@"^[A-Za-z0-9._~!=:-]{1,500}\z", TableKey.Of(text, text));
            Assert.NotEqual(TableKey.Of(text + "a"), TableKey.Of(text + "b"));
            Assert.Matches(@"^[A-Za-z_][A-Za-z0-9_]{0,254}\z", ResultTables.PropertyOf(text));
        });

    [Fact]
    public void Keys_of_mz_sort_as_the_numbers_do() => Gen.Select(Gen.Double[0, 2e6], Gen.Double[0, 2e6]).ForAll(
        (first, second) => string.CompareOrdinal(
            ResultTables.MzKey(Math.Min(first, second)), ResultTables.MzKey(Math.Max(first, second))) <= 0);

    [Theory]
    [InlineData("loose.txt")]
    [InlineData("lab/loose.txt")]
    [InlineData("lab/trial/")]
    [InlineData("lab/trial/folder/")]
    [InlineData("lab//file.txt")]
    [InlineData("lab/trial./file.txt")]
    public void A_blob_outside_any_dataset_is_no_upload(string blob) => Assert.Null(UploadName.Parse(blob));

    [Fact]
    public void A_blob_reads_as_its_bytes_wherever_a_reader_seeks()
    {
        byte[] blob = new byte[9_000_000];
        new Random(1).NextBytes(blob);
        Gen.Select(Gen.Int[0, blob.Length], Gen.Int[0, 5_000_000]).ForAll(
            (start, count) =>
            {
                using var stream = new BlobReadStream(range => (blob.AsMemory((int)range.Offset, (int)range.Length), blob.Length));
                stream.Seek(start - blob.Length, SeekOrigin.End);
                byte[] buffer = new byte[count];
                int read = stream.ReadAtLeast(buffer, count, throwOnEndOfStream: false);
                return buffer.AsSpan(0, read).SequenceEqual(blob.AsSpan(start, Math.Min(count, blob.Length - start)));
            },
            count: 30);
    }
}
