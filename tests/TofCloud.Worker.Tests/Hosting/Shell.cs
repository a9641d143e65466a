using System.Diagnostics;
using System.Runtime.InteropServices;

namespace TofCloud.Worker.Tests.Hosting;

internal static class Shell
{
    public static bool IsAzureLike => OperatingSystem.IsLinux() && RuntimeInformation.OSArchitecture == Architecture.X64;

    public static async Task<Tool> RunAsync(string script, string[] args, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo("bash", [Repository.PathOf(script), .. args])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in environment)
        {
            start.Environment[name] = value;
        }

        using Process process = Process.Start(start);
        string[] said = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return new Tool(process.ExitCode, said[0], said[1]);
    }
}

internal sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = Shell.IsAzureLike ? null : "The app is published for Linux on x64.";
}
