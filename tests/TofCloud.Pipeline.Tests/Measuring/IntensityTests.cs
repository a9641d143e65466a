using TofCloud.Core.Intensities;
using TofCloud.Core.Simulation;
using TofCloud.Pipeline.Runs;
using Xunit.Abstractions;

namespace TofCloud.Pipeline.Tests.Measuring;

public sealed class IntensityTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(0.05)]
    [InlineData(0.3)]
    public async Task Eight_doubled_ions_read_double_and_move_no_other_also_at_half_the_resolution(double scatter)
    {
        // The same people stand in each group and laboratory, so that their scatter hides the change and yet adds no sampling error.
        using var cohort = new Cohort(seed: 1);
        var random = new SeededRandom(11);
        for (int person = 0; person < 24; person++)
        {
            double[] own = [.. Enumerable.Range(0, Cohort.Ions).Select(_ => Math.Exp(scatter * random.Normal()))];
            foreach ((string lab, double broadening) in new[] { ("sharp", 1), ("broad", 2) })
            {
                cohort.Add(lab, "control", ion => own[ion], broadening);
                cohort.Add(lab, "case", ion => own[ion] * (IsChanged(ion) ? 2 : 1), broadening);
            }
        }

        using TestRun run = await cohort.RunAsync(new MatrixSettings());

        // Each cell is divided by its true amount, so a doubled ion that reads 2 has a bias of 1.
        CsvTable matrix = run.Table("matrix");
        string[] columns = cohort.ColumnsOf(run);
        double[] YieldsOf(string prefix) => [.. columns.Select((column, ion) => Math.Exp(cohort.Amounts
            .Where(spectrum => spectrum.Key.StartsWith(prefix, StringComparison.Ordinal))
            .Average(spectrum => Math.Log(matrix.Row(spectrum.Key).Number(column) / spectrum.Value[ion]))))];
        (string, string)[] contrasts = [("sharp/case", "sharp/control"), ("broad/case", "broad/control"), ("broad", "sharp")];
        foreach ((string one, string other) in contrasts)
        {
            double[] biases = [.. YieldsOf(one).Zip(YieldsOf(other), (a, b) => a / b)];
            output.WriteLine($"{one} over {other}: {biases.Min():F3} to {biases.Max():F3}, mean {biases.Average():F3}");
            Assert.All(biases, bias => Assert.InRange(bias, 0.95, 1.05));
        }
    }

    [Fact]
    public async Task Ions_that_the_reference_never_saw_change_move_no_other()
    {
        using var controls = new Cohort(seed: 2) { Scatter = 0.03 };
        Enumerable.Range(0, 8).ToList().ForEach(_ => controls.Add("a", "control", _ => 1));
        using TestRun reference = await controls.RunAsync(new MatrixSettings());
        using var alone = new TempFolder();
        string path = controls.Add("a", "case", ion => ion == 3 ? 20 : IsChanged(ion) && ion > 9 ? 2 : 1);

        using TestRun run = await TestRun.OfAsync([controls.CopyAlone(path, "a", alone)], reference: reference.Folder);

        string[] columns = controls.ColumnsOf(reference);
        double YieldOf(TestRun of, string spectrum) => columns
            .Select((column, ion) => of.Table("matrix").Row(spectrum).Number(column) / controls.Amounts[spectrum][ion]).Average();
        Assert.InRange(YieldOf(run, path) / YieldOf(reference, controls.Amounts.Keys.First()), 0.97, 1.03);
    }

    [Fact]
    public async Task A_cell_is_linear_over_a_hundredfold_dilution()
    {
        const int Diluted = 31;
        using var cohort = new Cohort(seed: 3);
        double[] factors = [3, 1, 0.3, 0.1, 0.03];
        string Add(double factor) => cohort.Add("a", "s", ion => ion == Diluted ? factor : 1);
        string[][] paths = [.. factors.Select(factor => Enumerable.Repeat(factor, 4).Select(Add).ToArray())];

        using TestRun run = await cohort.RunAsync(new MatrixSettings());

        CsvTable matrix = run.Table("matrix");
        string column = cohort.ColumnsOf(run)[Diluted];
        double[] yields = [.. paths.Select(step => step.Average(path => matrix.Row(path).Number(column) / cohort.Amounts[path][Diluted]))];
        output.WriteLine(string.Join(", ", yields.Select(yield => yield / yields[0])));
        Assert.All(yields, yield => Assert.InRange(yield / yields[0], 0.9, 1.1));
    }

    [Fact]
    public async Task Peak_areas_stay_selectable_and_a_reference_keeps_them()
    {
        using var cohort = new Cohort(seed: 4);
        string[] paths = [.. Enumerable.Range(0, 4).Select(_ => cohort.Add("a", "s", _ => 1))];
        using var alone = new TempFolder();
        var byTic = new MatrixSettings { Normalisation = Normalisation.Tic };

        using TestRun batch = await cohort.RunAsync(byTic with { Measurement = CellMeasurement.PeakAreas });
        using TestRun later = await TestRun.OfAsync(
            [cohort.CopyAlone(paths[0], "a", alone)], new RunRequest(TestRun.CsvOnly with { Matrix = byTic }), batch.Folder);

        foreach (TestRun run in new[] { batch, later })
        {
            CsvTable matrix = run.Table("matrix"), spectra = run.Table("spectra");
            var peaks = run.Table("peaks").Rows.Where(peak => peak["feature"].Length > 0).ToArray();
            Assert.True(peaks.Length >= Cohort.Ions);
            Assert.All(peaks, peak => Assert.Equal(
                peak.Number("area") / spectra.Row(peak["path"]).Number("tic"), matrix.Row(peak["path"]).Number(peak["feature"]), 1e-7));
        }
    }

    [Fact]
    public async Task The_joint_fit_gives_areas_in_the_unit_of_the_peaks()
    {
        using var cohort = new Cohort(seed: 5);
        Enumerable.Range(0, 3).ToList().ForEach(_ => cohort.Add("a", "s", _ => 1));

        using TestRun run = await cohort.RunAsync(new MatrixSettings { Normalisation = Normalisation.None });

        CsvTable matrix = run.Table("matrix");
        Assert.All(
            run.Table("peaks").Rows.Where(peak => peak.Number("height") > 500),
            peak => Assert.InRange(matrix.Row(peak["path"]).Number(peak["feature"]) / peak.Number("area"), 0.9, 1.1));
    }

    [Fact]
    public async Task Nearly_blank_saves_stay_out_of_a_samples_mean()
    {
        using var cohort = new Cohort(seed: 6);
        string[] paths = [.. Enumerable.Range(0, 6).Select(i => cohort.Add("a", "s", ion => i < 3 ? 1 : ion % 10 == 0 ? 0.1 : 0))];
        var sheet = new SheetFile("sheet.csv", System.Text.Encoding.UTF8.GetBytes($"path,sample\n{string.Join(",x\n", paths)},x\n"));

        using TestRun run = await cohort.RunAsync(new MatrixSettings { CombineReplicates = true }, sheet);

        CsvTable matrix = run.Table("matrix");
        var mean = Assert.Single(run.Table("matrix_by_sample").Rows);
        Assert.All(matrix.Columns[3..], column =>
            Assert.Equal(paths[..3].Average(path => matrix.Row(path).Number(column)), mean.Number(column), 1e-6));
        Assert.Contains(paths[5], Assert.Single(run.Outcome.Summary.Warnings));
    }

    // Among them the first of a pair that the broad laboratory barely resolves.
    private static bool IsChanged(int ion) => ion % 9 == 3;
}
