using System.Text.Json.Nodes;
using static System.FormattableString;

namespace TofCloud.Cloud.Tests.Search;

[Collection(nameof(PublishedTrial))]
public sealed class SearchTests(PublishedTrial trial)
{
    private const string Dosed = "lab3/qc001.txt";

    [Fact]
    public async Task A_mass_is_found_within_its_tolerance_and_not_beyond()
    {
        CsvRow feature = Table("features").Rows.MaxBy(row => row.Number("spectra"));
        string near = Invariant($"{feature.Number("mz") / (1 + 400e-6)}");

        CsvRow found = Assert.Single((await QueryAsync("mass", near)).Rows, row => row["dataset"] == "trial");

        Assert.Equal(("1", feature["feature"], "400"), (found["run"], found["feature"], found["error_ppm"]));
        Assert.Empty((await QueryAsync("mass", near, "--tolerance", "390ppm")).Rows);
        Assert.Contains((await QueryAsync("mass", near, "--tolerance", "5Da")).Rows, row => row["feature"] == feature["feature"]);
        Assert.Equal(2, (await trial.Service.CallAsAsync(trial.Service.AdminToken, "query", "mass", near, "--tolerance", "5")).ExitCode);
    }

    [Fact]
    public async Task Where_chooses_spectra_and_measurements_by_the_sheets_columns()
    {
        string feature = Table("features").Rows[0]["feature"];
        async Task<IEnumerable<string>> PathsAsync(params string[] query) => (await QueryAsync(query)).Rows.Select(row => row["path"]);

        Assert.Equal([Dosed], await PathsAsync("spectra", "trial", "--where", "dose (mg)=5"));
        Assert.Equal([Dosed], await PathsAsync("feature", "trial", feature, "--where", "sample==1+1", "--where", "RowKey=mine"));
        Assert.Empty(await PathsAsync("spectra", "trial", "--where", "dose (mg)=5", "--where", "lab=lab1"));
        Assert.Equal(9, (await PathsAsync("spectra", "trial", "--where", "dose (mg)=")).Count());
        Assert.Equal(6, (await PathsAsync("spectra", "trial", "--where", "lab=lab1", "--where", "lab=lab3")).Count());

        string lab1 = await trial.NewTokenAsync("--lab", "lab1");
        Assert.DoesNotContain(Dosed, (await trial.Service.CallAsAsync(lab1, "query", "spectra", "trial", "--where", "dose (mg)=5")).Output);
    }

    [Fact]
    public async Task Similar_spectra_come_in_the_order_of_their_correlation_with_their_sheet_columns()
    {
        const string Asked = "lab3/qc002.txt";
        CsvTable matrix = Table("matrix");
        double[] Roots(CsvRow row) => [.. matrix.Columns[3..].Select(feature => Math.Sqrt(Math.Max(row.Number(feature), 0)))];
        double Expected(string path) => MathNet.Numerics.Statistics.Correlation.Pearson(Roots(matrix.Row(Asked)), Roots(matrix.Row(path)));

        CsvTable similar = await QueryAsync("similar", "trial", Asked);

        IEnumerable<string> others = matrix.Rows.Select(row => row["path"]).Where(path => path != Asked);
        Assert.Equal(others.OrderByDescending(Expected), similar.Rows.Select(row => row["path"]));
        Assert.All(similar.Rows, row => Assert.Equal(Expected(row["path"]), row.Number("score"), tolerance: 1e-5));
        Assert.Equal("5", similar.Row(Dosed)["dose (mg)"]);
        Assert.Equal(2, (await QueryAsync("similar", "trial", Asked, "--limit", "2")).Rows.Count);

        string lab3 = await trial.NewTokenAsync("--lab", "lab3");
        Tool own = await trial.Service.CallAsAsync(lab3, "query", "similar", "trial", Asked, "--json");
        Assert.Equal(["lab3", "lab3"], JsonNode.Parse(own.Output).AsArray().Select(row => (string)row["lab"]));
    }

    private CsvTable Table(string name) => CsvTable.Read(Path.Join(trial.Results, name + ".csv"));

    private async Task<CsvTable> QueryAsync(params string[] query) =>
        CsvTable.Read(trial.Study.Folder.Write(Path.GetRandomFileName(), (await trial.Service.CallAsync(["query", .. query])).Output));
}
