using Microsoft.Playwright;
using TofCloud.Pipeline.Report;
using TofCloud.Pipeline.Tests.Assessing;

namespace TofCloud.Pipeline.Tests.Report;

[Collection(nameof(Consortium))]
public sealed class LookUpTests(Chromium chromium, Consortium consortium) : IClassFixture<Chromium>
{
    [BrowserTheory]
    [InlineData(1100, ColorScheme.Light)]
    [InlineData(390, ColorScheme.Dark)]
    public async Task A_coordinator_can_look_everything_up_on_any_screen(int width, ColorScheme theme)
    {
        await using OpenPage report = await chromium.OpenAsync(consortium.Run.PathOf(HtmlReport.FileName), width, theme);
        IPage page = report.Page;
        ILocator spectrum = report.Chart("lookup"), feature = report.Chart("feature");

        Assert.Matches(@"The worst is lab\d \(\w+", await page.Locator(".answers").TextContentAsync());
        Assert.Equal(288, await page.Locator(".plate i").CountAsync());

        // A flagged spectrum, found by its name, has its trace and a fit that follows it.
        await SearchAsync(spectrum, "P002_3");
        Assert.Contains("resembles the sample 'p001'", await spectrum.Locator(".found").TextContentAsync(), StringComparison.Ordinal);
        double[] tops = await spectrum.Locator(".plot").EvaluateAsync<double[]>("plot => plot.data.map((line) => Math.max(...line.y))");
        Assert.Equal(1, tops[1] / tops[0], 0.2);

        // One that the page has no room for, reached from its plate map, has its figures and a command.
        string absent = await page.EvaluateAsync<string>(
            "spectrumIndex().paths.find((path) => !sampledTraces().some((trace) => trace.path === path))");
        await page.GetByTitle(absent).ClickAsync();
        string found = await spectrum.Locator(".found").TextContentAsync();
        Assert.Matches($"(?s)resolving power.*not in the report.*inspect {absent} --plot", found);

        CsvRow second = consortium.Run.Table("comparison").Rows[1];
        await page.Locator("#comparison td button").Nth(1).ClickAsync();
        Assert.Equal(second["feature"], await feature.Locator(".found b").TextContentAsync());
        Assert.Equal(["case", "control"], await feature.Locator(".x2tick text").AllTextContentsAsync());
        double[] medians = await feature.Locator(".plot").EvaluateAsync<double[]>("plot => plot.data.at(-1).y.filter((y) => y)");
        Assert.InRange(medians[0] / medians[^1], 1.5, 2.7);

        CsvRow first = consortium.Run.Table("features").Rows[0];
        await SearchAsync(feature, first["mz"][..4]);
        await feature.GetByLabel("Intensity by").SelectOptionAsync(new SelectOptionValue { Label = "Laboratory" });
        Assert.Equal(first["feature"], await feature.Locator(".found b").TextContentAsync());
        Assert.Equal(Consortium.Study.Labs, await feature.Locator(".x2tick text").AllTextContentsAsync());

        // The sheet has 48 spots, and the legend names them all.
        await report.Chart("components").GetByRole(AriaRole.Button, new() { Name = "spot" }).ClickAsync();
        Assert.Equal(48, await report.Chart("components").Locator(".legendtext").CountAsync());

        Assert.Equal(width, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Empty(report.Complaints);
        Assert.Empty(await report.SeriousViolationsAsync());
    }

    private static async Task SearchAsync(ILocator figure, string text)
    {
        await figure.GetByRole(AriaRole.Searchbox).FillAsync(text);
        await figure.GetByRole(AriaRole.Searchbox).PressAsync("Enter");
    }
}
