using CsCheck;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Processing;

namespace TofCloud.Pipeline.Tests.Cataloguing;

public class NamingTests
{
    [Theory]
    [InlineData("lab/deep/s 1.txt", "s 1")]
    [InlineData("lab/s1.csv.gz", "s1")]
    [InlineData("lab/patient #4.txt", "patient #4")]
    [InlineData("lab/run.mzML#scan=3", "run#scan=3")]
    [InlineData("lab/run.mzML#file=a/b.fid", "run#file=a/b.fid")]
    public void A_sample_is_named_after_its_file(string path, string sample) => Assert.Equal(sample, SpectrumNames.SampleOf(path));

    [Fact]
    public void Paths_are_ordered_as_people_count()
    {
        string[] ordered = ["a/s", "a/s#2", "a/s#10", "a/s1", "a/s01", "a/s2/x9", "a/s2/x10", "a/s10", "b"];

        Assert.Equal(ordered, ordered.Reverse().Order(Comparer<string>.Create(PathOrder.Compare)));
    }

    [Fact]
    public void The_order_of_paths_is_total() => Gen.String[Gen.Char["a/019"], 0, 5].Array[3].ForAll(
        paths =>
        {
            int ab = Math.Sign(PathOrder.Compare(paths[0], paths[1]));
            Assert.Equal(-ab, Math.Sign(PathOrder.Compare(paths[1], paths[0])));
            Assert.Equal(paths[0] == paths[1], ab == 0);
            Assert.True(ab != Math.Sign(PathOrder.Compare(paths[1], paths[2])) || ab == Math.Sign(PathOrder.Compare(paths[0], paths[2])));
        },
        count: 20000);

    [Fact]
    public void The_sample_for_alignment_holds_all_of_a_small_laboratory_and_spans_a_large_one()
    {
        static CatalogEntry Entry(string lab, int i) =>
            new($"{lab}/{i}", lab, "", "", new SourceItem("", null, Index: i, Fingerprint: 1), 0, 0, null, []);
        CatalogEntry[] entries =
            [.. Enumerable.Range(0, 5000).Select(i => Entry("large", i)), .. Enumerable.Range(0, 7).Select(i => Entry("small", i))];

        CatalogEntry[] sample = FitSample.Draw(entries, 100);

        Assert.Equal(100, sample.Length);
        Assert.Equal(7, sample.Count(entry => entry.Lab == "small"));
        IEnumerable<CatalogEntry> ofLarge = sample.Where(entry => entry.Lab == "large");
        Assert.Equal(Enumerable.Range(0, 10), ofLarge.Select(entry => entry.Item.Index / 500).Distinct());
    }
}
