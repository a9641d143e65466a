using System.Diagnostics;

namespace TofCloud.Cli.Service.Hosting;

/// <summary>Installs the pinned Azurite, Microsoft's storage emulator, into a per-user cache.</summary>
internal static class AzuriteInstaller
{
    /// <summary>The last release that runs on Node 20.</summary>
    public const string Version = "3.35.0";

    private const string Script = "node_modules/azurite/dist/src/azurite.js";

    private static string Cache =>
        Environment.GetEnvironmentVariable("TOFCLOUD_CACHE") is { Length: > 0 } chosen ? Path.GetFullPath(chosen)
        : Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } shared ? Path.Combine(shared, "tofcloud")
        : OperatingSystem.IsWindows() ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData), "tofcloud")
        : Path.Combine(Home, ".cache", "tofcloud");

    private static string Home =>
        Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);

    /// <summary>Finds <c>node</c> or <c>npm</c> on the search path.</summary>
    public static string Find(string program)
    {
        string[] endings = OperatingSystem.IsWindows() ? [".exe", ".cmd"] : [""];
        return (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .SelectMany(folder => endings.Select(ending => Path.Combine(folder.Trim('"'), program + ending)))
            .FirstOrDefault(File.Exists)
            ?? throw new ServiceFailure(
                $"'{program}' was not found. The storage emulator needs Node.js 20 or later with npm: install it from https://nodejs.org "
                + "or your package manager. 'tofcloud run' gives the same results without it.");
    }

    /// <returns>The script that starts Azurite.</returns>
    public static async Task<string> EnsureInstalledAsync(TextWriter progress, CancellationToken cancellation)
    {
        string home = Path.Combine(Cache, $"azurite-{Version}");
        string script = Path.GetFullPath(Path.Combine(home, Script));
        if (File.Exists(script))
        {
            return script;
        }

        string npm = Find("npm");
        await progress.WriteLineAsync($"Installing the storage emulator, Azurite {Version}, into {home}. This happens once.");

        // Each process installs apart and then renames, so that none ever sees half an installation.
        string draft = Directory.CreateDirectory($"{home}.{Path.GetRandomFileName()}").FullName;
        try
        {
            await InstallAsync(npm, draft, cancellation);
            Directory.Move(draft, home);
        }
        catch (IOException) when (File.Exists(script))
        {
            // Another process was faster.
        }
        catch (IOException) when (Directory.Exists(home))
        {
            throw new ServiceFailure($"{home} holds a damaged Azurite. Delete that folder and try again.");
        }
        finally
        {
            if (Directory.Exists(draft))
            {
                Directory.Delete(draft, recursive: true);
            }
        }

        return script;
    }

    private static async Task InstallAsync(string npm, string folder, CancellationToken cancellation)
    {
        // With a package.json here, npm does not look for a project in the folders above.
        await File.WriteAllTextAsync(Path.Combine(folder, "package.json"), """{ "private": true }""", cancellation);
        string[] arguments =
            ["install", $"azurite@{Version}", "--ignore-scripts", "--no-audit", "--no-fund", "--no-update-notifier", "--loglevel=error"];
        using Process process = Process.Start(new ProcessStartInfo(npm, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        Task<string[]> output = Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(CancellationToken.None), process.StandardError.ReadToEndAsync(CancellationToken.None));
        using (cancellation.Register(() => process.Kill(entireProcessTree: true)))
        {
            await process.WaitForExitAsync(CancellationToken.None);
        }

        cancellation.ThrowIfCancellationRequested();
        if (process.ExitCode != 0 || !File.Exists(Path.Combine(folder, Script)))
        {
            throw new ServiceFailure(
                $"npm could not install Azurite {Version}. Check that it reaches its registry, and try again. "
                + $"It said:\n{string.Concat(await output).Trim()}");
        }
    }
}
