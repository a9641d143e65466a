using System.Text;
using Microsoft.Playwright;
using TofCloud.Core.Calibration;
using TofCloud.Core.Simulation;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Report;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Tests.Report;

public sealed class BrowserTests(Chromium chromium) : IClassFixture<Chromium>
{
    [BrowserFact]
    public async Task Every_chart_is_drawn_offline_without_an_error_and_names_stay_text()
    {
        const string Sample = "<script>", Lab = "</script><b>x</b>&lt;", Column = "<a href=x>y</a>", Value = "<!--%{x}<br>";
        using ReportedRun dataset = new ReportedRun().WithStudy(new MixtureStudy(2)).WithFragments()
            .With("lab1/&amp;.mzML", "<mzML><script>");
        string sheet = $"path,lab,sample,{Column}\nlab1,{Lab},{Sample},{Value}\nlab2,lab2,plain,control\n";
        var sheetFile = new SheetFile("sheet.csv", Encoding.UTF8.GetBytes(sheet));
        await dataset.RunAsync(new RunRequest(new Settings(), sheetFile, [.. BuiltInCalibrants.Find("protein-1+2"), new("absent", 3111)]));

        await using OpenPage report = await chromium.OpenAsync(dataset.PagePath);

        Assert.Equal(
            "feature lookup overlay corrections scatter gel components spectrum charges calibration fragments spectrum".Split(' '),
            await report.DrawnChartsAsync());
        Assert.Contains(Lab, await report.Chart("overlay").Locator(".legendtext").AllTextContentsAsync());
        Assert.Contains(Lab, await report.Chart("corrections").Locator(".xtick").AllTextContentsAsync());
        Assert.Contains(Lab, await report.Chart("gel").Locator(".ytick").AllTextContentsAsync());
        Assert.Contains(Lab, await report.Page.Locator("td").AllTextContentsAsync());
        Assert.Contains("lab1/&amp;.mzML", await report.Page.Locator("#problems td").AllTextContentsAsync());

        Assert.Contains("not found", await report.Page.Locator("#calibration td").AllTextContentsAsync());

        ILocator components = report.Chart("components");
        await components.GetByRole(AriaRole.Button, new() { Name = Column }).ClickAsync();
        Assert.Contains(Value, await components.Locator(".legendtext").AllTextContentsAsync());
        await components.Locator(".plot .scatterlayer .point").First.HoverAsync(new() { Force = true });
        string hovered = await components.Locator(".hovertext").TextContentAsync();
        Assert.Contains($"Sample: {Sample}{Column}: {Value}", hovered, StringComparison.Ordinal);

        await report.PressEveryButtonAsync();
        Assert.Equal(12, (await report.DrawnChartsAsync()).Length);
        const string Injected = "main script:not([type='application/json']), td *, .controls button *, .main-svg a";
        Assert.Equal(0, await report.Page.Locator(Injected).CountAsync());
        Assert.Empty(report.Complaints);
    }

    [BrowserTheory]
    [InlineData("one spectrum", "lookup spectrum")]
    [InlineData("only MS/MS", "fragments spectrum")]
    [InlineData("no calibration", "feature lookup overlay corrections scatter gel components spectrum")]
    [InlineData("centroided lists", "feature lookup overlay corrections scatter gel components spectrum")]
    public async Task An_unusual_dataset_gets_the_charts_that_apply(string kind, string charts)
    {
        using ReportedRun dataset = await ReportedRun.Of(kind).RunAsync();

        await using OpenPage report = await chromium.OpenAsync(dataset.PagePath);

        Assert.Equal(charts.Split(' '), await report.DrawnChartsAsync());
        Assert.Empty(report.Complaints);
    }

