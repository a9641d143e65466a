using System.Text;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Tests.Report;

public sealed class MethodsTests
{
    [Fact]
    public async Task The_defaults_are_described_and_only_steps_that_ran_are_cited()
    {
        using ReportedRun dataset = await ReportedRun.Of("one laboratory").RunAsync();

        string text = dataset.Text;
        Assert.Contains("The peak width, line shape and noise level were learned from each spectrum.", text, StringComparison.Ordinal);
        Assert.Contains("Extending Tracy et al. [4]", text, StringComparison.Ordinal);
        Assert.Matches("Clin Chem 2005;51:65.*2006;20:1670.*2010;24:138.*Proteomics 2008;8:1530–1538.\n", text);
        Assert.Contains("Every setting had its default.", text, StringComparison.Ordinal);
        Assert.DoesNotMatch("SNIP|ComBat|deisotop|calibrated with", text);
    }

    [Fact]
    public async Task Changed_settings_change_the_paragraph_and_are_listed()
    {
        Settings settings = SettingsFile.Read("settings.json", Encoding.UTF8.GetBytes("""
            {
              "signal": { "mass_range": "3000:9000", "minimum_snr": 5.5, "resolving_power": 600,
                          "baseline": { "method": "snip", "snip_iterations": 40 } },
              "ionization": { "method": "none" },
              "alignment": { "max_degree": 1 },
              "matrix": { "normalisation": "pqn" },
            }
            """));
        using ReportedRun dataset = await ReportedRun.Of("one laboratory").RunAsync(new RunRequest(settings));

        string[] expected =
        [
            "SNIP [3] with a half-window of 40 samples",
            "The line shape and noise level were learned from each spectrum. Settings fixed the peak width to a resolving power of 600.",
            "signal-to-noise ratio of at least 5.5",
            "from m/z 3,000 to 9,000",
            "with an offset and a scale.",
            "probabilistic quotients [5]",
            "Anal Chem 2006;78:4281",
            "signal.baseline.snip_iterations40100",
        ];
        string text = dataset.Text;
        Assert.All(expected, phrase => Assert.Contains(phrase, text, StringComparison.Ordinal));
        Assert.DoesNotMatch("charge states|total ion current", text[text.IndexOf("Spectra (n =", StringComparison.Ordinal)..]);
    }

    [Fact]
    public async Task A_run_of_fragment_lists_mentions_no_baseline_or_alignment()
    {
        using ReportedRun dataset = await ReportedRun.Of("only MS/MS").RunAsync();

        Assert.Contains("deisotoped against averagine intensities [1]", dataset.Text, StringComparison.Ordinal);
        Assert.DoesNotMatch("baseline|Tracy|were centroided", dataset.Text);
    }
}
