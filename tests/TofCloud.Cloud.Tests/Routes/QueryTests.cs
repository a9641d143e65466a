using System.Text.Json.Nodes;
using Microsoft.Azure.Functions.Worker;
using TofCloud.Cli.Service.Hosting;
using TofCloud.Functions.Datasets;

namespace TofCloud.Cloud.Tests.Routes;

[Collection(nameof(PublishedTrial))]
public sealed class QueryTests(PublishedTrial trial)
{
    private TestService Service => trial.Service;

    [Fact]
    public Task The_tables_agree_with_the_parquet_files_also_for_sheet_columns_with_awkward_names() =>
        TableAgreement.AssertAsync(Service.Storage, new RunId("trial", 1), trial.Results);

    [Fact]
    public async Task Features_in_a_range_include_both_ends_exactly()
    {
        IReadOnlyList<CsvRow> all = Table("features").Rows;

        CsvTable closed = await QueryAsync("features", "trial", "--mass-range", $"{all[2]["mz"]}:{all[5]["mz"]}");
        string justAbove = FormattableString.Invariant($"{all[2].Number("mz") + 1e-9}:");
        CsvTable within = await QueryAsync("features", "trial", "--mass-range", justAbove);

        Assert.Equal(Table("features").Columns, closed.Columns);
        Assert.Equal(all.Take(2..6).Select(row => row.Cells), closed.Rows.Select(row => row.Cells));
        Assert.Equal(all.Skip(3).Select(row => row["feature"]), within.Rows.Select(row => row["feature"]));
    }

    [Fact]
    public async Task One_feature_is_a_column_of_the_matrix_and_one_spectrum_is_a_row()
    {
        CsvTable matrix = Table("matrix");
        string feature = matrix.Columns[5];

        CsvTable column = await QueryAsync("feature", "trial", feature);
        CsvTable ofLab = await QueryAsync("feature", "trial", feature, "--lab", "lab2");
        CsvTable row = await QueryAsync("spectrum", "trial", "lab3/qc001.txt");

        Assert.Equal(
            matrix.Rows.Select(line => (line["path"], line[feature])),
            column.Rows.Select(line => (line["path"], line["intensity"])));
        Assert.Equal(["lab2", "lab2", "lab2"], ofLab.Rows.Select(line => line["lab"]));
        Assert.Equal(
            matrix.Columns.Zip(matrix.Row("lab3/qc001.txt").Cells).Skip(3),
            row.Rows.Select(line => (line["feature"], line["intensity"])));
        Assert.All(row.Rows, line => Assert.Equal("'=1+1", line["sample"]));
    }

    [Fact]
    public async Task Spectra_come_by_laboratory_and_status_and_status_names_each_failure()
    {
        CsvRow damaged = Table("spectra").Row("lab2/damaged.mzML");

        Assert.Equal(4, (await QueryAsync("spectra", "trial", "--lab", "lab2")).Rows.Count);
        Assert.Equal(damaged.Cells, Assert.Single((await QueryAsync("spectra", "trial", "--status", "failed")).Rows).Cells);
        Assert.Empty((await QueryAsync("spectra", "trial", "--status", "failed", "--lab", "lab1")).Rows);
        Assert.Empty((await QueryAsync("spectra", "trial", "--lab", "x' or lab ne '")).Rows);
        Assert.Contains($"Failed: {damaged["message"]}", (await Service.CallAsync("status", "trial")).Output);
        Tool limited = await Service.CallAsync("query", "spectra", "trial", "--json", "--limit", "2");
        Assert.Equal(2, JsonNode.Parse(limited.Output).AsArray().Count);
    }

    [Theory]
    [InlineData("spectra?")]
    [InlineData("spectra?where=RowKey%3D&")]
    [InlineData("features?mz_min=5000&")]
    [InlineData("spectrum?path=lab3/qc001.txt&")]
    public async Task Small_pages_add_up_to_the_whole_answer(string query)
    {
        async Task<JsonNode> GetAsync(string rest) => JsonNode.Parse(
            (await trial.SendAsync(Service.AdminToken, "GET", $"datasets/trial/{query}{rest}")).Body);
        List<string> rows = [];

        for (string cursor = ""; cursor is not null;)
        {
            JsonNode page = await GetAsync($"limit=4&cursor={cursor}");
            Assert.InRange(page["rows"].AsArray().Count, 0, 4);
            rows.AddRange(page["rows"].AsArray().Select(row => row.ToJsonString()));
            cursor = (string)page["next"];
        }

        Assert.True(rows.Count > 4);
        Assert.Equal((await GetAsync(""))["rows"].AsArray().Select(row => row.ToJsonString()), rows);
        Assert.Equal(
            rows.Count + 1,
            (await trial.SendAsync(Service.AdminToken, "GET", $"datasets/trial/{query}format=csv")).Body
                .Count(character => character == '\n'));
    }