    [BrowserFact]
    public async Task The_overlay_shows_peaks_apart_before_alignment_and_together_after_it()
    {
        using ReportedRun dataset = await new ReportedRun().WithStudy(new SixLabStudy(1)).RunAsync();
        await using OpenPage report = await chromium.OpenAsync(dataset.PagePath);

        double[][] apexes = await report.Chart("overlay").Locator(".js-plotly-plot").EvaluateAsync<double[][]>(
            "plot => ['y', 'y2'].map((axis) => plot.data.filter((line) => line.yaxis === axis)"
                + ".map((line) => line.x[line.y.indexOf(Math.max(...line.y))]))");

        // The simulated peaks are about 13 Da wide, and the laboratories lie several widths apart.
        Assert.Equal(6, apexes[1].Length);
        Assert.InRange(apexes[0].Max() - apexes[0].Min(), 50, 500);
        Assert.InRange(apexes[1].Max() - apexes[1].Min(), 0, 13);
    }

    [BrowserFact]
    public async Task The_gel_of_one_laboratory_is_divided_by_folder()
    {
        using var dataset = new ReportedRun();
        foreach (int i in Enumerable.Range(0, 4))
        {
            dataset.With($"lab/{(i < 2 ? "case" : "control")}/{i}.mgf", $"BEGIN IONS\n3000 {10 + i}\n4000 20\n5000 30\nEND IONS\n");
        }

        await using OpenPage report = await chromium.OpenAsync((await dataset.RunAsync()).PagePath);

        Assert.Equal(["case", "control"], (await report.Chart("gel").Locator(".ytick text").AllTextContentsAsync()).Order());
    }

    [BrowserFact]
    public async Task A_plot_of_one_spectrum_labels_its_peaks_and_zooms()
    {
        using var folder = new TempFolder();
        SimulatedSpectrum simulated = new SixLabStudy(1).Generate(0);
        var settings = new Settings();
        var prior = FragmentPrior.Learn(null, [], settings);
        byte[] page = SpectrumPlot.Render("<script>", simulated.Spectrum, prior, settings, [("sample", "<b>")]);
        await using OpenPage plot = await chromium.OpenAsync(folder.Write("plot.html", page));
        double[] whole = await plot.RangeAsync("spectrum");

        Assert.Equal("<script>", await plot.Page.Locator("h1").TextContentAsync());
        IReadOnlyList<string> labels = await plot.Page.Locator(".annotation-text").AllTextContentsAsync();
        double highestMz = simulated.Peaks.MaxBy(peak => peak.Height).RawMz;
        Assert.Contains(labels, label => Math.Abs(double.Parse(label.Split(' ')[0], null) - highestMz) < 2);

        LocatorBoundingBoxResult area = await plot.Page.Locator(".nsewdrag").First.BoundingBoxAsync();
        (float middle, float level) = (area.X + (area.Width / 2), area.Y + 10);
        await plot.Page.Mouse.MoveAsync(middle, level);
        await plot.Page.Mouse.DownAsync();
        await plot.Page.Mouse.MoveAsync(middle + (area.Width / 10), level, new() { Steps = 3 });
        await plot.Page.Mouse.UpAsync();
        double[] zoomed = await plot.RangeAsync("spectrum");
        Assert.Equal(0.1, (zoomed[1] - zoomed[0]) / (whole[1] - whole[0]), 0.01);

        await plot.Chart("spectrum").GetByRole(AriaRole.Button, new() { Name = "Autoscale" }).ClickAsync();
        Assert.Equal(whole, await plot.RangeAsync("spectrum"));
        Assert.Empty(plot.Complaints);
    }

    [BrowserFact]
    public async Task The_page_runs_no_script_but_its_own()
    {
        using ReportedRun dataset = await ReportedRun.Of("all failed").RunAsync();
        const string Tampered = "<main><script>document.title = 'ran'</script><img src=\"beside.png\">";
        File.WriteAllText(dataset.PagePath, dataset.Page.Replace("<main>", Tampered, StringComparison.Ordinal));

        await using OpenPage report = await chromium.OpenAsync(dataset.PagePath);

        Assert.StartsWith("None of the 2 spectra", await report.Page.TitleAsync(), StringComparison.Ordinal);
        Assert.Contains(report.Complaints, complaint => complaint.Contains("script-src", StringComparison.Ordinal));
        Assert.Contains(report.Complaints, complaint => complaint.Contains("img-src", StringComparison.Ordinal));
    }
}
