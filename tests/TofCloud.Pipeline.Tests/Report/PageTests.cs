using System.Net;
using System.Text.Json;
using CsCheck;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;

namespace TofCloud.Pipeline.Tests.Report;

public sealed class PageTests
{
    private static readonly Gen<string> Names =
        Gen.OneOfConst("<", ">", "&", "\"", "'", "</script>", "<!--", "&lt;", "\u2028", "é", "🧪", "a", " ")
            .Array[0, 12].Select(string.Concat);

    [Fact]
    public void Text_in_markup_stays_text() => Names.ForAll(
        name =>
        {
            string cell = Html.Of($"{Html.Of($"{name}")}").ToString();
            Assert.DoesNotMatch("[<>\"']", cell);
            Assert.Equal(name, WebUtility.HtmlDecode(cell));
        });

    [Fact]
    public void Text_in_chart_data_cannot_end_its_element() => Names.ForAll(
        name =>
        {
            string block = ChartData.Block(json => json.WriteString("name", name)).ToString();
            string data = block[(block.IndexOf('>') + 1)..^"</script>".Length];
            Assert.DoesNotContain('<', data);
            Assert.Equal(name, JsonElement.Parse(data).GetProperty("name").GetString());
        });

    [Fact]
    public void Clipping_keeps_the_limit_and_splits_no_character() => Names.Select(Gen.Int[4, 20]).ForAll(
        (name, most) =>
        {
            string clipped = Words.Clip(name, most);
            Assert.InRange(clipped.Length, 0, most);
            Assert.DoesNotContain(System.Text.Rune.ReplacementChar, clipped.EnumerateRunes());
        });

    [Fact]
    public void Thinning_keeps_the_extremes_in_order() => Gen.Double[-1e3, 1e3].Array[1, 300].Select(Gen.Int[2, 100]).ForAll(
        (intensity, most) =>
        {
            int[] kept = new RawPoints(new Spectrum(default, intensity, new TimeAxis(0, 1))).Thin(most);
            Assert.InRange(kept.Length, 1, most);
            Assert.Equal(kept.Order(), kept);
            Assert.Equal((intensity.Min(), intensity.Max()), (kept.Min(point => intensity[point]), kept.Max(point => intensity[point])));
        });

    [Fact]
    public void A_small_laboratory_is_sampled_whole_and_a_large_one_evenly()
    {
        int[] sizes = [100_000, 5];
        var sample = new FairSample(105, sizes);
        foreach (int position in Enumerable.Range(0, sizes.Sum()))
        {
            sample.Offer(new SampledRow(null, position < sizes[0] ? 0 : 1, position));
        }

        ILookup<int, int> positions = sample.ToArray().ToLookup(row => row.Lab, row => row.Position);
        Assert.Equal(5, positions[1].Count());
        Assert.All(Enumerable.Range(0, 10), tenth => Assert.InRange(positions[0].Count(position => position / 10_000 == tenth), 8, 12));
    }
}
