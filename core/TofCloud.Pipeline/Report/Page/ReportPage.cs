using System.Security.Cryptography;
using System.Text;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Pipeline.Report.Page;

/// <param name="Name">A word or two, for the links at the top of the page.</param>
internal sealed record Section(string Id, string Name, string Heading, Html Body);

/// <summary>Puts sections, styles and scripts together as one file that needs nothing else.</summary>
internal static class ReportPage
{
    private const string Assets = "report/";

    // They are joined into one script, with those of base/ before those of charts/.
    private static IEnumerable<string> OwnScripts => typeof(ReportPage).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Assets + "scripts/", StringComparison.Ordinal))
        .Order(StringComparer.Ordinal)
        .Select(name => Asset(name[Assets.Length..]));

    /// <param name="opening">What stands above the first section.</param>
    public static byte[] Render(string title, Html opening, IReadOnlyList<Section> sections)
    {
        string[] scripts = [Asset("plotly.js"), string.Join('\n', OwnScripts.Prepend("'use strict';"))];

        // The page may run its own two scripts and nothing else, and may fetch nothing. Plotly styles its charts inline.
        string policy = $"default-src 'none'; script-src {string.Join(' ', scripts.Select(HashOf))}; style-src 'unsafe-inline'; "
            + "img-src data: blob:; base-uri 'none'; form-action 'none'";
        Html page = $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{Html.Trusted(policy)}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{title} · TofCloud</title>
            <style>
            {Html.Trusted(Asset("report.css"))}</style>
            </head>
            <body>
            <header><b>TofCloud</b><nav>{sections.Select(LinkTo)}</nav></header>
            <main>
            {opening}
            <noscript><p class="notice">The charts need JavaScript. Save this file and open it in a browser.</p></noscript>
            {sections.Select(BodyOf)}</main>
            <footer>Made by TofCloud {Versions.Product}. Charts are drawn by plotly.js, © Plotly, Inc., under the MIT licence.</footer>
            {scripts.Select(script => Html.Of($"<script>{Html.Trusted(script)}</script>\n"))}</body>
            </html>

            """;
        return Encoding.UTF8.GetBytes(page.ToString());
    }

    // Browsers hash a script after they have made every line end in a line feed.
    private static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(Assets + name)!);
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
    }

    private static string HashOf(string script) => $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'";

    private static Html LinkTo(Section section) => $"<a href=\"#{section.Id}\">{section.Name}</a>";

    private static Html BodyOf(Section section) =>
        $"<section id=\"{section.Id}\">\n<h2>{section.Heading}</h2>\n{section.Body}\n</section>\n";
}
