using System.Globalization;
using MathNet.Numerics.Statistics;
using Xunit.Abstractions;

namespace TofCloud.Pipeline.Tests.Measuring;

/// <summary>The figures of the README, as docs/intensities.md defines them.</summary>
public sealed class RealIntensityTests(ITestOutputHelper output)
{
    private const double NearestIonPpm = 1500;

    private static readonly (string Set, double Noise, double Retrieval)[] MaldiQuant =
        [("bacteria", 0.153, 0.386), ("serum", 0.097, 1), ("isolates", 0.265, 0.421), ("prostate", 0.477, 0.636), ("dose", 0.310, 0.596)];

    [RealDataFact]
    public async Task Replicates_agree_better_than_in_MALDIquants_matrix()
    {
        List<double> noiseRatios = [];
        foreach ((string set, double peerNoise, double peerRetrieval) in MaldiQuant)
        {
            using TestRun run = await TestRun.OfAsync([RealData.PathOf(set)]);

            var labels = CsvTable.Read(RealData.PathOf($"labels/{set}.csv")).Rows;
            string[] samples = [.. labels.Select(label => label["sample"])];
            var rows = run.Table("matrix").Rows.ToDictionary(row => row["path"]);
            var ranks = run.Table("features").Rows.ToDictionary(
                feature => feature.Number("mz"),
                feature => RanksOf(labels.Select(label => rows[label["path"]].Number(feature["feature"]))));
            double noise = File.ReadLines(RealData.PathOf($"labels/{set}.ions.txt"))
                .Select(line => double.Parse(line, CultureInfo.InvariantCulture))
                .Select(ion => (Ion: ion, Column: ranks.MinBy(column => Math.Abs(column.Key - ion))))
                .Select(it => Math.Abs((it.Column.Key / it.Ion) - 1) * 1e6 <= NearestIonPpm ? NoiseOf(it.Column.Value, samples) : 1)
                .Median();
            var likeness = Correlation.PearsonMatrix(samples.Select((_, row) => ranks.Values.Select(column => column[row]).ToArray()));
            double retrieval = RetrievalOf(likeness, samples);

            output.WriteLine($"{set}: noise {noise:F3}, retrieval {retrieval:F3}");
            noiseRatios.Add(noise / peerNoise);
            Assert.True(noise <= 1.1 * peerNoise && retrieval >= peerRetrieval, $"{set}: noise {noise}, retrieval {retrieval}");
        }

        Assert.InRange(noiseRatios.GeometricMean(), 0, 0.9);
    }

    private static double[] RanksOf(IEnumerable<double> cells)
    {
        double[] ranks = cells.Select(cell => double.IsNaN(cell) ? 0 : cell).Ranks();
        (double mean, double deviation) = ranks.MeanStandardDeviation();
        return [.. ranks.Select(rank => (rank - mean) / Math.Max(deviation, 1e-12))];
    }

    // The ranks have unit variance.
    private static double NoiseOf(double[] ranks, string[] samples) =>
        ranks.Zip(samples).GroupBy(cell => cell.Second, cell => cell.First).Sum(sample => sample.PopulationVariance() * sample.Count())
        / (samples.Length - samples.Distinct().Count());

    private static double RetrievalOf(MathNet.Numerics.LinearAlgebra.Matrix<double> likeness, string[] samples) => samples
        .Select((sample, row) => Enumerable.Range(0, samples.Length)
            .Where(other => other != row)
            .OrderByDescending(other => double.IsNaN(likeness[row, other]) ? 0 : likeness[row, other])
            .Index()
            .Where(found => samples[found.Item] == sample)
            .Select((found, earlier) => (earlier + 1.0) / (found.Index + 1))
            .Average())
        .Average();
}
