namespace TofCloud.Functions.Routes;

/// <summary>What the OpenAPI description says of a route beyond its trigger.</summary>
/// <param name="response">The type of the JSON body, or null for none.</param>
/// <param name="query">The names of the query parameters.</param>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class OperationAttribute(string summary, Type? response, params string[] query) : Attribute
{
    public string Summary => summary;

    public Type? Response => response;

    public IReadOnlyList<string> Query => query;

    public Type? Body { get; init; }
}
