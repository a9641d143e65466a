using System.Text.Json;
using System.Text.Json.Nodes;
using Azure;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Microsoft.Azure.Functions.Worker;
using TofCloud.Cli.Service.Commands;
using TofCloud.Cli.Service.Hosting;
using TofCloud.Cli.Terminal;
using TofCloud.Functions.Contracts;

namespace TofCloud.Cloud.Tests.Routes;

[Collection(nameof(PublishedTrial))]
public sealed class AccessTests(PublishedTrial trial)
{
    // Every route, aimed at lab1 where it concerns one laboratory, with the answers to a reader and to lab2.
    private static readonly (string Function, string Query, string Body, int Reader, int OtherLab)[] Expected =
    [
        ("GetOpenApi", "", null, 200, 200),
        ("GetCaller", "", null, 200, 200),
        ("ListTokens", "", null, 403, 403),
        ("CreateToken", "", """{ "role": "admin" }""", 403, 403),
        ("RevokeToken", "", null, 403, 403),
        ("ListDatasets", "", null, 200, 200),
        ("GetDataset", "", null, 200, 200),
        ("ConfigureDataset", "", "{}", 403, 403),
        ("SignSheetUpload", "", null, 403, 403),
        ("ListUploads", "", null, 200, 403),
        ("SignUploads", "", """{ "paths": ["new.txt"] }""", 403, 403),
        ("RemoveUpload", "?path=qc001/0_A1/1/1SLin/fid", null, 403, 403),
        ("StartRun", "", "{}", 403, 403),
        ("Reprocess", "", "{}", 403, 403),
        ("CancelRuns", "", null, 403, 403),
        ("ListRuns", "", null, 200, 200),
        ("GetRun", "", null, 200, 200),
        ("PruneRun", "", null, 403, 403),
        ("ListResultFiles", "", null, 200, 403),
        ("GetChanges", "", null, 200, 403),
        ("ListLabs", "", null, 200, 200),
        ("CheckSpots", "", """{ "paths": ["qc001/0_A1/1/1SLin/fid"] }""", 200, 403),
        ("GetChart", "?file=qc001/0_A1/1/1SLin/fid&path=lab1/qc001/0_A1/1/1SLin", null, 200, 403),
        ("ListScorecards", "", null, 200, 403),
        ("SupplySheet", "", """{ "name": "samples.csv" }""", 403, 403),
        ("QueryFeatures", "", null, 200, 200),
        ("QueryFeature", "?name={feature}&lab=lab1", null, 200, 403),
        ("QuerySpectra", "?lab=lab1", null, 200, 403),
        ("QuerySimilar", "?path=lab1/qc001/0_A1/1/1SLin", null, 200, 404),
        ("QueryMass", "?mz=5904", null, 200, 200),
        ("WithdrawSample", "", """{ "sample": "qc001", "lab": "lab1" }""", 403, 403),
        ("DeleteDataset", "", null, 403, 403),
        ("PruneCache", "", null, 403, 403),
        ("ListErasures", "", null, 200, 200),
        ("QuerySpectrum", "?path=lab1/qc001/0_A1/1/1SLin", null, 200, 404),
    ];

    private TestService Service => trial.Service;

    private string Feature => CsvTable.Read(Path.Join(trial.Results, "features.csv")).Rows.MaxBy(row => row.Number("spectra"))["feature"];

    [Fact]
    public async Task Every_route_but_health_checks_the_token_and_its_scope()
    {
        string reader = await trial.NewTokenAsync("--role", "reader");
        string otherLab = await trial.NewTokenAsync("--lab", "lab2");
        string revoked = await trial.NewTokenAsync("--role", "admin");
        Assert.Equal(200, (await trial.SendAsync(revoked, "GET", "tokens")).Status);
        await Service.CallAsync("token", "revoke", revoked);
        Dictionary<string, HttpTriggerAttribute> routes = HostedFunction.With<HttpTriggerAttribute>().ToDictionary(
            function => function.Name, function => (HttpTriggerAttribute)function.Trigger);

        Assert.Equal(routes.Keys.Order(), Expected.Select(route => route.Function).Concat(["GetHealth", "GetPortal"]).Order());
        Assert.Equal(200, (await trial.SendAsync(null, "GET", "health")).Status);
        foreach ((string function, string query, string body, int forReader, int forOtherLab) in Expected)
        {
            string route = (routes[function].Route["api/".Length..] + query)
                .Replace("{dataset}", "trial")
                .Replace("{lab}", "lab1")
                .Replace("{run}", "1")
                .Replace("{id}", "0123456789abcdef")
                .Replace("{feature}", Feature);
            (int Status, string Body)[] answers = await Task.WhenAll(
                new[] { null, "tof_unknown", revoked, reader, otherLab }
                    .Select(token => trial.SendAsync(token, routes[function].Methods[0], route, body)));
            string statuses = string.Join(' ', answers.Select(answer => answer.Status));
            Assert.Equal($"{function}: 401 401 401 {forReader} {forOtherLab}", $"{function}: {statuses}");
        }
    }

