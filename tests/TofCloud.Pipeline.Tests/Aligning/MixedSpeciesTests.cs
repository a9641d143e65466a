namespace TofCloud.Pipeline.Tests.Aligning;

public class MixedSpeciesTests
{
    [RealDataFact]
    public async Task Each_spectrums_nearest_neighbour_in_the_matrix_is_of_its_own_species()
    {
        using TestRun run = await TestRun.OfAsync([RealData.PathOf("bacteria")]);
        CsvTable matrix = run.Table("matrix");
        (string Species, double[] Values)[] rows =
        [
            .. matrix.Rows.Select(row => (row["path"].Split('/')[1],
                matrix.Columns[3..].Select(row.Number).Select(value => double.IsNaN(value) ? 0 : value).ToArray())),
        ];

        Assert.Equal(4, rows.DistinctBy(row => row.Species).Count());
        Assert.All(rows, row => Assert.Equal(
            row.Species,
            rows.Where(other => other.Values != row.Values)
                .MinBy(other => other.Values.Zip(row.Values, (a, b) => (a - b) * (a - b)).Sum()).Species));
    }
}
