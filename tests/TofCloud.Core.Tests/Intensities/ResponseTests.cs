using TofCloud.Core.Intensities;
using TofCloud.Core.Simulation;

namespace TofCloud.Core.Tests.Intensities;

public class ResponseTests
{
    private static readonly double[] Masses = [.. Enumerable.Range(0, 60).Select(i => 2000 * Math.Exp(i / 40.0)), 66_000];

    [Fact]
    public void A_lone_ion_far_above_the_others_cannot_bend_the_response_to_itself()
    {
        var random = new SeededRandom(1);
        float[] Row(double albumin) => [.. Masses.Select(mz => (float)((mz > 60_000 ? albumin : 1) * Math.Exp(0.1 * random.Normal())))];
        ResponseModel model = ResponseLearner.Learn([.. Enumerable.Range(0, 30).Select(_ => Row(3))], Masses, Masses.Length);

        double MeanCell(double albumin) => Enumerable.Range(0, 50).Select(_ => Row(albumin)).Average(row =>
        {
            model.Normalise(row);
            return row[^1];
        });

        Assert.InRange(MeanCell(12) / MeanCell(3), 3.8, 4.2);
    }

    [Fact]
    public void Kinds_that_share_no_ion_are_each_normalised_by_their_own()
    {
        var random = new SeededRandom(2);
        double[] masses = [.. Enumerable.Range(0, 400).Select(i => 2000 * Math.Exp(i / 200.0))];
        float[][] rows = [.. Enumerable.Range(0, 50).Select(row =>
        {
            double gain = 0.5 * random.Normal(), tilt = 0.4 * random.Normal();
            return masses.Select((mz, i) => i % 10 == row % 10 ? 300 * Math.Exp(gain + (tilt * Math.Log(mz / 5000))) : 0)
                .Select(area => (float)(area + Math.Abs(random.Normal()))).ToArray();
        })];

        ResponseModel model = ResponseLearner.Learn(rows, masses, typicalPeaks: 40);

        Array.ForEach(rows, row => model.Normalise(row));
        Assert.All(Enumerable.Range(40, 320), i => Assert.InRange(rows[i % 10][i] / rows[10 + (i % 10)][i], 0.85, 1.18));
    }

    [Fact]
    public void Any_sparse_rows_give_finite_cells_or_none_and_ignore_their_scale()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            double[] masses = Masses[..random.Next(Masses.Length)];
            double present = random.NextDouble();
            float Cell() => random.Next(20) == 0 ? float.NaN : random.NextDouble() < present ? MathF.Exp(12 * random.NextSingle()) : 0;
            float[][] rows = [.. Enumerable.Range(0, random.Next(5)).Select(_ => masses.Select(_ => Cell()).ToArray())];
            ResponseModel model = ResponseLearner.Learn(rows, masses, masses.Length);
            float[] row = [.. masses.Select(_ => Cell())], scaled = [.. row.Select(area => 64 * area)];

            model.Normalise(row);
            model.Normalise(scaled);

            Assert.All(row.Zip(scaled), cell => Assert.True(
                float.IsNaN(cell.First) ? float.IsNaN(cell.Second) : Math.Abs(cell.First - cell.Second) <= 0.01 * cell.First,
                $"Seed {seed}: {cell}"));
        }
    }
}
