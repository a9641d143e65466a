using TofCloud.Core.Numerics;

namespace TofCloud.Core.Tests.Numerics;

public class ScratchBufferTests
{
    [Fact]
    public void Series_keep_their_values_beside_short_loans_and_beyond_the_block()
    {
        using var scratch = new ScratchBuffers();
        List<Series> kept = [];
        foreach (int length in new[] { 1, 100, 700_000, 3, 700_000, 2_000_000, 50 })
        {
            kept.Add(scratch.Rent(length));
            kept[^1].Values.Fill(kept.Count);
            using (scratch.Briefly())
            {
                Series passing = scratch.Rent(length);
                passing.Values.Fill(-1);
                passing.HoldEnds();
            }
        }

        Assert.All(kept.Index(), series =>
        {
            Assert.False(series.Item.Values.ContainsAnyExcept(series.Index + 1));
            Assert.False(series.Item.Slice(series.Item.Length, Series.Margin).ContainsAnyExcept(0));
        });
    }

    [Fact]
    public void A_series_cannot_reach_its_neighbour()
    {
        using var scratch = new ScratchBuffers();
        scratch.Rent(100);
        Series middle = scratch.Rent(100);
        scratch.Rent(100);
        Assert.Throws<IndexOutOfRangeException>(() => middle[100 + Series.Margin]);
        Assert.Throws<ArgumentOutOfRangeException>(() => middle.Slice(-Series.Margin - 1, 1).Length);
    }
}