    [Theory]
    [InlineData("GET", "datasets/nothing/features", null, 404, "no dataset")]
    [InlineData("GET", "datasets/trial/features?run=7", null, 404, "no run 7")]
    [InlineData("GET", "datasets/trial/features?mz_min=NaN", null, 400, "must be a number")]
    [InlineData("GET", "datasets/trial/features?cursor=x", null, 400, "cursor is damaged")]
    [InlineData("GET", "datasets/trial/spectra?status=good", null, 400, "one of ok, flagged, failed")]
    [InlineData("GET", "datasets/trial/spectra?group=case", null, 400, "no parameter 'group'. It takes lab, status,")]
    [InlineData("DELETE", "datasets/trial/runs/1?dry_run=true", null, 400, "no parameter 'dry_run'. It takes none.")]
    [InlineData("GET", "datasets/trial/spectra?where=grup%3Dcase", null, 400, "no column of text 'grup'")]
    [InlineData("GET", "datasets/trial/spectra?where=case", null, 400, "Write COLUMN=VALUE")]
    [InlineData("GET", "mass?mz=-1", null, 400, "must be a positive number")]
    [InlineData("POST", "datasets/trial/withdrawals", """{ "sample": "nobody" }""", 404, "has a sample of that name")]
    [InlineData("DELETE", "datasets/trial?dry_run=yes", null, 400, "one of true, false")]
    [InlineData("GET", "datasets/trial/feature?name=mz_1", null, 404, "no measurement")]
    [InlineData("POST", "datasets/nothing/runs", "{}", 404, "no dataset")]
    [InlineData("POST", "datasets/trial/runs", """{ "forse": true }""", 400, "forse")]
    [InlineData("POST", "tokens", """{ "role": "lab" }""", 400, "and a laboratory")]
    [InlineData("PATCH", "datasets/trial", """{ "settings": "{ \"sigmal\": {} }" }""", 400, "Did you mean signal")]
    [InlineData("PATCH", "datasets/trial", """{ "calibrants": { "name": "mine.csv" } }""", 400, "nor a built-in set")]
    [InlineData("PATCH", "datasets/trial", """{ "reference": { "dataset": "trial", "run": 9 } }""", 404, "no run 9")]
    [InlineData("DELETE", "datasets/trial/runs/1", null, 409, "current run")]
    public async Task A_wrong_request_is_told_what_is_wrong(
        string method, string route, string? body, int expectedStatus, string expectedText)
    {
        (int status, string answer) = await trial.SendAsync(Service.AdminToken, method, route, body);

        Assert.Contains(expectedText, (string)JsonNode.Parse(answer)["detail"]);
        Assert.Equal(expectedStatus, status);
    }

    [Fact]
    public async Task The_openapi_description_has_every_route_and_no_dangling_reference()
    {
        string text = (await trial.SendAsync(Service.AdminToken, "GET", "openapi.json")).Body;
        JsonNode document = JsonNode.Parse(text);

        Assert.All(HostedFunction.With<HttpTriggerAttribute>().Where(function => function.Name != "GetPortal"), function =>
        {
            var trigger = (HttpTriggerAttribute)function.Trigger;
            Assert.Equal(function.Name, (string)document["paths"][trigger.Route["api".Length..]][trigger.Methods[0]]["operationId"]);
        });
        Assert.All(
            text.Split("\"$ref\":\"#/").Skip(1).Select(rest => rest[..rest.IndexOf('"')]),
            pointer => Assert.NotNull(pointer.Split('/').Aggregate(document, (node, part) => node?[part])));
    }

    private CsvTable Table(string name) => CsvTable.Read(Path.Join(trial.Results, name + ".csv"));

    private async Task<CsvTable> QueryAsync(params string[] args) =>
        CsvTable.Read(trial.Study.Folder.Write(Path.GetRandomFileName(), (await Service.CallAsync(["query", .. args])).Output));
}
