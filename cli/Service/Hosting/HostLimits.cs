using System.Globalization;
using System.Text.Json.Nodes;

namespace TofCloud.Cli.Service.Hosting;

/// <summary>What the deployed app's <c>host.json</c> says, so that the local host keeps to the same limits.</summary>
internal static class HostLimits
{
    private static readonly JsonNode Settings = JsonNode.Parse(EmbeddedText.Of("host.json"))!;

    public static TimeSpan FunctionTimeout => TimeSpan.Parse((string)Settings["functionTimeout"]!, CultureInfo.InvariantCulture);

    public static int ConcurrentBlobs => (int)Of("blobs", "maxDegreeOfParallelism");

    public static int TriesPerBlob => (int)Of("blobs", "poisonBlobThreshold");

    public static string HubName => (string)Of("durableTask", "hubName")!;

    public static int ConcurrentActivities => (int)Of("durableTask", "maxConcurrentActivityFunctions");

    private static JsonValue Of(string extension, string name) => Settings["extensions"]![extension]![name]!.AsValue();
}
