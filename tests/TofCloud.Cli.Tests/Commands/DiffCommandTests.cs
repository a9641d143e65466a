using System.Text.Json.Nodes;
using TofCloud.Cli.Tests.Releases;

namespace TofCloud.Cli.Tests.Commands;

/// <summary>The earlier run is that of release 0.1.0: three laboratories with three spectra each.</summary>
public sealed class DiffCommandTests : IDisposable
{
    private readonly TempFolder folder = Release.Unpack("0.1.0", "folders.zip");

    private string Old => folder.PathOf("six-labs/results");

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task It_names_what_changed_and_a_released_run_hands_on_its_names()
    {
        Directory.Delete(folder.PathOf("six-labs/raw/lab2/qc002"), recursive: true);
        Directory.Move(folder.PathOf("six-labs/later/lab1/qc001"), folder.PathOf("six-labs/raw/lab1/added"));
        folder.Write("six-labs/raw/lab3/qc003/0_A1/1/1SLin/acqu", "damaged");

        string now = await RunAsync("now", "--previous", Old, "--mass-range", "4100:20000");
        JsonNode difference = JsonNode.Parse((await Tool.CallAsync("diff", Old, now, "--json")).Output);
        Tool forPeople = await Tool.CallAsync("diff", Old, now);

        Assert.Equal(["lab1/added/0_A1/1/1SLin"], Texts(difference["spectra"]["added"]));
        Assert.Equal(["lab2/qc002/0_A1/1/1SLin"], Texts(difference["spectra"]["removed"]));
        Assert.Equal(["lab3/qc003/0_A1/1/1SLin/acqu"], Texts(difference["spectra"]["files_replaced"]));
        Assert.Contains(difference["spectra"]["status_changed"].AsArray(), change => (string)change["new"] == "failed");
        Assert.Equal(["mz_3970_02"], Texts(difference["features"]["gone"]));
        Assert.Equal(CsvTable.Read(Path.Join(Old, "matrix.csv")).Columns[4..], Texts(difference["features"]["kept"]));
        Assert.Equal(0, forPeople.ExitCode);
        Assert.Contains("signal.mass_range: null -> 4100:20000", forPeople.Output);
        Assert.Contains("9 before, 9 now: 1 added, 1 removed", forPeople.Output);
    }

    [Fact]
    public async Task It_measures_the_moves_of_the_same_ions_under_other_names()
    {
        string before = await RunAsync("before", "--settings", folder.Write("none.json", """{ "matrix": { "normalisation": "none" } }"""));
        Directory.Delete(folder.PathOf("six-labs/raw/lab3"), recursive: true);
        string now = await RunAsync("now", "--settings", folder.PathOf("none.json"));

        JsonNode difference = JsonNode.Parse((await Tool.CallAsync("diff", before, now, "--json")).Output);
        JsonNode none = JsonNode.Parse((await Tool.CallAsync("diff", now, now, "--json")).Output);

        double MiddleMz(string results) => CsvTable.Read(Path.Join(results, "features.csv")).Rows[6].Number("mz");
        Assert.Equal(13, difference["features"]["renamed"].AsArray().Count);
        Assert.Equal(((MiddleMz(now) / MiddleMz(before)) - 1) * 1e6, (double)difference["mass_ppm"]["median"], tolerance: 100);
        Assert.InRange((double)difference["intensity_percent"]["median_size"], 0, 5);
        Assert.Equal((13, 0), (none["features"]["kept"].AsArray().Count, (double)none["intensity_percent"]["size_95"]));
    }

    [Fact]
    public async Task The_analysis_table_is_the_join_that_users_would_make()
    {
        folder.Write("six-labs/raw/lab1/cut.mzML", "<mzML><spectrumList");
        string sheet = folder.Write("sheet.csv", "path,group,status,Plate\nlab1,case,alive,P1\nlab2/qc001,control,,P2\n");

        string results = await RunAsync("now", "--sheet", sheet);

        CsvTable Table(string name) => CsvTable.Read(Path.Join(results, name + ".csv"));
        (CsvTable analysis, CsvTable matrix, CsvTable spectra) = (Table("analysis"), Table("matrix"), Table("spectra"));
        string[] labels = ["path", "lab", "sample", "status", "flags", "group", "sheet_status", "plate"];
        Assert.Equal([.. labels, .. matrix.Columns[3..]], analysis.Columns);
        Assert.Equal(
            matrix.Rows.Select(row => labels.Select(label => spectra.Row(row["path"])[label]).Concat(row.Cells[3..]).ToArray()),
            analysis.Rows.Select(row => row.Cells));
    }

    [Theory]
    [InlineData("diff {old} nowhere", "is neither a folder of results nor a run")]
    [InlineData("diff {old} {raw}", "has no run.json")]
    [InlineData("run {raw} --previous {raw} --out {out}", "has no model.json")]
    [InlineData("run {raw} --previous {old} --reference {old} --out {out}", "Give one of the two")]
    public async Task What_is_no_run_is_a_wrong_call(string call, string message)
    {
        (string raw, string results) = (folder.PathOf("six-labs/raw"), folder.PathOf("now"));
        Dictionary<string, string> paths = new() { ["{old}"] = Old, ["{raw}"] = raw, ["{out}"] = results };

        Tool wrong = await Tool.CallAsync([.. call.Split(' ').Select(word => paths.GetValueOrDefault(word, word))]);

        Assert.Equal(2, wrong.ExitCode);
        Assert.Contains(message, wrong.Error);
    }

    private static IEnumerable<string> Texts(JsonNode list) => list.AsArray().Select(item => (string)item);

    private async Task<string> RunAsync(string name, params string[] flags)
    {
        string[] labs = Directory.GetDirectories(folder.PathOf("six-labs/raw"));
        Tool run = await Tool.CallAsync(["run", .. labs, "--out", folder.PathOf(name), "--csv", "--no-report", .. flags]);
        Assert.True(run.ExitCode == 0, run.Error);
        return folder.PathOf(name);
    }
}
