using System.Collections.Concurrent;
using TofCloud.Cli.Service.Hosting;

namespace TofCloud.Cloud.Tests.Support;

/// <summary>Storage calls and their bytes, by the kinds that Azure prices, such as <c>blob read work</c>.</summary>
internal sealed class StorageTally
{
    private readonly ConcurrentDictionary<string, (int Calls, long Bytes)> kinds = new();

    public IEnumerable<(string Kind, int Calls, long Bytes)> Kinds =>
        kinds.OrderBy(kind => kind.Key, StringComparer.Ordinal).Select(kind => (kind.Key, kind.Value.Calls, kind.Value.Bytes));

    /// <summary>Without the queues and Durable's tables, which an idle host polls too.</summary>
    public int Total =>
        Kinds.Where(kind => kind.Kind != "queue" && !kind.Kind.EndsWith("durable", StringComparison.Ordinal)).Sum(kind => kind.Calls);

    public int this[string kind] => kinds.GetValueOrDefault(kind).Calls;

    public void Add(StorageCall call, long answerBytes)
    {
        long bytes = call.Body.Length + answerBytes;
        kinds.AddOrUpdate(KindOf(call), (1, bytes), (_, sum) => (sum.Calls + 1, sum.Bytes + bytes));
    }

    private static string KindOf(StorageCall call)
    {
        string place = call.Target.Split('/', '?', '(')[1];
        string owner = place.StartsWith(HostLimits.HubName, StringComparison.Ordinal) ? "durable" : "service";
        return call.Service switch
        {
            "queue" => "queue",
            "blob" when call.Is("GET", "comp=list") => $"blob list {place}",
            "blob" => $"blob {call.Method switch { "PUT" => "write", "DELETE" => "delete", _ => "read" }} {place}",
            _ when place == "$batch" => call.BodyHas(HostLimits.HubName) ? "table batch durable" : "table batch results",
            _ => $"table {(call.Method == "GET" ? "read" : "write")} {owner}",
        };
    }
}
