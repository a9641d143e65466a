using TofCloud.Core.Intensities;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Tests.Measuring;

public sealed class LabEffectsTests : IDisposable
{
    private const int Marker = 10;

    private static readonly MatrixSettings Correcting = new() { CorrectLabEffects = true };

    private readonly Cohort cohort = new(seed: 7) { Scatter = 0.15 };
    private readonly TempFolder folder = new();

    public void Dispose()
    {
        cohort.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task A_protected_difference_survives_laboratories_that_measured_different_mixes()
    {
        AddStudy(casesOfEight: [1, 4, 7]);

        using TestRun blind = await cohort.RunAsync(Correcting), kept = await cohort.RunAsync(Correcting with { Protect = ["Group"] });

        double FoldIn(TestRun run)
        {
            string column = cohort.ColumnsOf(run)[Marker];
            double MeanOf(string group) =>
                run.Table("matrix_corrected").Rows.Where(row => row["path"].Contains(group)).Average(row => Math.Log(row.Number(column)));
            return Math.Exp(MeanOf("case") - MeanOf("control"));
        }

        Assert.InRange(FoldIn(kept), 2.6, 3.4);
        Assert.InRange(FoldIn(blind), 1, 2.3);
        Assert.Contains("partly confounded", Assert.Single(kept.Outcome.Summary.Warnings));
    }

    [Fact]
    public async Task A_spectrum_alone_gets_its_rows_of_the_batch_and_an_unseen_laboratory_is_named()
    {
        AddStudy(casesOfEight: [2, 4, 6]);
        MatrixSettings settings = Correcting with { Protect = ["group", "age"] };
        using TestRun batch = await cohort.RunAsync(settings);
        string path = cohort.Amounts.Keys.Last();
        Task<TestRun> AloneAsync(string lab, SheetFile sheet) => TestRun.OfAsync(
            [cohort.CopyAlone(path, lab, folder)], new RunRequest(TestRun.CsvOnly with { Matrix = settings }, sheet), batch.Folder);

        using TestRun alone = await AloneAsync("lab2", cohort.Sheet), stranger = await AloneAsync("elsewhere", null);

        foreach (string table in new[] { "matrix", "matrix_corrected" })
        {
            var (was, now) = (batch.Table(table).Row(path), alone.Table(table).Row(path));
            Assert.All(cohort.ColumnsOf(batch), column => Assert.InRange(now.Number(column) / was.Number(column), 0.99, 1.01));
        }

        Assert.All(cohort.ColumnsOf(batch), column => Assert.Equal("", stranger.Table("matrix_corrected").Rows[0][column]));
        Assert.Matches("'elsewhere'.*'lab0', 'lab1', 'lab2'", Assert.Single(stranger.Outcome.Summary.Warnings));
    }

    [Theory]
    [InlineData("group", "cannot be told from those of 'group'")]
    [InlineData("grupo", "no column of the sample sheet. It has 'group', 'age'")]
    public async Task A_correction_that_cannot_protect_a_column_is_refused_with_the_reason(string column, string reason)
    {
        AddStudy(casesOfEight: [0, 8]);

        using TestRun run = await cohort.RunAsync(Correcting with { Protect = [column] });

        Assert.False(File.Exists(run.PathOf("matrix_corrected.csv")));
        Assert.Contains(reason, Assert.Single(run.Outcome.Summary.Warnings, warning => warning.Contains("matrix_corrected")));
    }

    [RPackageFact("sva")]
    public async Task The_correction_is_that_of_Bioconductors_sva_with_and_without_covariates()
    {
        const string Script = """
            arguments <- commandArgs(TRUE)
            sheet <- read.csv(arguments[1])
            logs <- function(run, name) t(log(read.csv(file.path(run, name), row.names = "path")[sheet$path, -(1:2)]))
            gap <- function(run, mod) {
              expected <- suppressMessages(sva::ComBat(logs(run, "matrix.csv"), batch = dirname(sheet$path), mod = mod))
              max(abs(expected - logs(run, "matrix_corrected.csv")))
            }
            cat(max(gap(arguments[2], NULL), gap(arguments[3], model.matrix(~ group + age, sheet))))
            """;
        AddStudy(casesOfEight: [2, 4, 6]);
        File.WriteAllText(folder.PathOf("check.R"), Script);
        File.WriteAllBytes(folder.PathOf("sheet.csv"), cohort.Sheet.Content);

        using TestRun plain = await cohort.RunAsync(Correcting);
        using TestRun kept = await cohort.RunAsync(Correcting with { Protect = ["group", "age"] });

        string gap = Rscript.Run(folder.PathOf("check.R"), folder.PathOf("sheet.csv"), plain.Folder, kept.Folder);
        Assert.InRange(double.Parse(gap, System.Globalization.CultureInfo.InvariantCulture), 0, 1e-4);
    }

    // Each laboratory has a factor of its own for each ion, and cases have three times the marker.
    private void AddStudy(int[] casesOfEight)
    {
        foreach ((int lab, int cases) in casesOfEight.Index())
        {
            for (int i = 0; i < 8; i++)
            {
                double marker = i < cases ? 3 : 1;
                double FactorOf(int ion) => Math.Exp(0.4 * Math.Sin(ion * lab)) * (ion == Marker ? marker : 1);
                cohort.Add($"lab{lab}", i < cases ? "case" : "control", FactorOf);
            }
        }
    }
}
