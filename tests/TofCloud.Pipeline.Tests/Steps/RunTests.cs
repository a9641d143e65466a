using System.Globalization;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Formats;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Pipeline.Tests.Steps;

public class RunTests(SmallStudy study) : IClassFixture<SmallStudy>
{
    private static readonly string[] Tables = ["spectra", "peaks", "features", "matrix", "matrix_detected", "labs"];

    [Theory]
    [InlineData("spectra",
        "path lab sample status flags message points mz_min mz_max peaks offset_ns scale landmarks residual_ppm delay_ns")]
    [InlineData("peaks", "path lab mz_raw mz mz_sigma time_ns height area fwhm snr feature charge multimer parent_mz annotation")]
    [InlineData("features", "feature mz cv_ppm spectra labs charge multimer parent_feature")]
    [InlineData("matrix", "path lab sample")]
    public void Tables_start_with_the_promised_columns(string table, string columns) =>
        Assert.Equal(columns.Split(' '), study.Run.Table(table).Columns.Take(columns.Split(' ').Length));

    [Fact]
    public void Six_laboratories_end_on_one_axis_with_a_column_per_ion()
    {
        var summary = study.Run.Outcome.Summary;

        Assert.Equal((36, 0, 6), (summary.Spectra, summary.Failed, summary.Labs.Count));
        Assert.InRange(summary.ScatterBeforePpm.Value, 3000, 20000);
        Assert.InRange(summary.ScatterAfterPpm.Value, 20, 100);
        Assert.Equal(SixLabStudy.PaperPeaks.Count, study.Run.Table("features").Rows.Count(row => row.Number("labs") == 6));
    }

    [Fact]
    public void The_tables_agree_with_one_another()
    {
        CsvTable peaks = study.Run.Table("peaks"), matrix = study.Run.Table("matrix"), detected = study.Run.Table("matrix_detected");
        CsvTable features = study.Run.Table("features"), spectra = study.Run.Table("spectra");

        Assert.Equal(features.Rows.Select(row => row["feature"]), matrix.Columns.Skip(3));
        Assert.All(spectra.Rows, row => Assert.Equal(row.Number("peaks"), peaks.Rows.Count(peak => peak["path"] == row["path"])));
        Assert.All(features.Rows,
            row => Assert.Equal(row.Number("spectra"), detected.Rows.Count(cells => cells[row["feature"]] == "true")));
        Assert.All(peaks.Rows.Where(peak => peak["feature"] != ""), peak =>
            Assert.True(detected.Row(peak["path"])[peak["feature"]] == "true" && matrix.Row(peak["path"]).Number(peak["feature"]) > 0));
    }

