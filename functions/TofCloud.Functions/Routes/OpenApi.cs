using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization.Metadata;
using Microsoft.Azure.Functions.Worker;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Queries;
using TofCloud.Functions.Search;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Functions.Routes;

/// <summary>The OpenAPI 3.1 description, made from the routes and their bodies so that it cannot drift from them.</summary>
internal static class OpenApi
{
    private static readonly Dictionary<string, (string Type, string Meaning)> ParameterMeanings = new()
    {
        ["dataset"] = ("string", "The dataset's name."),
        ["lab"] = ("string", "The laboratory's name."),
        ["id"] = ("string", "The token's id."),
        ["run"] = ("integer", "The run's number. A query without one reads the published run."),
        ["name"] = ("string", "The feature's name."),
        ["path"] = ("string", "A spectrum's path, or a file's path within its laboratory."),
        ["file"] = ("string", "The raw file that holds the spectrum, within its laboratory."),
        ["status"] = ("string", "ok, flagged or failed."),
        ["mz_min"] = ("number", "The lowest m/z."),
        ["mz_max"] = ("number", "The highest m/z."),
        ["mz"] = ("number", "The m/z to look for."),
        ["tolerance"] = ("string", $"How far a feature may lie from it, such as 2Da; by default {MassSearch.UsualTolerance}."),
        ["where"] = ("string", "COLUMN=VALUE on a text column of the spectra. Repeated, a spectrum needs one of each column's values."),
        ["dry_run"] = ("boolean", "With true, the answer says what would go, and nothing is changed."),
        ["limit"] = ("integer", $"Rows in a page, up to {ResultQueries.LargestPage}."),
        ["cursor"] = ("string", "'next' of the previous page, which for CSV is in the header TofCloud-Next."),
        ["format"] = ("string", "json or csv. Only the first page of CSV has a header."),
    };

    public static JsonObject Describe()
    {
        JsonObject paths = [];
        JsonObject schemas = [];
        foreach (MethodInfo method in typeof(OpenApi).Assembly.GetTypes().SelectMany(type => type.GetMethods()))
        {
            if (method.GetCustomAttribute<OperationAttribute>() is { } operation)
            {
                HttpTriggerAttribute trigger = method.GetParameters()[0].GetCustomAttribute<HttpTriggerAttribute>()!;
                JsonNode methods = paths[trigger.Route!["api".Length..]] ??= new JsonObject();
                methods[trigger.Methods![0]] = Describe(method.Name, trigger.Route!, operation, schemas);
            }
        }

        return new JsonObject
        {
            ["openapi"] = "3.1.0",
            ["info"] = new JsonObject { ["title"] = "TofCloud", ["version"] = Versions.Product },
            ["servers"] = new JsonArray(new JsonObject { ["url"] = "/api" }),
            ["security"] = new JsonArray(new JsonObject { ["token"] = new JsonArray() }),
            ["paths"] = paths,
            ["components"] = new JsonObject
            {
                ["securitySchemes"] = new JsonObject { ["token"] = new JsonObject { ["type"] = "http", ["scheme"] = "bearer" } },
                ["schemas"] = schemas,
            },
        };
    }

    private static JsonObject Describe(string name, string route, OperationAttribute operation, JsonObject schemas)
    {
        bool hasRows = operation.Query.Contains("format");
        var success = new JsonObject { ["description"] = "Done." };
        if (operation.Response is { } response)
        {
            JsonObject content = ContentOf("application/json", response, schemas);
            if (hasRows)
            {
                content["text/csv"] = new JsonObject();
            }

            success["content"] = content;
        }

        var description = new JsonObject
        {
            ["operationId"] = name,
            ["summary"] = operation.Summary,
            ["parameters"] = new JsonArray(
            [
                .. route.Split('/').Where(part => part.StartsWith('{')).Select(part => ParameterOf(part[1..^1], "path")),
                .. operation.Query.Select(parameter => ParameterOf(parameter, "query")),
            ]),
            ["responses"] = new JsonObject
            {
                [operation.Response is null ? "204" : "200"] = success,
                ["default"] = new JsonObject
                {
                    ["description"] = "400 for a wrong request, 401 without a valid token, 403 outside the token's scope, "
                        + "404, 409, or 503 to try again.",
                    ["content"] = ContentOf("application/problem+json", typeof(Problem), schemas),
                },
            },
        };
        if (operation.Body is { } body)
        {
            description["requestBody"] = new JsonObject { ["required"] = true, ["content"] = ContentOf("application/json", body, schemas) };
        }

        if (name == nameof(ServiceRoutes.GetHealth))
        {
            description["security"] = new JsonArray();
        }

        return description;
    }

    private static JsonObject ParameterOf(string name, string place) => new()
    {
        ["name"] = name,
        ["in"] = place,
        ["required"] = place == "path" || name is "name" or "path" or "file" or "mz",
        ["description"] = ParameterMeanings[name].Meaning,
        ["schema"] = new JsonObject { ["type"] = ParameterMeanings[name].Type },
    };

    private static JsonObject ContentOf(string mediaType, Type body, JsonObject schemas)
    {
        string home = $"#/components/schemas/{body.Name}";
        if (!schemas.ContainsKey(body.Name))
        {
            var options = new JsonSerializerOptions(ApiJson.Options) { TypeInfoResolver = new DefaultJsonTypeInfoResolver() };
            JsonNode schema = options.GetJsonSchemaAsNode(body, new JsonSchemaExporterOptions { TreatNullObliviousAsNonNullable = true });

            // The exporter points at repeated parts from the schema's own root.
            string rooted = schema.ToJsonString().Replace("\"$ref\":\"#", $"\"$ref\":\"{home}", StringComparison.Ordinal);
            schemas[body.Name] = JsonNode.Parse(rooted);
        }

        return new JsonObject { [mediaType] = new JsonObject { ["schema"] = new JsonObject { ["$ref"] = home } } };
    }
}
