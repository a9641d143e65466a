using System.IO.Compression;
using System.Text.RegularExpressions;

namespace TofCloud.Cloud.Tests.Commands;

public sealed class DemoTests
{
    [Fact]
    public async Task Without_inputs_it_aligns_a_simulated_study_and_says_where_the_results_are()
    {
        using var folder = new TempFolder();

        Tool demo = await Tool.CallAsync("demo", "--out", folder.PathOf("results"));

        Assert.True(demo.ExitCode == 0, demo.Error);
        Assert.Contains("from 6 laboratories", demo.Output);
        Assert.Contains(folder.PathOf("results"), demo.Output);
        Assert.Contains("found 144 of 144 sources processed", demo.Error);
        Assert.Matches(@"(?s)lab2 \(\w+, calibration.*Pooling .*Compared  \d+ of \d+ features differ \(case vs control", demo.Output);
        GroupCollection scatter = Regex.Match(demo.Output, @"(\d+)\.\d ppm before alignment, (\d+)\.\d ppm after").Groups;
        Assert.True(Convert.ToInt32(scatter[2].Value, 10) * 10 < Convert.ToInt32(scatter[1].Value, 10), demo.Output);
        Assert.Equal(144, (await TableAgreement.ReadAsync(folder.PathOf("results"), "matrix")).Count);
    }

    [Fact]
    public async Task It_gives_the_tables_of_run_for_awkward_names_an_archive_a_sheet_and_bad_files()
    {
        using var study = new Study();
        string accented = study.PathOf("Universität Zürich #2");
        Directory.Move(study.Labs[2], accented);
        string[] texts = [.. Directory.GetFiles(accented).Order()];
        File.Move(texts[0], Path.Join(accented, "é 100% a+b %20 'x'&y=z.txt"));
        File.WriteAllText(Path.Join(accented, "damaged.mzML"), "<mzML><spectrumList");
        File.WriteAllText(Path.Join(accented, "empty.mzML"), "");
        File.WriteAllText(Path.Join(accented, "notes.md"), "# Not a spectrum");
        ZipFile.CreateFromDirectory(study.Labs[1], study.PathOf("lab two.zip"));
        string sheet = study.Folder.Write("sheet.csv", "path,sample,Timestamp,dose (mg)\nlab1/qc001/0_A1/1/1SLin,=first,noon,5\n");
        string[] job = [study.Labs[0], study.PathOf("lab two.zip"), accented, "--csv", "--sheet", sheet, "--mass-range", "3000:12000"];
        (string cloud, string local) = (study.NewFolder(), study.NewFolder());

        Tool demo = await Tool.CallAsync(["demo", .. job, "--out", cloud]);
        Tool run = await Tool.CallAsync(["run", .. job, "--out", local]);

        Assert.True((demo.ExitCode, run.ExitCode) == (0, 0), demo.Error + run.Error);
        Study.AssertSameTables(local, cloud);
        Assert.Equal(run.Output.Replace(local, cloud), demo.Output);
        Assert.Matches(@"found (\d+) of \1 sources processed", demo.Error);
        Assert.Equal("failed", CsvTable.Read(Path.Join(cloud, "spectra.csv")).Row("Universität Zürich #2/damaged.mzML")["status"]);
    }

    [Fact]
    public async Task It_gives_the_scorecards_pooling_and_comparison_of_run()
    {
        using var folder = new TempFolder();
        string raw = folder.PathOf("raw"), cloud = folder.PathOf("cloud"), local = folder.PathOf("local");
        await Tool.CallAsync("simulate", "--out", raw, "--spectra", "12", "--fault", "lab1:swap", "--fault", "lab2:resolution");
        string[] labs = [Path.Join(raw, "lab1"), Path.Join(raw, "lab2")];
        string[] job = [.. labs, "--sheet", Path.Join(raw, "sheet.csv"), "--compare", "group", "--csv"];

        Tool demo = await Tool.CallAsync(["demo", .. job, "--out", cloud]);
        Tool run = await Tool.CallAsync(["run", .. job, "--out", local]);

        Assert.Matches("(?s)2 discordant.*resolution.*Pooling.*features differ", run.Output);
        Assert.Equal(run.Output.Replace(local, cloud), demo.Output);
        Study.AssertSameTables(local, cloud);
    }

    [Fact]
    public async Task Without_node_it_says_what_to_install_and_writes_nothing()
    {
        using var folder = new TempFolder();
        await using var demo = new ToolProcess(["demo", "--out", folder.PathOf("results")], ("PATH", folder.Root));

        Assert.Equal(1, await demo.ExitCodeAsync());
        Assert.Contains("Node.js 20 or later", demo.Output);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }
}
