using System.Text;
using TofCloud.Core.Simulation;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Report;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Steps;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Tests.Report;

public sealed class ReportTests
{
    [Theory]
    [InlineData("one spectrum", "The one spectrum was used", "It takes three survey spectra")]
    [InlineData("one laboratory", "All 4 spectra were used", "Alignment cut the scatter of a peak’s m/z from")]
    [InlineData("only MS/MS", "All 4 spectra were used", "there is nothing to align")]
    [InlineData("no calibration", "All 4 spectra were used", "every place here is a flight time")]
    [InlineData("centroided lists", "All 6 spectra from 2 laboratories were used", "were taken as peak lists")]
    [InlineData("all failed", "None of the 2 spectra could be used", "2 failed")]
    [InlineData("all empty", "The one spectrum could not be used", "No spectrum holds a signal")]
    [InlineData("nothing", "No spectrum was found", "tofcloud inspect")]
    public async Task The_verdict_suits_the_dataset(string kind, string headline, string remark)
    {
        using ReportedRun dataset = await ReportedRun.Of(kind).RunAsync();

        Assert.Contains($"<h1>{headline}</h1>", dataset.Page, StringComparison.Ordinal);
        Assert.Contains(remark, dataset.Text, StringComparison.Ordinal);
        Assert.DoesNotMatch("NaN|∞|Infinity|could not be made|– ppm", dataset.Text);
    }

