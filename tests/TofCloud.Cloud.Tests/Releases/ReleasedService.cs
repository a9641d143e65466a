using System.Globalization;
using System.Net.Http.Headers;
using System.Text.Json;
using System.Text.Json.Nodes;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using TofCloud.Cli.Tests.Releases;

namespace TofCloud.Cloud.Tests.Releases;

/// <summary>Today's service, started on the blobs and table rows that a release left behind.</summary>
internal sealed class ReleasedService(TempFolder stored, TestService service) : IAsyncDisposable
{
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });

    public TestService Service => service;

    /// <summary>The release's tokens, and its answers by route.</summary>
    public JsonNode Record { get; } = JsonNode.Parse(File.ReadAllText(stored.PathOf("service.json")));

    public static async Task<ReleasedService> StartAsync(string version)
    {
        TempFolder stored = Release.Unpack(version, "storage.zip");
        TestService service = await TestService.StartWithoutHostAsync();

        // An archive has no empty folders, and a run's scratch is deleted when it ends.
        Directory.CreateDirectory(stored.PathOf("blobs/scratch"));
        foreach (string folder in Directory.GetDirectories(stored.PathOf("blobs")))
        {
            BlobContainerClient container = await service.Storage.Blobs.CreateBlobContainerAsync(Path.GetFileName(folder));
            await Task.WhenAll(Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Select(
                file => container.GetBlobClient(Path.GetRelativePath(folder, file).Replace('\\', '/')).UploadAsync(file)));
        }

        foreach (string file in Directory.GetFiles(stored.PathOf("tables")))
        {
            TableClient table = service.Storage.Tables.GetTableClient(Path.GetFileNameWithoutExtension(file));
            await table.CreateAsync();
            IEnumerable<TableEntity> rows = JsonNode.Parse(File.ReadAllText(file)).AsArray().Select(row => EntityOf(row.AsObject()));
            await Task.WhenAll(rows.GroupBy(row => row.PartitionKey).Select(partition => table.SubmitTransactionAsync(
                partition.Select(row => new TableTransactionAction(TableTransactionActionType.Add, row)))));
        }

        service.Use((await service.AddHostAsync()).Address);
        return new ReleasedService(stored, service);
    }

    public string BlobFile(string name) => stored.PathOf($"blobs/{name}");

    /// <param name="token">The name of one of the release's tokens.</param>
    public async Task<(int Status, JsonNode Body)> GetAsync(string route, string token = "admin")
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, new Uri(service.Address, "/api/" + route));
        request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", (string)Record["tokens"][token]);
        using HttpResponseMessage response = await http.SendAsync(request);
        return ((int)response.StatusCode, JsonNode.Parse(await response.Content.ReadAsStringAsync()));
    }

    public async ValueTask DisposeAsync()
    {
        http.Dispose();
        await service.DisposeAsync();
        stored.Dispose();
    }

    private static TableEntity EntityOf(JsonObject row) => new(row.Where(cell => !cell.Key.Contains('@')).ToDictionary(
        cell => cell.Key,
        object (cell) => ((string)row[cell.Key + "@odata.type"], cell.Value.GetValueKind()) switch
        {
            ("Edm.DateTime", _) => DateTimeOffset.Parse((string)cell.Value, CultureInfo.InvariantCulture),
            ("Edm.Int64", _) => long.Parse((string)cell.Value, CultureInfo.InvariantCulture),
            (null, JsonValueKind.Number) when cell.Value.AsValue().TryGetValue(out int whole) => whole,
            (_, JsonValueKind.Number) => (double)cell.Value,
            (_, JsonValueKind.String) => (string)cell.Value,
            _ => (bool)cell.Value,
        }));
}
