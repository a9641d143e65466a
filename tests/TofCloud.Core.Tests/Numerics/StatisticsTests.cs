using CsCheck;
using MathNet.Numerics.Statistics;
using TofCloud.Core.Alignment;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;
using TofCloud.Core.Studies;

namespace TofCloud.Core.Tests.Numerics;

public class StatisticsTests
{
    [Fact]
    public void Moments_merged_at_any_cut_equal_those_of_the_whole() =>
        Gen.Select(Gen.Double[9000, 9001].Array[2, 50], Gen.Int[0, 50]).ForAll(
        (values, cut) =>
        {
            Moments first = default, second = default;
            for (int i = 0; i < values.Length; i++)
            {
                (i < cut ? ref first : ref second).Add(values[i]);
            }

            second.Add(double.NaN);
            first.Merge(second);
            Assert.Equal(values.Length, first.Count);
            Assert.Equal(values.Mean(), first.Mean, 1e-9);
            Assert.Equal(values.Variance(), first.Variance, 1e-9);
        });

    [Fact]
    public void A_trend_finds_a_slope_far_from_the_origin()
    {
        RunningSlope trend = default;
        foreach (int second in new[] { 0, 60, 500, 3000 })
        {
            trend.Add(1.7e9 + second, 5 - (0.01 * second));
        }

        Assert.Equal(-0.01, trend.Slope, 1e-9);
    }

    [Fact]
    public void Scatter_is_split_into_within_and_between_laboratories_and_leaves_out_unaligned_spectra()
    {
        var statistics = new FeatureStatistics(features: 1, isMassAxis: true);
        foreach ((string lab, double mz) in new[] { ("a", 9999.8), ("a", 10000.0), ("b", 10000.0), ("b", 10000.2) })
        {
            statistics.Add(
                lab, isAligned: true, [new Peak { Mz = 10000 + ((mz - 10000) * 10), Snr = 8 }], [new AlignedPeak(mz, 0.05f, 10, 8)], [0]);
        }

        statistics.Add("c", isAligned: false, [new Peak { Mz = 10004 }], [new AlignedPeak(10004, 1, 10, 8)], [0]);
        FeatureQuality quality = statistics.Qualities()[0];

        Assert.Equal((5, 4, 3), (quality.Spectra, quality.Aligned, quality.Labs));
        Assert.Equal(16.33, quality.CvPpm, 0.01);
        Assert.Equal(163.3, quality.RawCvPpm, 0.1);
        Assert.Equal(14.14, quality.WithinLabPpm, 0.01);
        Assert.Equal(14.14, quality.BetweenLabPpm, 0.01);
        Assert.Equal(5, quality.PredictedPpm, 0.01);
    }
}
