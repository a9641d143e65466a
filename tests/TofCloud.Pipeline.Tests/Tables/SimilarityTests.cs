using System.Numerics.Tensors;
using TofCloud.Core.Studies;
using Xunit.Abstractions;

namespace TofCloud.Pipeline.Tests.Tables;

public class SimilarityTests(ITestOutputHelper output)
{
    [RealDataFact]
    public async Task The_most_similar_spectrum_is_of_the_same_isolate_at_least_as_often_as_the_most_correlated()
    {
        using TestRun run = await TestRun.OfAsync([RealData.PathOf("isolates")]);
        (CsvTable matrix, CsvTable labels) = (run.Table("matrix"), CsvTable.Read(RealData.PathOf("labels/isolates.csv")));
        string[] isolates = [.. matrix.Rows.Select(row => labels.Row(row["path"])["class"])];
        float[][] rows = [.. matrix.Rows.Select(row => matrix.Columns[3..].Select(name => (float)row.Number(name)).ToArray())];
        float[][] centred = [.. rows.Select(row => (Row: row, Mean: TensorPrimitives.Average<float>(row)))
            .Select(pair => pair.Row.Select(value => value - pair.Mean).ToArray())];
        IEnumerable<int> all = Enumerable.Range(0, rows.Length);
        int Hits(Func<int, int, double> score) =>
            all.Count(row => isolates[all.Where(other => other != row).MaxBy(other => score(row, other))] == isolates[row]);

        int bySearch = Hits((row, other) => ProfileSimilarity.Of(rows[row], rows[other]));
        int byCorrelation = Hits((row, other) => TensorPrimitives.CosineSimilarity(centred[row], centred[other]));

        output.WriteLine($"Of {rows.Length} spectra, {bySearch} by the search and {byCorrelation} by correlation.");
        Assert.InRange(byCorrelation, rows.Length / 2, bySearch);
    }

    [Fact]
    public void Null_cells_are_left_out_and_too_few_give_no_score()
    {
        Assert.Equal(1, ProfileSimilarity.Of([1, 4, float.NaN, 9], [4, 16, 1000, 36]), tolerance: 1e-12);
        Assert.Equal(double.NaN, ProfileSimilarity.Of([1, 4, float.NaN], [4, 16, 1000]));
    }
}
