using System.Collections.Frozen;
using System.Reflection;
using TofCloud.Functions.Contracts;

namespace TofCloud.Functions.Routes;

/// <summary>What the OpenAPI description says of a route beyond its trigger.</summary>
/// <param name="response">The type of the JSON body, or null for none.</param>
/// <param name="query">The names of the query parameters, apart from those that every page of rows takes.</param>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class OperationAttribute(string summary, Type? response, params string[] query) : Attribute
{
    private static readonly string[] Paging = ["run", "limit", "cursor", "format"];

    /// <summary>Every route, by the name of its function.</summary>
    public static FrozenDictionary<string, OperationAttribute> ByFunction { get; } = (
        from type in typeof(OperationAttribute).Assembly.GetTypes()
        from method in type.GetMethods()
        let operation = method.GetCustomAttribute<OperationAttribute>()
        where operation is not null
        select KeyValuePair.Create(method.Name, operation)).ToFrozenDictionary();

    public string Summary => summary;

    public Type? Response => response;

    /// <summary>All query parameters. Any other is refused.</summary>
    public IReadOnlyList<string> Query => response == typeof(RowPage) ? [.. query, .. Paging] : query;

    public Type? Body { get; init; }
}
