using TofCloud.Core.Simulation;
using TofCloud.Core.Studies.Pooling;
using TofCloud.Core.Studies.Replicates;

namespace TofCloud.Core.Tests.Studies;

public class PoolingTests
{
    private static readonly SampleLayout OwnSamples = SampleLayout.Of(Enumerable.Range(0, 240).Select(i => (i / 40, i / 2)));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_parts_of_the_variance_and_the_repeatability_are_those_that_were_put_in(bool areSamplesShared)
    {
        SampleLayout layout = areSamplesShared ? SampleLayout.Of(Enumerable.Range(0, 240).Select(i => (i / 40, i % 40 / 2))) : OwnSamples;
        float[][] rows = RowsOf(layout, labSpread: 0.2);
        bool[] detected = [.. rows.Select(_ => true)];

        PoolingFigures shares = PoolingCheck.Of(layout, rows).Before;
        Repeatability[] features = [.. rows[0].Select((_, i) => Repeatability.Of(layout, [.. rows.Select(row => row[i])], detected))];

        // The variances are 0.04, 0.09 and 0.01.
        Assert.Equal(4 / 14.0, shares.LabShare.Value, 0.05);
        Assert.Equal(9 / 14.0, shares.SampleShare.Value, 0.05);
        Assert.Equal(1 / 14.0, shares.ReplicateShare.Value, 0.02);
        Assert.Equal(0.1, features.Average(feature => feature.CvWithin), 0.005);
        Assert.Equal(Math.Sqrt(0.05), features.Average(feature => feature.CvBetween), 0.03);
        Assert.Equal(0.9, features.Average(feature => feature.IccWithin), 0.02);
        Assert.Equal(9 / 14.0, features.Average(feature => feature.IccBetween), 0.05);
    }

    [Theory]
    [InlineData(0, false, "may be pooled as they are")]
    [InlineData(0.2, false, "only after correction")]
    [InlineData(0.2, true, "Do not pool")]
    public void The_sentence_says_whether_correction_hides_the_laboratory(double labSpread, bool lacksIons, string sentence)
    {
        float[][] rows = RowsOf(OwnSamples, labSpread);
        for (int row = 0; lacksIons && row < rows.Length; row++)
        {
            rows[row].AsSpan(3 * OwnSamples.LabOf(row), 3).Clear();
        }

        PoolingCheck check = PoolingCheck.Of(OwnSamples, rows);

        Assert.Contains(sentence, check.Sentence, StringComparison.Ordinal);
        Assert.Equal(labSpread > 0 ? 1 : 0.5, check.Before.LabAuc.Value, 0.12);
        Assert.Equal(lacksIons ? 1 : 0.5, check.After.LabAuc.Value, 0.12);
    }

    [Theory]
    [InlineData(4, false)]
    [InlineData(1, true)]
    [InlineData(0, true)]
    public void Only_a_marked_imbalance_between_batches_is_confounding(int fewestCases, bool isConfounded)
    {
        (string, string) UnitOf(int i) => (i % 16 < (i / 16 % 2 == 0 ? fewestCases : 16 - fewestCases) ? "case" : "control", $"{i / 16}");

        Assert.Equal(isConfounded, Confounding.ShareOf([.. Enumerable.Range(0, 96).Select(UnitOf)]) is not null);
    }

    private static float[][] RowsOf(SampleLayout layout, double labSpread)
    {
        var random = new SeededRandom(1);
        double[][] Draw(int count, double spread) =>
            [.. Enumerable.Range(0, count).Select(_ => Enumerable.Range(0, 60).Select(_ => random.LogNormal(spread)).ToArray())];
        double[][] labs = Draw(layout.Labs, labSpread), samples = Draw(layout.Samples, 0.3), noise = Draw(240, 0.1);
        float[] RowOf(double[] own, int i) =>
            [.. own.Select((x, f) => (float)(x * labs[layout.LabOf(i)][f] * samples[layout.SampleOf(i)][f]))];
        return [.. noise.Select(RowOf)];
    }
}
