using System.Collections.Frozen;
using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.Net.Http.Headers;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Report;
using static Microsoft.Azure.Functions.Worker.AuthorizationLevel;

namespace TofCloud.Functions.Portal;

/// <summary>Serves the portal's four files. They hold no data and need no token; the portal gets all else from the routes.</summary>
internal sealed class PortalFiles(StorageAccount storage)
{
    private const string Script = "text/javascript; charset=utf-8";

    // What the report's chart of one spectrum needs.
    private static readonly string[] ReportScripts = ["base/arrays", "base/controls", "base/plots", "base/style", "charts/spectrum"];

    private static readonly FrozenDictionary<string, PortalFile> Files = new Dictionary<string, PortalFile>
    {
        [""] = PortalFile.Of("text/html; charset=utf-8", Own("index.html")),
        ["portal.css"] = PortalFile.Of("text/css; charset=utf-8", [OfReport("report.css"), .. Own("portal.css")]),
        ["portal.js"] = PortalFile.Of(
            Script, ["'use strict';", .. ReportScripts.Select(name => OfReport($"scripts/{name}.js")), .. Own("scripts/")]),
        ["plotly.js"] = PortalFile.Of(Script, [OfReport("plotly.js")]),
    }.ToFrozenDictionary();

    /// <remarks>Only an optional parameter lets a function answer at the root of the app.</remarks>
    [Function(nameof(GetPortal))]
    public Task<IResult> GetPortal([HttpTrigger(Anonymous, "get", Route = "{file?}")] HttpRequest request, string? file)
    {
        // Plotly styles its charts inline. Scripts come from here alone, and data go only here and to blob storage.
        IHeaderDictionary headers = request.HttpContext.Response.Headers;
        headers.ContentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data: blob:; "
            + $"connect-src 'self' {storage.Blobs.Uri.GetLeftPart(UriPartial.Authority)}; "
            + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
        (headers.CacheControl, headers.XContentTypeOptions) = ("no-cache", "nosniff");
        (headers["Referrer-Policy"], headers["Cross-Origin-Opener-Policy"]) = ("no-referrer", "same-origin");
        return Task.FromResult(Files.TryGetValue(file ?? "", out PortalFile? found)
            ? Results.Bytes(found.Content, found.MediaType, entityTag: found.Tag)
            : Results.Text("There is no such page. The portal is at /, and the routes are below /api/.", statusCode: 404));
    }

    private static string OfReport(string name) => Text(typeof(SpectrumPlot).Assembly, "report/" + name);

    /// <summary>In order of their names, so that the scripts of base/ come first.</summary>
    private static IEnumerable<string> Own(string prefix) => typeof(PortalFiles).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith("portal/" + prefix, StringComparison.Ordinal))
        .Order(StringComparer.Ordinal)
        .Select(name => Text(typeof(PortalFiles).Assembly, name));

    private static string Text(Assembly assembly, string resource)
    {
        using var reader = new StreamReader(assembly.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd();
    }

    private sealed record PortalFile(string MediaType, byte[] Content, EntityTagHeaderValue Tag)
    {
        public static PortalFile Of(string mediaType, IEnumerable<string> parts)
        {
            byte[] content = Encoding.UTF8.GetBytes(string.Join('\n', parts));
            return new PortalFile(mediaType, content, new($"\"{Convert.ToHexStringLower(SHA256.HashData(content))}\""));
        }
    }
}
