using System.Text.Json;
using TofCloud.Core.Simulation;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Cli.Tests.Commands;

public sealed class RunCommandTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly string[] labs;

    public RunCommandTests() => labs = StudyWriter.Write(new SixLabStudy(3), folder.PathOf("données brutes"));

    private string Out => folder.PathOf("out");

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_run_prints_its_verdict_and_succeeds_although_a_file_failed()
    {
        folder.Write("données brutes/lab1/cut.mzML", "<mzML><run");

        Tool call = await Tool.CallAsync(["run", .. labs, "--out", Out, "--no-report"]);

        Assert.Equal(0, call.ExitCode);
        Assert.Matches(@"19 from 6 laboratories.*1 failed[\s\S]*ppm before alignment, \d+\.\d ppm after", call.Output);
        Assert.Contains(Out, call.Output);
        Assert.Contains("warning: lab1/cut.mzML", call.Error);
        Assert.Empty(Directory.GetFiles(Out, "*.csv"));
        Assert.False(File.Exists(Path.Join(Out, "report.html")));
    }

    [Fact]
    public async Task With_json_standard_output_holds_nothing_else()
    {
        Tool call = await Tool.CallAsync("run", labs[0], "--out", Out, "--json", "--no-report", "--csv", "--mass-range", "5000:8000");

        using JsonDocument printed = JsonDocument.Parse(call.Output);
        Assert.Equal(3, printed.RootElement.GetProperty("summary").GetProperty("spectra").GetInt32());
        Assert.Equal(Out, printed.RootElement.GetProperty("results").GetString());
        Assert.All(CsvTable.Read(Path.Join(Out, "peaks.csv")).Rows, peak => Assert.InRange(peak.Number("mz_raw"), 5000, 8000));
    }

    [Theory]
    [InlineData("bad.mzML", "<mzML><run", "none of the spectra")]
    [InlineData("notes.md", "Nothing was measured.", "no spectrum was found")]
    public async Task Without_a_usable_spectrum_there_is_no_result(string name, string content, string cause)
    {
        Tool call = await Tool.CallAsync("run", folder.Write("lab/" + name, content), "--out", Out);

        Assert.Equal(1, call.ExitCode);
        Assert.Contains(cause, call.Error);
    }

    [Theory]
    [InlineData("nowhere", "There is no file or folder")]
    [InlineData("--cvs", "neither an option nor a file")]
    [InlineData("--threads 0", "at least 1")]
    [InlineData("--threads many", "--threads")]
    [InlineData("--mass-range 9000:2000", "LOW:HIGH")]
    [InlineData("--settings nowhere.json", "There is no file")]
    [InlineData("--sheet nowhere.csv", "There is no file")]
    [InlineData("--calibrants nowhere", "nowhere")]
    [InlineData("--reference nowhere", "model.json")]
    [InlineData("--preset dreams", "driams")]
    public async Task A_wrong_call_says_why_and_writes_nothing(string arguments, string cause)
    {
        Tool call = await Tool.CallAsync(["run", labs[0], "--out", Out, .. arguments.Split(' ')]);

        Assert.Equal(2, call.ExitCode);
        Assert.Contains(cause, call.Error);
        Assert.False(Directory.Exists(Out));
    }

    [Fact]
    public async Task A_reference_run_lends_its_settings_and_cannot_be_overwritten()
    {
        string settings = folder.Write("settings.json", """{ "matrix": { "normalisation": "pqn" } }""");
        await Tool.CallAsync(["run", .. labs, "--out", Out, "--settings", settings, "--no-report"]);

        Tool later = await Tool.CallAsync("run", labs[4], "--reference", Out, "--out", folder.PathOf("later"), "--no-report");
        Tool inPlace = await Tool.CallAsync("run", labs[4], "--reference", Out, "--out", Out);

        Assert.Equal((0, 2), (later.ExitCode, inPlace.ExitCode));
        Assert.Contains("\"normalisation\": \"pqn\"", (await Tool.CallAsync("settings", folder.PathOf("later/run.json"))).Output);
    }

    [Fact]
    public async Task A_reference_from_a_later_format_is_refused()
    {
        folder.Write("future/model.json", """{ "format_version": 99 }""");

        Tool call = await Tool.CallAsync("run", labs[0], "--reference", folder.PathOf("future"), "--out", Out);

        Assert.Equal(2, call.ExitCode);
        Assert.Contains("format version 99", call.Error);
    }

    [Fact]
    public async Task Help_has_examples_and_a_misspelt_command_is_a_wrong_call()
    {
        Assert.Contains("Examples:", (await Tool.CallAsync("run", "--help")).Output);
        Assert.Contains("tofcloud run ", (await Tool.CallAsync()).Output);
        Assert.Equal(2, (await Tool.CallAsync("rnu")).ExitCode);
    }
}