    [Fact]
    public async Task Each_failed_or_flagged_spectrum_is_listed_with_its_cause_and_a_remedy()
    {
        using ReportedRun dataset = ReportedRun.Of("one laboratory").With("lab/cut.mzML", "<mzML><run>");
        dataset.With("lab/copy.txt", File.ReadAllText(Path.Join(dataset.Labs[0], "0.txt")));
        await dataset.RunAsync(new RunRequest(new Settings { Output = new OutputSettings { Csv = true } }));

        string text = dataset.Text;
        Assert.Contains("5 of 6 spectra were used, 1 of them flagged", text, StringComparison.Ordinal);
        Assert.Contains("1 spectrum failed and 1 spectrum is flagged (duplicate)", text, StringComparison.Ordinal);
        string message = dataset.Run.Table("spectra").Row("lab/cut.mzML")["message"];
        Assert.Contains(message.Replace("lab/cut.mzML: ", "lab/cut.mzML", StringComparison.Ordinal), text, StringComparison.Ordinal);
        Assert.Matches("lab/copy.txt.*same points as lab/0.txt", text);
        Assert.Contains("What to do: Remove the copy", text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_verdict_on_three_spectra_comes_with_a_caution()
    {
        using ReportedRun dataset = await new ReportedRun().WithLists(labs: 1, spectraPerLab: 3).RunAsync();

        Assert.Contains("That rests on only 3 aligned spectra", dataset.Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_lone_spectrum_is_not_told_that_it_does_not_belong()
    {
        using ReportedRun dataset = await ReportedRun.Of("one spectrum").RunAsync();

        Assert.Equal(1, dataset.Run.Outcome.Summary.Ok);
        Assert.DoesNotContain("belongs", dataset.Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_methods_count_no_empty_spectrum_and_claim_only_the_calibration_that_happened()
    {
        // A list that aligns with nothing, in a laboratory without a standard, is all that the calibrants do not reach.
        string stray = string.Concat(Enumerable.Range(10, 12).Select(ion => $"{1000 + (ion * ion * 3)}.37 500\n"));
        using ReportedRun dataset = ReportedRun.Of("centroided lists").WithStudy(new MixtureStudy(1))
            .With("lab9/stray.mgf", $"BEGIN IONS\nTITLE=stray\n{stray}END IONS\n")
            .With("lab0/flat.txt", string.Concat(Enumerable.Range(2000, 500).Select(mz => $"{mz} 7\n")));

        await dataset.RunAsync(new RunRequest(new Settings(), Calibrants: RunRequest.CalibrantsOf("protein-1+2")));

        Assert.Matches(@"Spectra \(n = 13, .*; 1 more held no signal\.", dataset.Text);
        Assert.Matches(@"The masses of 12 of 13 spectra were calibrated .*; the others rest on", dataset.Text);
    }

    [Fact]
    public async Task The_charting_library_keeps_its_licence_notices()
    {
        using ReportedRun dataset = await ReportedRun.Of("only MS/MS").RunAsync();

        Assert.Matches(@"Copyright [-\d]+, Plotly, Inc\.[^/]*Licensed under the MIT license", dataset.Page);
        Assert.Contains("Bundled license information", dataset.Page, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_bytes_do_not_depend_on_threads_or_folders()
    {
        using ReportedRun first = await ReportedRun.Of("one laboratory").WithFragments().RunAsync(threads: 1);
        using ReportedRun second = await ReportedRun.Of("one laboratory").WithFragments().RunAsync(threads: 4);

        Assert.Equal(first.Page, second.Page);
    }

    [Fact]
    public async Task Nothing_is_written_when_no_report_is_wanted()
    {
        using ReportedRun dataset = await ReportedRun.Of("only MS/MS").RunAsync(new RunRequest(TestRun.CsvOnly));

        Assert.False(File.Exists(dataset.PagePath));
    }

    [Fact]
    public async Task A_large_dataset_is_sampled_and_the_captions_say_so()
    {
        using ReportedRun dataset = await new ReportedRun().WithLists(labs: 210, spectraPerLab: 8).RunAsync();

        string text = dataset.Text;
        int shown = dataset.DataOf("overlay").GetProperty("shown").GetArrayLength();
        Assert.Contains($"{shown} of the 1,680 spectra, from 14 laboratories", text, StringComparison.Ordinal);
        Assert.Contains("1,500 of the 1,680 aligned spectra", text, StringComparison.Ordinal);
        Assert.Contains("120 of the 1,680 spectra", text, StringComparison.Ordinal);
        Assert.Contains("500 of the 1,680 spectra", text, StringComparison.Ordinal);
        Assert.Contains("These are the first 200; the labs table has all.", text, StringComparison.Ordinal);
        Dictionary<int, int> turns = dataset.DataOf("components").GetProperty("lab").EnumerateArray()
            .CountBy(lab => lab.GetInt32()).ToDictionary();
        Assert.Equal(210, turns.Count);
        Assert.All(turns.Values, count => Assert.InRange(count, 1, 4));
    }

    [Fact]
    public async Task A_page_that_would_be_too_large_is_made_from_smaller_samples()
    {
        using ReportedRun dataset = ReportedRun.Of("one laboratory");
        using var folder = new TempFolder();
        RunContext context = await SummariseAsync(dataset, folder);
        byte[] whole = await HtmlReport.RenderAsync(context, HtmlReport.MostBytes, default);

        byte[] smaller = await HtmlReport.RenderAsync(context, whole.Length, default);

        Assert.True(smaller.Length < whole.Length);
        Assert.Equal(ReportedRun.ChartsOf(Encoding.UTF8.GetString(whole)), ReportedRun.ChartsOf(Encoding.UTF8.GetString(smaller)));
    }

    [Fact]
    public async Task Raw_files_that_have_gone_cost_only_their_chart()
    {
        using ReportedRun dataset = ReportedRun.Of("one laboratory");
        using var folder = new TempFolder();
        RunContext context = await SummariseAsync(dataset, folder);
        Directory.Delete(dataset.Labs[0], recursive: true);

        string page = Encoding.UTF8.GetString(await HtmlReport.RenderAsync(context, HtmlReport.MostBytes, default));

        Assert.Contains("No raw spectrum can be drawn", page, StringComparison.Ordinal);
        Assert.Equal(["feature", "lookup", "overlay", "corrections", "scatter", "gel", "components"], ReportedRun.ChartsOf(page));
    }

    [Fact]
    public async Task A_fault_in_drawing_leaves_the_verdict_and_does_not_fail_the_run()
    {
        using ReportedRun dataset = ReportedRun.Of("one laboratory");
        using var folder = new TempFolder();
        RunContext context = await SummariseAsync(dataset, folder);
        foreach (string stored in Directory.EnumerateFiles(folder.PathOf("work")))
        {
            File.WriteAllBytes(stored, BitConverter.GetBytes(1000));
        }

        string text = ReportedRun.TextOf(Encoding.UTF8.GetString(await HtmlReport.RenderAsync(context, HtmlReport.MostBytes, default)));

        Assert.Contains("All 4 spectra were used", text, StringComparison.Ordinal);
        Assert.Contains("The charts could not be made", text, StringComparison.Ordinal);
    }

    /// <summary>Runs the steps that come before the outputs.</summary>
    private static async Task<RunContext> SummariseAsync(ReportedRun dataset, TempFolder folder)
    {
        FolderStore StoreOf(string name) => new(folder.PathOf(name));
        var context = new RunContext(new LocalInputs(), StoreOf("work"), StoreOf("scratch"), StoreOf("results"));
        IReadOnlyList<Source> sources = Source.Group(LocalInputs.List(dataset.Labs, folder.Root));
        await RunPlanner.StartAsync(context, new RunRequest(new Settings()), sources, sourcesPerChunk: 10, default);
        foreach (RunStep step in RunSteps.All.TakeWhile(step => step.Name != "write"))
        {
            for (int piece = 0; piece < await step.CountAsync(context, default); piece++)
            {
                await step.RunAsync(context, piece, default);
            }
        }

        return context;
    }
}
