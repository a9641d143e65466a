using System.Text.Json;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Readers.Bruker;

/// <summary>The Biotyper names each sample's folder by a GUID, and keeps the name that was typed in the JSON file <c>info</c>.</summary>
internal static class BiotyperInfo
{
    /// <returns>Null when the file gives no name. The spectrum is readable all the same.</returns>
    public static string? SampleIn(Stream info)
    {
        using PeekedStream content = new(info);
        try
        {
            using JsonDocument json = JsonDocument.Parse(TextEncodings.Decode(TextEncodings.ToUtf8(content.Head)));
            return json.RootElement is { ValueKind: JsonValueKind.Object } root && root.TryGetProperty("AnalyteId", out JsonElement name)
                ? Labels.NullIfBlank(name.ToString())
                : null;
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return null;
        }
    }
}
