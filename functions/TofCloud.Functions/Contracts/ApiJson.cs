using System.Text.Json;
using System.Text.Json.Serialization;

namespace TofCloud.Functions.Contracts;

/// <summary>How the bodies of requests and responses are written. The command-line client shares this folder.</summary>
internal static class ApiJson
{
    public static JsonSerializerOptions Options { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false) },
    };

    /// <summary>For requests, where a misspelt or missing field must not pass in silence.</summary>
    public static JsonSerializerOptions Strict { get; } = new(Options)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };
}

internal sealed record Problem(int Status, string Detail);

internal sealed record Health(string Status, string Version);