    [Fact]
    public async Task The_order_of_inputs_and_the_number_of_threads_change_no_byte()
    {
        using TestRun other = await TestRun.OfAsync(study.Labs.Reverse(), threads: 1);

        Assert.All(Tables,
            table => Assert.Equal(File.ReadAllBytes(study.Run.PathOf(table + ".csv")), File.ReadAllBytes(other.PathOf(table + ".csv"))));
        Assert.Equal(File.ReadAllBytes(study.Run.PathOf("run.json")), File.ReadAllBytes(other.PathOf("run.json")));
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public async Task The_locale_and_the_names_of_folders_above_change_no_byte(string locale)
    {
        using var folder = new TempFolder();
        CultureInfo.CurrentCulture = CultureInfo.GetCultureInfo(locale);
        Assert.Equal("0,5", 0.5.ToString(CultureInfo.CurrentCulture));

        string[] labs = StudyWriter.Write(new SixLabStudy(SmallStudy.SpectraPerLab), folder.PathOf("Ölçüm İzmir é"));
        using TestRun other = await TestRun.OfAsync(labs);

        Assert.All(
            Tables.Select(table => table + ".csv").Append("run.json").Append("model.json"),
            name => Assert.Equal(File.ReadAllText(study.Run.PathOf(name)), File.ReadAllText(other.PathOf(name))));
    }

    [Fact]
    public async Task Archives_give_the_rows_of_the_folders_that_they_hold()
    {
        using var folder = new TempFolder();
        string[] archives = [.. study.Labs.Select(lab => folder.PathOf(Path.GetFileName(lab) + ".zip"))];
        foreach ((string lab, string archive) in study.Labs.Zip(archives))
        {
            ZipFile.CreateFromDirectory(lab, archive);
        }

        using TestRun zipped = await TestRun.OfAsync(archives);

        Assert.All(Tables,
            table => Assert.Equal(File.ReadAllText(study.Run.PathOf(table + ".csv")), File.ReadAllText(zipped.PathOf(table + ".csv"))));
    }

    [Fact]
    public async Task A_file_that_cannot_be_read_is_a_failed_row_and_changes_no_other()
    {
        using var folder = new TempFolder();
        folder.Write("extra/cut.mzML", "<?xml version=\"1.0\"?><mzML><run><spectrumList><spectrum id=\"scan=1\"");
        folder.Write("extra/notes.md", "# Notes\nThe laser was serviced.\n");

        using TestRun run = await TestRun.OfAsync([.. study.Labs, folder.PathOf("extra")]);

        CsvRow failed = Assert.Single(run.Table("spectra").Rows, row => row["lab"] == "extra");
        Assert.Equal("failed", failed["status"]);
        Assert.Contains("extra/cut.mzML", failed["message"]);
        Assert.Equal(File.ReadAllText(study.Run.PathOf("peaks.csv")), File.ReadAllText(run.PathOf("peaks.csv")));
        Assert.Equal(File.ReadAllText(study.Run.PathOf("matrix.csv")), File.ReadAllText(run.PathOf("matrix.csv")));
        using JsonDocument record = JsonDocument.Parse(File.ReadAllBytes(run.PathOf("run.json")));
        JsonElement skipped = Assert.Single(record.RootElement.GetProperty("skipped").EnumerateArray());
        Assert.Equal("extra/notes.md", skipped.GetProperty("path").GetString());
    }

    [Fact]
    public async Task Empty_and_repeated_spectra_keep_their_rows_and_say_what_they_are()
    {
        using var folder = new TempFolder();
        string original = Directory.GetFiles(study.Labs[2]).Order().First();
        folder.Write("more/again.txt", File.ReadAllBytes(original));
        folder.Write("more/blank.txt", string.Concat(Enumerable.Range(0, 500).Select(i => $"{3000 + i} 0\n")));

        using TestRun run = await TestRun.OfAsync([study.Labs[2], folder.PathOf("more")]);

        CsvRow again = run.Table("spectra").Row("more/again.txt"), blank = run.Table("spectra").Row("more/blank.txt");
        Assert.Equal(("flagged", "duplicate"), (again["status"], again["flags"]));
        Assert.Contains("lab3/" + Path.GetFileName(original), again["message"]);
        Assert.Equal(("flagged", "empty", "500", "0"), (blank["status"], blank["flags"], blank["points"], blank["peaks"]));
        Assert.All(run.Table("matrix").Row("more/blank.txt").Cells.Skip(3), cell => Assert.Equal("", cell));
    }

    [Fact]
    public async Task A_file_of_many_spectra_is_cut_into_parts_and_chunks_and_keeps_its_order()
    {
        using var folder = new TempFolder();
        var instrument = new SimulatedInstrument(new(30000, 4), 800, SixLabStudy.TrueLaw, 32) { Noise = new(10) };
        using (FileStream file = File.Create(folder.Write("lab/plate.mzML", "")))
        {
            Spectrum Scan(int i) => instrument.Render([(30500, 300 + i), (31400, 500), (32600, 400)], new SeededRandom(i));
            SpectrumFile.WriteMzML(file, [.. Enumerable.Range(0, 450).Select(Scan)]);
        }

        using TestRun run = await TestRun.OfAsync([folder.PathOf("lab")]);
        using TestRun serial = await TestRun.OfAsync([folder.PathOf("lab")], threads: 1);

        Assert.Equal(
            Enumerable.Range(1, 450).Select(scan => $"lab/plate.mzML#scan={scan}"),
            run.Table("matrix").Rows.Select(row => row["path"]));
        double[] heights =
            [.. run.Table("peaks").Rows.Where(peak => Math.Abs(peak.Number("time_ns") - 30500) < 16).Select(peak => peak.Number("height"))];
        Assert.Equal(Enumerable.Range(300, 450).Select(height => (double)height), heights, (drawn, found) => Math.Abs(drawn - found) < 60);
        Assert.Equal(File.ReadAllText(run.PathOf("peaks.csv")), File.ReadAllText(serial.PathOf("peaks.csv")));
    }

    [Fact]
    public async Task A_sheet_names_laboratories_and_samples_and_its_columns_stay_text()
    {
        string sheet =
            "path;lab;sample;well;status\nlab3/qc001.txt;Köln;=1+1;007;case\nlab3/qc002.txt;;S2;E1;control\nlab3/lost.txt;;;;\n";

        var request = new RunRequest(TestRun.CsvOnly, new SheetFile("sheet.csv", Encoding.UTF8.GetBytes(sheet)));
        using TestRun run = await TestRun.OfAsync([study.Labs[2]], request);

        CsvRow first = run.Table("spectra").Row("lab3/qc001.txt"), second = run.Table("spectra").Row("lab3/qc002.txt");
        Assert.Equal(("Köln", "'=1+1", "007", "case"), (first["lab"], first["sample"], first["well"], first["sheet_status"]));
        Assert.Equal(("lab3", "S2", "E1", "ok"), (second["lab"], second["sample"], second["well"], second["status"]));
        Assert.Contains("lab3/lost.txt", Assert.Single(run.Outcome.Summary.Warnings));
    }

    [Fact]
    public void The_record_has_the_format_version_and_a_hash_of_each_input()
    {
        using JsonDocument record = JsonDocument.Parse(File.ReadAllBytes(study.Run.PathOf("run.json")));
        JsonElement[] inputs = [.. record.RootElement.GetProperty("inputs").EnumerateArray()];
        string root = Path.GetDirectoryName(study.Labs[0]);

        Assert.Equal(1, record.RootElement.GetProperty("format_version").GetInt32());
        Assert.Equal(study.Labs.Sum(lab => Directory.GetFiles(lab, "*", SearchOption.AllDirectories).Length), inputs.Length);
        Assert.All(inputs, input => Assert.Equal(
            Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Path.Join(root, input.GetProperty("path").GetString())))),
            input.GetProperty("sha256").GetString()));
    }

    [Fact]
    public async Task A_single_new_spectrum_gets_the_columns_and_the_axis_of_a_reference_run()
    {
        using var folder = new TempFolder();
        SimulatedSpectrum later =
            new SixLabStudy(SmallStudy.SpectraPerLab, Seed: 9).Generate(4 * SmallStudy.SpectraPerLab) with { Lab = "newcomer" };
        StudyWriter.WriteSpectrum(later, folder.Root, StudyFormat.Text);
        Dictionary<string, DateTime> Stamps() =>
            Directory.GetFiles(study.Run.Folder, "*", SearchOption.AllDirectories).ToDictionary(path => path, File.GetLastWriteTimeUtc);
        Dictionary<string, DateTime> before = Stamps();

        using TestRun run = await TestRun.OfAsync([folder.PathOf("newcomer")], reference: study.Run.Folder);

        Dictionary<string, double> places = study.Run.Table("features").Rows.ToDictionary(row => row["feature"], row => row.Number("mz"));
        CsvRow[] matched = [.. run.Table("peaks").Rows.Where(peak => peak["feature"] != "")];
        Assert.Equal(study.Run.Table("matrix").Columns, run.Table("matrix").Columns);
        Assert.InRange(matched.Length, 12, 13);
        Assert.All(matched, peak => Assert.InRange(peak.Number("mz") / places[peak["feature"]], 1 - 6e-4, 1 + 6e-4));
        Assert.Equal(before, Stamps());
    }
}
