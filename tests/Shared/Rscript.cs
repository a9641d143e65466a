using System.ComponentModel;
using System.Diagnostics;

namespace TofCloud.Tests;

/// <summary>R, whose packages some results are checked against.</summary>
internal static class Rscript
{
    /// <summary>What it printed.</summary>
    public static string Run(params string[] arguments)
    {
        using var r = Process.Start(new ProcessStartInfo("Rscript", arguments) { RedirectStandardOutput = true });
        string printed = r.StandardOutput.ReadToEnd();
        r.WaitForExit();
        Assert.Equal(0, r.ExitCode);
        return printed;
    }
}

internal sealed class RPackageFactAttribute : FactAttribute
{
    public RPackageFactAttribute(string package)
    {
        try
        {
            Skip = Rscript.Run("-e", $"cat(system.file(package = '{package}'))") == "" ? $"R has no {package} package." : null;
        }
        catch (Win32Exception)
        {
            Skip = "Rscript is not installed.";
        }
    }
}