    [Fact]
    public async Task A_laboratory_sees_its_own_rows_and_failures_only()
    {
        string token = await trial.NewTokenAsync("--lab", "lab1");

        string[][] queries = [["query", "spectra", "trial"], ["query", "feature", "trial", Feature], ["status", "trial", "--json"]];
        foreach (string[] query in queries)
        {
            Tool own = await Service.CallAsAsync(token, query);
            Assert.Equal(0, own.ExitCode);
            Assert.Contains(query[0] == "query" ? "lab1/" : "published", own.Output);
            Assert.DoesNotMatch("lab[23]", own.Output);
            Assert.Contains("lab2/", (await Service.CallAsync(query)).Output);
        }
    }

    [Fact]
    public async Task An_upload_address_opens_one_blob_for_a_short_time_and_no_other()
    {
        string token = await trial.NewTokenAsync("--lab", "lab1");
        (_, string body) = await trial.SendAsync(token, "POST", "datasets/other/labs/lab1/files", """{ "paths": ["mine.txt"] }""");
        FileAddresses addresses = JsonSerializer.Deserialize<FileAddresses>(body, ApiJson.Options);
        Uri address = Assert.Single(addresses.Files).Url;

        await new BlobClient(address).UploadAsync(BinaryData.FromString("mine"), overwrite: true);

        Assert.InRange(addresses.ExpiresAt - DateTimeOffset.UtcNow, TimeSpan.Zero, TimeSpan.FromMinutes(30));
        string[] others = ["uploads/lab1/other/second.txt", "uploads/lab2/other/mine.txt", "results/lab1/other/mine.txt"];
        foreach (string elsewhere in others)
        {
            var blob = new BlobClient(new Uri(address.AbsoluteUri.Replace("uploads/lab1/other/mine.txt", elsewhere)));
            Task Overwrite() => blob.UploadAsync(BinaryData.FromString("theirs"), overwrite: true);
            Assert.Equal(403, (await Assert.ThrowsAsync<RequestFailedException>(Overwrite)).Status);
        }

        Assert.Equal(403, (await Assert.ThrowsAsync<RequestFailedException>(() => new BlobClient(address).DeleteAsync())).Status);
    }

    [Fact]
    public async Task A_laboratory_s_token_uploads_any_folder_under_that_laboratory()
    {
        string token = await trial.NewTokenAsync("--lab", "São Paulo");

        Tool upload = await Service.CallAsAsync(token, "upload", trial.Study.Labs[2], "--dataset", "année 1");
        Tool foreign = await Service.CallAsAsync(token, "upload", trial.Study.Labs[2], "--dataset", "année 1", "--lab", "lab3");

        Assert.Equal((0, 1), (upload.ExitCode, foreign.ExitCode));
        Assert.True(await Service.Storage.Uploads.GetBlobClient("São Paulo/année 1/lab3/qc001.txt").ExistsAsync());
        Assert.False(await Service.Storage.Uploads.GetBlobClient("lab3/année 1/qc001.txt").ExistsAsync());
    }

    [Theory]
    [InlineData("../../lab2/trial/x.txt")]
    [InlineData("a/./b")]
    [InlineData("a/.../b")]
    [InlineData("final dot.")]
    [InlineData("/absolute")]
    [InlineData(@"..\..\lab2\x")]
    [InlineData("line\nbreak")]
    [InlineData("")]
    [InlineData(null)]
    public async Task A_path_that_could_leave_its_prefix_gets_no_address(string? path)
    {
        (int status, string body) = await trial.SendAsync(
            Service.AdminToken,
            "POST",
            "datasets/other/labs/lab1/files",
            new JsonObject { ["paths"] = new JsonArray(path) }.ToJsonString());

        Assert.Equal(400, status);
        Assert.Contains("cannot be a file", body);
    }

    [Fact]
    public async Task Neither_storage_nor_the_log_holds_a_token_or_a_signature()
    {
        string token = await trial.NewTokenAsync("--role", "reader", "--note", "dashboard");

        List<TableEntity> stored = await Service.Storage.Tokens.QueryAsync<TableEntity>().ToListAsync();
        string everything = string.Join(' ', stored.SelectMany(row => row.Select(cell => cell.Value))) + Service.Log
            + (await Service.CallAsync("token", "list", "--json")).Output;

        Assert.Contains("Run 1 of trial has ended", everything);
        Assert.Contains(stored, row => row.GetString("Note") == "dashboard");
        Assert.All([token[4..], Service.AdminToken[4..], "sig=", "AccountKey"], secret => Assert.DoesNotContain(secret, everything));
    }

    [Fact]
    public void An_address_that_would_carry_the_token_in_the_clear_is_refused_when_it_is_read()
    {
        WrongCallException refusal = Assert.Throws<WrongCallException>(() => ServiceCall.AddressOf("http://tofcloud.invalid"));
        Assert.Contains("must start with https://", refusal.Message);
    }
}
