using System.Diagnostics;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.Json.Nodes;
using TofCloud.Worker.Tests.Hosting;

namespace TofCloud.Worker.Tests.Deployment;

/// <summary>The extensions run inside the Functions host, which refuses to start if it cannot supply what they refer to.</summary>
public sealed class HostExtensionTests
{
    private const string OldestHost = "4.1055";

    // The highest major version that the oldest host supplies, by the start of an assembly's name.
    private static readonly (string Family, int Major)[] Supplied =
    [
        ("Microsoft.Azure.WebJobs", 3), ("Microsoft.Extensions.", 10), ("Microsoft.AspNetCore.", 8), ("Microsoft.Net.Http.", 8),
        ("Microsoft.ApplicationInsights", 2), ("Microsoft.Win32.", 8), ("Microsoft.CSharp", 8), ("Newtonsoft.Json", 13),
        ("System.Memory.Data", 10), ("System.Text.Json", 10), ("System.Text.Encodings.Web", 10),
        ("System.Diagnostics.DiagnosticSource", 10), ("System", 8), ("netstandard", 2), ("mscorlib", 4),
    ];

    [LinuxFact]
    public async Task The_deployed_extensions_are_those_that_the_tests_run()
    {
        string app = await PublishedApp.FolderAsync();
        JsonArray listed = JsonNode.Parse(File.ReadAllText(Path.Join(app, "extensions.json")))["extensions"].AsArray();
        string[] files = [.. listed.Where(entry => (string)entry["name"] != "Startup").Select(entry => (string)entry["hintPath"])];

        Assert.Equal(3, files.Length);
        Assert.All(files, file => Assert.Equal(
            FileVersionInfo.GetVersionInfo(Path.Join(AppContext.BaseDirectory, Path.GetFileName(file))).ProductVersion,
            FileVersionInfo.GetVersionInfo(Path.Join(app, file)).ProductVersion));
    }

    [LinuxFact]
    public async Task They_need_nothing_that_the_oldest_documented_host_lacks()
    {
        string folder = Path.Join(await PublishedApp.FolderAsync(), ".azurefunctions");

        string[] unmet =
        [
            .. from file in Directory.GetFiles(folder, "*.dll")
               from needed in ReferencesOf(file)
               where !File.Exists(Path.Join(folder, needed.Name + ".dll"))
               let supplied = Array.Find(Supplied, host => needed.Name.StartsWith(host.Family, StringComparison.Ordinal))
               where needed.Version.Major > supplied.Major
               select $"{Path.GetFileName(file)} needs {needed.Name} {needed.Version}",
        ];

        Assert.True(unmet.Length == 0, $"Name a host that has these, here and in the docs:\n{string.Join('\n', unmet)}");
        Assert.Contains(OldestHost, File.ReadAllText(Repository.PathOf("docs/deployment.md")));
    }

    private static AssemblyName[] ReferencesOf(string path)
    {
        using var file = new PEReader(File.OpenRead(path));
        MetadataReader metadata = file.GetMetadataReader();
        return [.. metadata.AssemblyReferences.Select(handle => metadata.GetAssemblyReference(handle).GetAssemblyName())];
    }
}
