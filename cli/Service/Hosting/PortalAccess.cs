using System.Net;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;

namespace TofCloud.Cli.Service.Hosting;

/// <summary>What a browser needs to use the portal of a local host.</summary>
internal static class PortalAccess
{
    // Storage takes five rules.
    private const int MostOtherRules = 4;

    /// <summary>Lets the portal's pages, and no others, send files to blob storage. On Azure, infra/blob-service.bicep does this.</summary>
    /// <param name="isShared">Whether other hosts use the storage, whose rules must stay.</param>
    public static async Task AllowUploadsAsync(BlobServiceClient blobs, Uri portal, bool isShared, CancellationToken cancellation)
    {
        var own = new BlobCorsRule
        {
            AllowedOrigins = $"http://127.0.0.1:{portal.Port},http://localhost:{portal.Port}",
            AllowedMethods = "GET,PUT",
            AllowedHeaders = "content-type,x-ms-blob-*",
            ExposedHeaders = "etag",
            MaxAgeInSeconds = 3600,
        };
        BlobServiceProperties properties = await blobs.GetPropertiesAsync(cancellation);
        IList<BlobCorsRule> present = isShared ? properties.Cors ?? [] : [];

        // When there is no room, the rule of the oldest local host goes.
        static bool IsLocal(BlobCorsRule rule) => rule.AllowedOrigins.StartsWith("http://127.0.0.1:", StringComparison.Ordinal);
        IEnumerable<BlobCorsRule> others = present.Where(rule => rule.AllowedOrigins != own.AllowedOrigins).OrderByDescending(IsLocal);
        properties.Cors = [.. others.TakeLast(MostOtherRules), own];
        await blobs.SetPropertiesAsync(properties, cancellation);
    }

    /// <summary>The token stands after the '#', which a browser sends to no server.</summary>
    public static string SignInLink(Uri portal, string token, string? dataset) =>
        $"{portal}#token={token}" + (dataset is null ? "" : $"&dataset={Uri.EscapeDataString(dataset)}");

    /// <summary>A page that leads to the link, for where the link itself must not be printed.</summary>
    public static string PageLeadingTo(string link) =>
        $"<!DOCTYPE html><title>TofCloud</title><meta http-equiv=\"refresh\" content=\"0; url={WebUtility.HtmlEncode(link)}\">";
}
