using TofCloud.Core.Ionization;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Sheets;
using TofCloud.Pipeline.Averaging;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Tests.Cataloguing;

public sealed class KeptApartTests : IDisposable
{
    private static readonly Settings BySample = TestRun.CsvOnly with { Matrix = new() { CombineReplicates = true } };

    private readonly TempFolder folder = new();
    private readonly FlexSample sample = new(6);

    private string[] Inputs => [folder.PathOf("in")];

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Namesakes_in_two_folders_are_two_samples_in_a_run_and_in_combine()
    {
        foreach (string day in new[] { "day1", "day2" })
        {
            folder.Write($"in/{day}/A1.txt", FlexSample.Text(FlexSample.Mz, sample.Trace()));
            Flex($"{day}/S/0_B1/1/1SLin", sample.Trace());
            Flex($"{day}/S/0_B2/1/1SLin", sample.Trace());
        }

        using TestRun run = await TestRun.OfAsync(Inputs, new RunRequest(BySample));

        string[] samples = ["day1/A1", "day1/S", "day2/A1", "day2/S"];
        Assert.Equal(samples, run.Table("matrix_by_sample").Rows.Select(row => row["sample"]).Order());
        Assert.Equal(samples, Combine().DistinctBy(row => row.Average).Select(row => row.Sample).Order());
        Assert.Contains(
            run.Outcome.Summary.Warnings, warning => warning.Contains("kept apart: day1/A1, day2/A1", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Each_polarity_has_its_own_landmarks_features_and_averages_and_failed_acquisitions_stay_out()
    {
        foreach (int spot in new[] { 1, 2, 3 })
        {
            Flex($"S/0_A{spot}/1/1SLin", sample.Trace());
            Flex($"S/0_B{spot}/1/1SLin", sample.Trace(shiftDa: -2.015), "##$POLARI= 0\n");
        }

        Flex("S/0_C1/1/1SLin", sample.Trace(signal: 0));
        using TestRun run = await TestRun.OfAsync(Inputs, new RunRequest(BySample));

        CsvRow[] features = [.. run.Table("features").Rows];
        CsvRow[] negative = Array.FindAll(features, row => row["feature"].EndsWith("_neg", StringComparison.Ordinal));
        static CsvRow Nearest(IEnumerable<CsvRow> rows, double mz) => rows.MinBy(row => Math.Abs(row.Number("mz") - mz));
        Assert.All(sample.PeakMz, mz => Assert.Equal(mz, Nearest(features.Except(negative), mz).Number("mz"), 0.2));
        Assert.All(sample.PeakMz, mz => Assert.Equal(mz - 2.015, Nearest(negative, mz).Number("mz"), 0.2));
        Assert.Equal("negative", run.Table("spectra").Row("in/S/0_B1/1/1SLin")["polarity"]);

        string column = Nearest(features.Except(negative), sample.PeakMz[3])["feature"];
        Dictionary<string, double> means = run.Table("matrix_by_sample").Rows.ToDictionary(row => row["sample"], row => row.Number(column));
        Assert.Equal(double.NaN, means["S (negative)"]);
        Assert.Equal(1, means["S (positive)"] / run.Table("matrix").Rows.Take(3).Average(row => row.Number(column)), 1e-5);
    }

    [Fact]
    public async Task A_reference_takes_text_as_its_own_mode_but_not_the_other_polarity()
    {
        Flex("S/0_A1/1/1SRef", sample.Trace());
        Flex("S/0_A2/1/1SRef", sample.Trace());
        using TestRun reference = await TestRun.OfAsync(Inputs);
        folder.Write("new/text.txt", FlexSample.Text(FlexSample.Mz, sample.Trace()));
        Flex("../other/S/0_B1/1/1SRef", sample.Trace(shiftDa: -2.015), "##$POLARI= 0\n");

        using TestRun run = await TestRun.OfAsync([folder.PathOf("new"), folder.PathOf("other")], reference: reference.Folder);

        Assert.Equal(["", "unaligned"], run.Table("spectra").Rows.Select(row => row["flags"]));
        Assert.Contains("It is negative", run.Table("spectra").Rows[1]["message"], StringComparison.Ordinal);
    }

    [Fact]
    public void Combine_keeps_modes_apart_and_leaves_out_failed_and_cut_acquisitions()
    {
        Flex("S/0_A1/1/1SLin", sample.Trace(signal: 0));
        Flex("S/0_A1/2/1SLin", sample.Trace());
        Flex("S/0_A2/1/1SLin", sample.Trace());
        Flex("S/0_A3/1/1SLin", sample.Trace()[..2000]);
        Flex("S/0_A4/1/1SLin", sample.Trace(), "##$POLARI= 0\n");
        Flex("S/0_A5/1/1SRef", sample.Trace());

        IReadOnlyList<TraceRow> rows = Combine();

        Assert.Equal([null, "in/S.mzML", "in/S.mzML", null, "in/S-2.mzML", "in/S-3.mzML"], rows.Select(row => row.Average));
        Assert.Contains("failed acquisition", rows[0].Message, StringComparison.Ordinal);
        Assert.Contains("cut off", rows[3].Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_cut_file_is_flagged_and_a_laboratory_has_one_spelling()
    {
        Flex("S/0_A1/1/1SLin", sample.Trace()[..2000]);
        foreach ((string name, int points) in new[] { ("a", FlexSample.Points), ("b", FlexSample.Points), ("c", 3000) })
        {
            folder.Write($"in/{name}.txt", FlexSample.Text(FlexSample.Mz[..points], sample.Trace()));
        }

        string sheet = folder.Write("sheet.csv", "sample_id,lab,group\nS,Berlin,R\na,berlin,r\nb,BERLIN\u00A0,S\nc,Berlin,S\n");
        StudyResults results = await new Study(Inputs) { Settings = TestRun.CsvOnly, SheetPath = sheet }.RunAsync(folder.PathOf("out"));

        Assert.Equal(
            [("Berlin", "truncated"), ("Berlin", ""), ("Berlin", ""), ("Berlin", "truncated")],
            CsvTable.Read(folder.PathOf("out/spectra.csv")).Rows.Select(row => (row["lab"], row["flags"])));
        Assert.Contains(results.Warnings, warning => warning.Contains("'Berlin' and 'berlin'", StringComparison.Ordinal));
        Assert.Contains(results.Warnings, warning => warning.Contains("both 'R' and 'r'", StringComparison.Ordinal));
    }

    [Fact]
    public void A_sheet_gives_the_polarity_of_files_that_do_not()
    {
        SampleSheet sheet = SampleSheet.Read("s.csv", new MemoryStream("path,Polarity\na,neg\nb,+"u8.ToArray()));

        var naming = new DatasetNaming([("x/a.txt", new SourceItem("", null)), ("x/b.txt", new SourceItem("", null))], sheet);

        Assert.Equal([IonMode.Negative, IonMode.PositiveLinear], naming.Spectra.Select(spectrum => spectrum.Mode));
    }

    [Fact]
    public void Typed_settings_mean_what_they_show_and_a_mistaken_unit_draws_a_warning()
    {
        byte[] typed = System.Text.Encoding.UTF8.GetBytes("{\u00A0\"fragments\": {\"isotope_tolerance\": \"100\u202FDa \"}}");

        Assert.Contains(
            "100Da", Assert.Single(SettingsDoubts.Of(SettingsFile.Read("s.json", typed))), StringComparison.Ordinal);
        Assert.Equal(new Adduct("water", -18.01, -18.01), Adduct.Parse("water\u00A0\u221218.01"));
        Assert.Equal(new MassRange(2000, 9000), MassRange.Parse("2000\u00A0: 9000\u200B"));
    }

    private void Flex(string path, double[] counts, string keys = "##$POLARI= 1\n")
    {
        folder.Write($"in/{path}/fid", FlexSample.Fid(counts));
        folder.Write($"in/{path}/acqu", FlexSample.Acqu(keys));
    }

    private IReadOnlyList<TraceRow> Combine() =>
        new Combination(LocalInputs.List(Inputs), folder.PathOf("averages")).Run(CancellationToken.None);
}
