using System.Text.Json.Nodes;

namespace TofCloud.Worker.Tests.Hosting;

/// <summary>A function as the worker describes it. The host knows nothing else of the app.</summary>
internal sealed class AppFunction(JsonNode metadata)
{
    public string Name => (string)metadata["name"];

    public string EntryPoint => (string)metadata["entryPoint"];

    public JsonNode[] Bindings { get; } = [.. metadata["rawBindings"].AsArray().Select(raw => JsonNode.Parse((string)raw))];

    public JsonNode[] Inputs => Array.FindAll(Bindings, binding => (string)binding["direction"] == "In");

    public JsonNode Trigger => Bindings.Single(binding => ((string)binding["type"]).EndsWith("Trigger", StringComparison.Ordinal));

    /// <summary>For example <c>httpTrigger</c>.</summary>
    public string Kind => (string)Trigger["type"];

    public JsonObject LoadRequest(string folder) => new()
    {
        ["functionId"] = Name,
        ["metadata"] = new JsonObject
        {
            ["name"] = Name,
            ["directory"] = folder,
            ["scriptFile"] = Path.Join(folder, (string)metadata["scriptFile"]),
            ["entryPoint"] = EntryPoint,
            ["bindings"] = new JsonObject(Bindings.Select(binding => KeyValuePair.Create<string, JsonNode>(
                (string)binding["name"],
                new JsonObject { ["type"] = (string)binding["type"], ["direction"] = ((string)binding["direction"]).ToLowerInvariant() }))),
        },
    };
}
