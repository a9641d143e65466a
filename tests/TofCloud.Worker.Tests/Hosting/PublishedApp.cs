namespace TofCloud.Worker.Tests.Hosting;

/// <summary>The folder that <c>infra/deploy.sh</c> would send to Azure.</summary>
internal static class PublishedApp
{
    private static readonly Lazy<Task<string>> Published = new(PublishAsync);

    /// <summary>Publishes once, unless <c>TOFCLOUD_APP</c> names what <c>infra/publish.sh</c> has made already.</summary>
    public static Task<string> FolderAsync() => Published.Value;

    private static async Task<string> PublishAsync()
    {
        if (Environment.GetEnvironmentVariable("TOFCLOUD_APP") is { Length: > 0 } given)
        {
            return Path.GetFullPath(given);
        }

        string folder = Repository.PathOf("functions/bin/published");
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }

        // A build node that stayed behind would keep the script's output open.
        Tool publish = await Shell.RunAsync("infra/publish.sh", [folder], ("RunAnalyzers", "false"), ("MSBUILDDISABLENODEREUSE", "1"));
        Assert.True(publish.ExitCode == 0, publish.Output + publish.Error);
        return folder;
    }
}
