using CsCheck;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Tests.Numerics;

public class OrderTests
{
    // Few different values, so that there are many ties.
    private static readonly Gen<double[]> Values = Gen.Int[1, 40].SelectMany(most => Gen.Int[0, most].Select(i => i / 2.0).Array[1, 60]);

    [Fact]
    public void Selection_puts_each_rank_in_its_place_and_loses_nothing() => Values.ForAll(values =>
    {
        double[] sorted = [.. values.Order()];
        for (int rank = 0; rank < values.Length; rank++)
        {
            double[] moved = [.. values];
            Assert.Equal(sorted[rank], Selection.Nth<double>(moved, rank));
            Assert.Equal(sorted, moved[..rank].Order().Append(moved[rank]).Concat(moved[(rank + 1)..].Order()));
        }
    });

    [Fact]
    public void Selection_ends_on_values_that_have_no_order() =>
        Assert.True(double.IsNaN(Selection.Nth<double>([double.NaN, double.NaN, double.NaN, double.NaN], 2)));

    [Fact]
    public void Keys_sort_as_the_library_sorts_them() =>
        Gen.OneOf(Gen.Long, Gen.Long[-300, 300], Gen.Long[0, 2]).Array[0, 400].ForAll(keys =>
        {
            long[] sorted = [.. keys.Order()];
            Selection.Sort(keys);
            Assert.Equal(sorted, keys);
        });

    [Fact]
    public void A_search_counts_the_smaller_values() => Gen.Select(Values, Gen.Int[-1, 41]).ForAll(sample =>
    {
        (double[] values, int doubled) = sample;
        Assert.Equal(values.Count(value => value < doubled / 2.0), Rising.CountBelow<double>([.. values.Order()], doubled / 2.0));
    });
}
