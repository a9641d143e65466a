using System.Diagnostics;
using System.Globalization;

namespace TofCloud.Benchmarks.Processes;

/// <summary>What a whole process cost, start-up included.</summary>
/// <param name="PeakMegabytes">The peak resident memory of its largest process.</param>
internal sealed record TimedProcess(double Seconds, double CpuSeconds, double PeakMegabytes)
{
    public static TimedProcess Run(params string[] command)
    {
        string report = Path.GetTempFileName();
        string[] arguments = ["-f", "%U %S %M", "-o", report, .. command];
        var start = new ProcessStartInfo("/usr/bin/time", arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        Task<string> error = process.StandardError.ReadToEndAsync();
        process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        double seconds = clock.Elapsed.TotalSeconds;
        string[] figures = File.ReadAllText(report).Split(' ');
        File.Delete(report);
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{string.Join(' ', command)} ended with {process.ExitCode}: {error.Result}");
        }

        double[] numbers = [.. figures.Select(figure => double.Parse(figure, CultureInfo.InvariantCulture))];
        return new TimedProcess(seconds, numbers[0] + numbers[1], numbers[2] / 1024);
    }

    public override string ToString() => $"{Seconds:F2} s ({CpuSeconds:F1} s CPU), {PeakMegabytes:F0} MB";
}
