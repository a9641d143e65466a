using System.Text.RegularExpressions;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Pipeline.Tests.Configuration;

public partial class ManualTests
{
    [Fact]
    public void The_manual_lists_every_setting_as_the_code_declares_it()
    {
        const string Heading = "## All settings\n";
        string path = Repository.PathOf("docs/settings.md");
        string page = File.ReadAllText(path).ReplaceLineEndings("\n");
        string current = page[..page.IndexOf(Heading, StringComparison.Ordinal)] + Heading + SettingsText.AsMarkdown();
        if (Environment.GetEnvironmentVariable("TOFCLOUD_UPDATE_DOCS") == "1")
        {
            File.WriteAllText(path, current);
        }

        Assert.True(page == current, "docs/settings.md is out of date. Run this test once with TOFCLOUD_UPDATE_DOCS=1 to rewrite it.");
    }

    [Fact]
    public void Every_link_in_the_manual_leads_to_a_file_and_a_heading()
    {
        string[] pages = [Repository.PathOf("README.md"), .. Directory.GetFiles(Repository.PathOf("docs"), "*.md")];

        Assert.Empty(
            from page in pages
            from link in LocalLink().Matches(File.ReadAllText(page))
            let target = link.Groups[1].Length == 0 ? page : Path.Join(Path.GetDirectoryName(page), link.Groups[1].Value)
            where !Path.Exists(target) || (link.Groups[2].Success && !AnchorsOf(target).Contains(link.Groups[2].Value))
            select $"{Path.GetFileName(page)}: {link.Value}");
    }

    private static IEnumerable<string> AnchorsOf(string page) => File.ReadLines(page)
        .Where(line => line.StartsWith('#'))
        .Select(line => string.Concat(line.TrimStart('#', ' ').Where(c => char.IsLetterOrDigit(c) || c is ' ' or '-' or '_')))
        .Select(heading => heading.Replace(' ', '-').ToLowerInvariant());

    [GeneratedRegex(@"\]\(([^):#]*)(?:#([^)]+))?\)")]
    private static partial Regex LocalLink();
}
