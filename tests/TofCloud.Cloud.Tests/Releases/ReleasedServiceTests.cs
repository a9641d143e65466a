using System.Text.Json.Nodes;
using TofCloud.Cli.Tests.Releases;

namespace TofCloud.Cloud.Tests.Releases;

/// <summary>Both promises for the service: its routes keep working, and its storage opens whole.</summary>
public sealed class ReleasedServiceTests
{
    // These follow from ETags and from hashes that the uploader sets, which copying the storage does not carry over.
    private static readonly string[] NotCopied = ["has_changes", "md5"];

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task Released_storage_gives_the_released_answers_and_takes_new_runs(string version)
    {
        await using ReleasedService released = await ReleasedService.StartAsync(version);
        TestService service = released.Service;

        AssertRoutesKept(version, (await released.GetAsync("openapi.json")).Body);
        foreach ((string route, JsonNode answer) in released.Record["answers"].AsObject())
        {
            Release.AssertKept(
                Release.Leaves(answer, route).Where(leaf => !NotCopied.Contains(leaf.Path.Split('/')[^1])),
                Release.Leaves((await released.GetAsync(route)).Body, route));
        }

        Assert.Equal("lab2", (string)(await released.GetAsync("me", "lab")).Body["lab"]);
        Assert.Equal(401, (await released.GetAsync("me", "revoked")).Status);
        Study.AssertSameTables(released.BlobFile("results/library/2"), await service.DownloadAsync("library", "--run", "2"));

        await Task.WhenAll(service.CallAsync("align", "library"), service.CallAsync("align", "routine"));

        CsvTable spectra = CsvTable.Read(Path.Join(await service.DownloadAsync("library", "--run", "4"), "spectra.csv"));
        CsvTable before = CsvTable.Read(released.BlobFile("results/library/3/spectra.csv"));
        Assert.Equal(before.Rows.Select(LabelsOf), spectra.Rows.Select(LabelsOf));
        string routine = await service.DownloadAsync("routine", "--run", "2");
        Release.AssertSameMatrix(released.BlobFile("results/routine/1/matrix.csv"), Path.Join(routine, "matrix.csv"));
    }

    private static (string, string, string, bool) LabelsOf(CsvRow row) =>
        (row["path"], row["sample"], row["group"], row["status"] == "failed");

    private static void AssertRoutesKept(string version, JsonNode today)
    {
        JsonNode released = JsonNode.Parse(File.ReadAllText(Release.PathOf(version, "openapi.json")));
        Release.AssertKept(
            Release.Lines(version, "routes.txt"),
            from route in today["paths"].AsObject()
            from method in route.Value.AsObject()
            from parameter in method.Value["parameters"].AsArray().Select(parameter => $" {parameter["name"]}").Append("")
            select $"{method.Key} {route.Key}{parameter}");
        Release.AssertKept(FieldsOf(released), FieldsOf(today));
    }

    /// <summary>Every field of every body, with its types and choices, under its route and not under the name of a C# type.</summary>
    private static IEnumerable<string> FieldsOf(JsonNode description)
    {
        IEnumerable<string> Below(JsonNode node, string path) => node switch
        {
            JsonObject schema when (string)schema["$ref"] is { } pointer =>
                Below(pointer.Split('/').Skip(1).Aggregate(description, (parent, name) => parent[name]), path),
            JsonObject members => members
                .Where(member => member.Key is not ("summary" or "description" or "operationId" or "parameters" or "required")
                    || path.EndsWith("/properties", StringComparison.Ordinal))
                .SelectMany(member => Below(member.Value, $"{path}/{member.Key}")),
            JsonArray choices => choices.SelectMany(choice => Below(choice, path)),
            _ => [$"{path} {node}"],
        };

        return Below(description["paths"], "");
    }
}
