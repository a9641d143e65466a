using System.Collections.Concurrent;
using Deque.AxeCore.Commons;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace TofCloud.Pipeline.Tests.Report;

/// <summary>The system's Chromium, started once for a class of tests.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];

    private static readonly string Program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .SelectMany(folder => Names.Select(name => Path.Join(folder, name)))
        .FirstOrDefault(File.Exists);

    private IPlaywright playwright;
    private IBrowser browser;

    public static string SkipReason => Program is null ? "Install Chromium and put it on the PATH (Debian: chromium)." : null;

    public IBrowser Browser => browser;

    public async Task InitializeAsync()
    {
        if (Program is not null)
        {
            playwright = await Playwright.CreateAsync();
            browser = await playwright.Chromium.LaunchAsync(new()
            {
                ExecutablePath = Program,
                Args = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                    "--disable-component-update", "--disable-sync"],
            });
        }
    }

    public async Task DisposeAsync()
    {
        await (browser?.CloseAsync() ?? Task.CompletedTask);
        playwright?.Dispose();
    }

    /// <summary>Opens a file, and waits until every chart has been tried.</summary>
    internal async Task<OpenPage> OpenAsync(string path, int width = 1100, ColorScheme theme = ColorScheme.Light)
    {
        IPage page = await browser.NewPageAsync(
            new() { ViewportSize = new() { Width = width, Height = 900 }, ColorScheme = theme, Offline = true });
        page.SetDefaultTimeout(120_000);
        var open = new OpenPage(page);
        string address = new Uri(path).AbsoluteUri;
        page.Console += (_, message) => open.Complaints.Enqueue($"{message.Type}: {message.Text}");
        page.PageError += (_, error) => open.Complaints.Enqueue(error);
        page.Request += (_, request) =>
        {
            if (!request.IsNavigationRequest && !request.Url.StartsWith("blob:", StringComparison.Ordinal))
            {
                open.Complaints.Enqueue($"request: {request.Url}");
            }
        };
        await page.GotoAsync(address);
        await page.Locator("figure:not([data-state])").First.WaitForAsync(new() { State = WaitForSelectorState.Detached });
        return open;
    }
}

internal sealed record OpenPage(IPage Page) : IAsyncDisposable
{
    /// <summary>Console messages, uncaught errors and requests, of which there should be none.</summary>
    public ConcurrentQueue<string> Complaints { get; } = new();

    /// <summary>The charts that have a titled axis and show data: a line, a point, a bar or an image.</summary>
    public Task<string[]> DrawnChartsAsync() => Page.EvaluateAsync<string[]>(
        """
        [...document.querySelectorAll('figure[data-state=drawn]')]
          .filter((figure) => figure.querySelector('.xtitle') && [...figure.querySelectorAll('.plot .js-line, .plot .point, .plot image')]
            .some((mark) => mark.getBBox().width > 0 && getComputedStyle(mark).opacity > 0))
          .map((figure) => figure.dataset.chart)
        """);

    /// <summary>What axe-core finds serious or critical. The thousands of marks within the charts would only cost time.</summary>
    public async Task<IEnumerable<string>> SeriousViolationsAsync()
    {
        var outsideMarks = new AxeRunContext { Exclude = [new AxeSelector(".scatterlayer")] };
        AxeResult result = await Page.RunAxe(outsideMarks, new AxeRunOptions { Iframes = false });
        return result.Violations.Where(fault => fault.Impact is "serious" or "critical")
            .Select(fault => $"{fault.Id}: {fault.Nodes[0].Html}");
    }

    public ILocator Chart(string name) => Page.Locator($"figure[data-chart={name}]").First;

    public Task<double[]> RangeAsync(string chart) =>
        Chart(chart).Locator(".js-plotly-plot").EvaluateAsync<double[]>("plot => plot.layout.xaxis.range");

    /// <summary>Without the scrolling and waiting of a real click, which are slow for dozens of buttons.</summary>
    public Task PressEveryButtonAsync() => Page.EvaluateAsync(
        "async () => { for (const button of document.querySelectorAll('.controls button')) "
            + "{ button.click(); await new Promise((resume) => setTimeout(resume)); } }");

    public async ValueTask DisposeAsync() => await Page.Context.CloseAsync();
}

internal sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() => Skip = Chromium.SkipReason;
}

internal sealed class BrowserTheoryAttribute : TheoryAttribute
{
    public BrowserTheoryAttribute() => Skip = Chromium.SkipReason;
}
