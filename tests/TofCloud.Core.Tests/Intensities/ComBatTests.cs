using TofCloud.Core.Intensities;
using TofCloud.Core.Numerics;
using TofCloud.Core.Simulation;

namespace TofCloud.Core.Tests.Intensities;

public class ComBatTests
{
    private const int Features = 60;
    private const int SpectraPerLab = 40;

    [Fact]
    public void Shifts_and_spreads_of_laboratories_go_and_a_difference_between_samples_stays()
    {
        var random = new SeededRandom(3);
        Dictionary<string, float[][]> labs =
            new() { ["a"] = Lab(random, shift: 0, spread: 0.1), ["b"] = Lab(random, shift: 0.8, spread: 0.25) };

        Correct(labs);

        Moments[] a = LogsOf(labs["a"]), b = LogsOf(labs["b"]);
        Assert.InRange(Enumerable.Range(1, Features - 1).Average(f => Math.Abs(a[f].Mean - b[f].Mean)), 0, 0.03);
        Assert.InRange(Enumerable.Range(1, Features - 1).Average(f => b[f].Deviation / a[f].Deviation), 0.9, 1.1);
        Assert.All(
            labs.Values, rows => Assert.InRange(rows.Select((row, i) => Math.Log(row[0]) * (i % 2 == 0 ? 2 : -2)).Average(), 0.75, 1.3));
    }

    [Fact]
    public void Zeros_nulls_and_a_laboratory_of_one_spectrum_are_left_as_they_are()
    {
        var random = new SeededRandom(4);
        Dictionary<string, float[][]> labs =
            new() { ["a"] = Lab(random, 0, 0.1), ["b"] = Lab(random, 1, 0.1), ["lone"] = Lab(random, 2, 0.1)[..1] };
        (labs["a"][0][5], labs["a"][1][5]) = (0, float.NaN);
        float[] lone = [.. labs["lone"][0]];

        Correct(labs);

        Assert.Equal(0, labs["a"][0][5]);
        Assert.Equal(float.NaN, labs["a"][1][5]);
        Assert.Equal(lone, labs["lone"][0]);
    }

    // Every second spectrum is a case, in which feature 0 is e times as high.
    private static float[][] Lab(SeededRandom random, double shift, double spread)
    {
        double[] means = [.. Enumerable.Range(0, Features).Select(f => (f * 0.05) + shift + (0.2 * random.Normal()))];
        return [.. Enumerable.Range(0, SpectraPerLab).Select(
            i => means.Select((mean, f) => (float)Math.Exp(mean + (spread * random.Normal()) + (f == 0 && i % 2 == 0 ? 1 : 0))).ToArray())];
    }

    private static Moments[] LogsOf(float[][] rows)
    {
        var logs = new Moments[Features];
        Array.ForEach(rows, row => row.Index().ToList().ForEach(cell => logs[cell.Index].Add(Math.Log(cell.Item))));
        return logs;
    }

    private static void Correct(Dictionary<string, float[][]> labs)
    {
        Dictionary<string, LabSums> sums = labs.ToDictionary(lab => lab.Key, _ => new LabSums(Features, terms: 0));
        foreach ((string lab, float[][] rows) in labs)
        {
            Array.ForEach(rows, row => sums[lab].Add(row, []));
        }

        LabEffects model = ComBat.Fit(sums, [], Features);
        foreach ((string lab, float[][] rows) in labs)
        {
            Array.ForEach(rows, row => model.Correct(lab, [], row));
        }
    }
}
