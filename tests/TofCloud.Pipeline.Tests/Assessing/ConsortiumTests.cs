using TofCloud.Core.Simulation;
using TofCloud.Core.Studies.Differences;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Simulation;
using TofCloud.Pipeline.Summarising;

namespace TofCloud.Pipeline.Tests.Assessing;

[Collection(nameof(Consortium))]
public sealed class ConsortiumTests(Consortium consortium)
{
    [Fact]
    public void Each_fault_is_named_for_its_laboratory_with_advice()
    {
        IReadOnlyList<CsvRow> labs = consortium.Run.Table("labs").Rows;

        Assert.Equal(["", "calibration", "resolution", "sensitivity", "drift", "plate"], labs.Select(lab => lab["findings"].Split(';')[0]));
        Assert.Equal(["good", "poor", "check"], new[] { labs[0], labs[3], labs[4] }.Select(lab => lab["verdict"]));
        Assert.InRange(Math.Abs(labs[1].Number("shift_ppm")), 0, 150);
        Assert.InRange(labs[1].Number("mass_error_ppm"), 800, 1000);
        Assert.Contains("in column 1. Check that the plate", labs[5]["advice"], StringComparison.Ordinal);
    }

    [Fact]
    public void Swapped_spots_are_discordant_and_name_the_sample_that_they_resemble()
    {
        CsvRow[] flagged = [.. consortium.Run.Table("spectra").Rows.Where(row => row["flags"].Contains("discordant"))];

        Assert.Equal(["lab1/p001_3/0_A1/1/1SLin", "lab1/p002_3/0_A1/1/1SLin"], flagged.Select(row => row["path"]));
        Assert.Contains("resembles the sample 'p002'", flagged[0]["message"], StringComparison.Ordinal);
        Assert.Equal((2, 2), (consortium.Run.Outcome.Summary.Flags["discordant"], consortium.Run.Outcome.Summary.Labs[0].Flagged));
    }

    [Fact]
    public void The_doubled_ions_lead_the_comparison()
    {
        IEnumerable<TruePeak> changed = Consortium.Study.Generate(0).Peaks.Where((_, ion) => ConsortiumStudy.IsChanged(ion));

        CsvRow[] first = [.. consortium.Run.Table("comparison").Rows.Where(row => row.Number("log2_fold") > 0.6)];

        Assert.Equal(changed.Select(ion => ion.Mz), first.Select(row => row.Number("mz")).Order(), (a, b) => Math.Abs(a - b) < 5);
        Assert.All(first, row => Assert.Equal(("case vs control", "96", true), (row["contrast"], row["samples"], row.Number("q") < 1e-6)));
        Assert.Equal(first[0].Cells, consortium.Run.Table("comparison").Rows[0].Cells);
    }

    [Fact]
    public void The_held_out_scatter_is_a_little_above_the_fitted_one()
    {
        RunSummary summary = consortium.Run.Outcome.Summary;

        Assert.InRange(summary.ScatterHeldOutPpm.Value / summary.ScatterAfterPpm.Value, 1, 1.5);
    }

    [Fact]
    public async Task A_lone_laboratory_is_judged_against_the_reference_run()
    {
        using TestRun run = await TestRun.OfAsync([consortium.Labs[2]], reference: consortium.Run.Folder);

        Assert.Equal("resolution", run.Table("labs").Rows[0]["findings"]);
    }

    [Fact]
    public async Task Groups_that_are_the_laboratories_are_refused_and_the_other_results_are_written()
    {
        RunRequest request = Consortium.RequestOf("path,arm\nlab1,case\nlab5,control\n", new ComparisonSettings { Column = "Arm" });

        using TestRun run = await TestRun.OfAsync([consortium.Labs[0], consortium.Labs[4]], request);

        Assert.Collection(
            run.Outcome.Summary.Warnings,
            warning => Assert.StartsWith("The comparison was refused: 'arm' is confounded with the lab", warning, StringComparison.Ordinal),
            warning => Assert.StartsWith("The sheet's column 'arm' is confounded with the laboratory.", warning, StringComparison.Ordinal));
        Assert.False(File.Exists(run.PathOf("comparison.parquet")));
        Assert.Equal(96, run.Table("matrix").Rows.Count);
    }

    [Fact]
    public async Task A_failed_acquisition_among_a_sample_s_replicates_does_not_move_the_comparison()
    {
        using var folder = new TempFolder();
        string foreign = StudyWriter.Write(new SixLabStudy(1), folder.PathOf("foreign"))[2];
        string[][] rows = [.. consortium.Sheet.Split('\n').Where(line => line.StartsWith("lab1/", StringComparison.Ordinal))
            .Select(line => line.Split(','))];
        string sheet = "path,sample,group,lab\n" + string.Concat(rows.Select(row => $"{row[0]},{row[1]},{row[2]},lab1\n"))
            + $"qc001.txt,{rows[0][1]},{rows[0][2]},lab1\n";
        RunRequest request = Consortium.RequestOf(sheet, new ComparisonSettings { Column = "group" });

        using TestRun without = await TestRun.OfAsync([consortium.Labs[0]], request, reference: consortium.Run.Folder);
        using TestRun with = await TestRun.OfAsync([consortium.Labs[0], foreign], request, reference: consortium.Run.Folder);

        Assert.Equal(without.Table("comparison").Rows.Select(row => row["p"]), with.Table("comparison").Rows.Select(row => row["p"]));
        Assert.Contains(with.Outcome.Summary.Warnings, warning => warning.Contains("leaves out failed", StringComparison.Ordinal));
    }

    [RPackageFact("limma")]
    public async Task Three_groups_with_covariates_agree_with_limma()
    {
        static string Extended(string line) => line.Split(',') is [var path, ['p', .. var number] sample, var group, ..]
            && int.Parse(number, null) is int person
                ? $"{path},{sample},{(person % 5 == 0 ? "other" : group)},{30 + (person * 7 % 41)},{(person % 3 == 0 ? "f" : "m")}\n"
                : "";
        string sheet = "path,sample,group,age,sex\n" + string.Concat(consortium.Sheet.Split('\n').Select(Extended));
        var comparison = new ComparisonSettings { Column = "group", Covariates = ["age", "sex"] };

        using TestRun run = await TestRun.OfAsync(consortium.Labs[3..], Consortium.RequestOf(sheet, comparison));

        string printed = Rscript.Run(Repository.PathOf("bench/limma.R"), run.Folder, "group", "age", "sex");
        Assert.StartsWith("3 contrasts", printed, StringComparison.Ordinal);
        Assert.EndsWith("agree to four digits\n", printed, StringComparison.Ordinal);
    }
}
