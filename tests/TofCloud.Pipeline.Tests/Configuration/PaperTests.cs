using System.Text;
using TofCloud.Core.Alignment;
using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Simulation;
using TofCloud.Formats;
using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Pipeline.Tests.Configuration;

public class PaperTests
{
    [Theory]
    [InlineData("""{ "paper": "2008", "signal": { "fit": "joint" } }""")]
    [InlineData("""{ "signal": { "fit": "joint" }, "paper": 2008 }""")]
    public void A_setting_overrides_its_part_of_the_chain_even_with_its_default(string file)
    {
        Settings settings = Read(file);

        Assert.Equal((AlignmentMethod.Tracy2008, FitMethod.Joint), (settings.Alignment.Method, settings.Signal.Fit));
        Assert.Equal(["signal.fit"], SettingsFile.DeparturesFromPaper(settings));
        Assert.Equal(Text(settings), Text(Read(Text(settings))));
    }

    [Fact]
    public void Every_paper_can_be_named_in_the_printed_defaults_and_taken_back() => Assert.All(Paper.Names, name =>
    {
        string defaults = Text(new Settings());
        Settings settings = Read(defaults.Replace("\"paper\": null", $"\"paper\": \"{name}\"", StringComparison.Ordinal));

        Assert.Equal(Text(new Settings().WithPaper(Paper.Alignment2008).WithPaper(Paper.Parse(name))), Text(settings));
        Assert.NotEqual(defaults, Text(settings with { Paper = null }));
        Assert.Equal(defaults, Text(Read("""{ "paper": null }""", settings)));
    });

    [Fact]
    public void An_unknown_paper_is_an_error_that_lists_them() => Assert.Contains(
        "2004, 2006, 2008, 2010, msms",
        Assert.Throws<InvalidDataException>(() => Read("""{ "paper": 2005 }""")).Message,
        StringComparison.Ordinal);

    [Fact]
    public async Task A_run_says_what_it_followed_and_learned_and_writes_the_stages()
    {
        using var folder = new TempFolder();
        string[] labs = StudyWriter.Write(new SixLabStudy(2), folder.Root);
        Settings settings = Read("""
            { "paper": "2006", "signal": { "line_shape": "gaussian" }, "output": { "csv": true, "stages": ["conditioned", "resampled"] } }
            """);

        using TestRun run = await TestRun.OfAsync([labs[0]], new RunRequest(settings));

        double[] TotalsOf(string file) =>
            [.. SpectrumFile.Read(run.PathOf(file)).Cast<ReadSpectrum>().Select(read => read.Spectrum.Intensity.ToArray().Sum())];
        Assert.Equal(2, TotalsOf("conditioned.mzML").Length);
        Assert.Equal(TotalsOf("conditioned.mzML"), TotalsOf("resampled.mzML"), (a, b) => Math.Abs((a / b) - 1) < 1e-3);
        Assert.Equal([SpectrumStage.Conditioned, SpectrumStage.Resampled], settings.Output.Stages);
        Assert.All(run.Table("spectra").Rows, row =>
            Assert.Equal(("charge_accumulation", "gaussian", "white"), (row["baseline_model"], row["line_shape"], row["noise_colour"])));
        Assert.Contains(
            "published chain of Malyarenko et al. (2006) [1], except for the setting signal.line_shape.",
            File.ReadAllText(run.PathOf("report.html")),
            StringComparison.Ordinal);
    }

    private static string Text(Settings settings) => SettingsText.AsFile(settings);

    private static Settings Read(string text, Settings basis = null) => SettingsFile.Read("s.json", Encoding.UTF8.GetBytes(text), basis);
}
