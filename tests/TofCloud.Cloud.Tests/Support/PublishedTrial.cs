using System.Net.Http.Headers;
using System.Text;

namespace TofCloud.Cloud.Tests.Support;

/// <summary>A service with the dataset 'trial' published as run 1: three laboratories, a sheet, and one damaged file.</summary>
public sealed class PublishedTrial : IAsyncLifetime, IDisposable
{
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });

    internal Study Study { get; } = new();

    internal TestService Service { get; private set; }

    /// <summary>The downloaded results, with CSV.</summary>
    internal string Results { get; private set; }

    public async Task InitializeAsync()
    {
        File.WriteAllText(Study.PathOf("lab2/damaged.mzML"), "<mzML><spectrumList");
        string sheet = Study.Folder.Write("sheet.csv", "path,sample,RowKey,dose (mg)\nlab3/qc001.txt,=1+1,mine,5\n");
        string settings = Study.Folder.Write("settings.json", """{ "output": { "csv": true, "report": false } }""");
        Service = await TestService.StartAsync();
        await Service.CallAsync(["upload", .. Study.Labs, "--dataset", "trial", "--sheet", sheet, "--settings", settings]);
        await Service.CallAsync("align", "trial");
        Results = await Service.DownloadAsync("trial");
    }

    public Task DisposeAsync() => Service.DisposeAsync().AsTask();

    public void Dispose()
    {
        http.Dispose();
        Study.Dispose();
    }

    internal async Task<string> NewTokenAsync(params string[] scope) =>
        (await Service.CallAsync(["token", "create", .. scope])).Output.Trim();

    internal async Task<(int Status, string Body)> SendAsync(string token, string method, string route, string body = null)
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), new Uri(Service.Address, "/api/" + route))
        {
            Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json"),
        };
        request.Headers.Authorization = token is null ? null : new AuthenticationHeaderValue("Bearer", token);
        using HttpResponseMessage response = await http.SendAsync(request);
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
    }
}

[CollectionDefinition(nameof(PublishedTrial))]
public sealed class SharesPublishedTrial : ICollectionFixture<PublishedTrial>;
