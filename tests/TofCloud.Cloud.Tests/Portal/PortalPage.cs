using System.Collections.Concurrent;
using Microsoft.Playwright;
using TofCloud.Pipeline.Tests.Report;

namespace TofCloud.Cloud.Tests.Portal;

/// <summary>One user at the portal, who goes by what the page says.</summary>
internal sealed class PortalPage(OpenPage open) : IAsyncDisposable
{
    public IPage Page => open.Page;

    public ConcurrentQueue<string> Complaints => open.Complaints;

    public ConcurrentQueue<(string Method, string Url)> Requests { get; } = new();

    public static async Task<PortalPage> OpenAsync(IBrowser browser, string address, bool isDarkPhone)
    {
        IBrowserContext context = await browser.NewContextAsync(new()
        {
            ViewportSize = new() { Width = isDarkPhone ? 390 : 1100, Height = 900 },
            ColorScheme = isDarkPhone ? ColorScheme.Dark : ColorScheme.Light,
        });
        context.SetDefaultTimeout((float)Patience.Limit.TotalMilliseconds / 4);
        var user = new PortalPage(new OpenPage(await context.NewPageAsync()));
        user.Page.Console += (_, message) => user.Complaints.Enqueue($"{message.Type}: {message.Text}");
        user.Page.PageError += (_, error) => user.Complaints.Enqueue(error);
        user.Page.Request += (_, request) => user.Requests.Enqueue((request.Method, request.Url));
        await user.Page.GotoAsync(address);
        return user;
    }

    public async Task SeeAsync(string text)
    {
        try
        {
            await Page.GetByText(text).Filter(new() { Visible = true }).First.WaitForAsync();
        }
        catch (TimeoutException)
        {
            Assert.Fail($"'{text}' is not on the page:\n{await TextAsync()}\n{string.Join('\n', Complaints)}");
        }
    }

    public Task<string> TextAsync() => Page.InnerTextAsync("body");

    public ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    public Task PressAsync(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).Last.PressAsync("Enter");

    public Task FollowAsync(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true }).First.PressAsync("Enter");

    /// <summary>Drags a folder from the desktop, which only the browser's own protocol can do.</summary>
    public async Task DropAsync(string folder)
    {
        await Page.Locator(".drop").ScrollIntoViewIfNeededAsync();
        LocatorBoundingBoxResult zone = await Page.Locator(".drop").BoundingBoxAsync();
        await using ICDPSession session = await Page.Context.NewCDPSessionAsync(Page);
        foreach (string type in new[] { "dragEnter", "dragOver", "drop" })
        {
            var data = new { items = Array.Empty<object>(), files = new[] { folder }, dragOperationsMask = 1 };
            Dictionary<string, object> drag = new() { ["type"] = type, ["x"] = zone.X + 20, ["y"] = zone.Y + 20, ["data"] = data };
            await session.SendAsync("Input.dispatchDragEvent", drag);
        }
    }

    public async Task<string> DownloadAsync(Func<Task> action) =>
        await File.ReadAllTextAsync(await (await Page.RunAndWaitForDownloadAsync(action)).PathAsync());

    /// <summary>The screen shows the text, fits its width, and has raised no error and no serious fault of accessibility.</summary>
    public async Task AssertSoundAsync(string text)
    {
        await SeeAsync(text);
        Assert.Empty(await open.SeriousViolationsAsync());
        Assert.True(await Page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"), $"{Page.Url} is too wide.");
        Assert.Empty(Complaints);
        Assert.DoesNotContain(Requests, request => request.Url.Contains("tof_", StringComparison.Ordinal));
        Assert.DoesNotContain(Requests, request => new Uri(request.Url) is { Scheme: "http" or "https", IsLoopback: false });
    }

    public ValueTask DisposeAsync() => open.DisposeAsync();
}
