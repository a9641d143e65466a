using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Core.Tests.Peaks.Support;
using Xunit.Abstractions;

namespace TofCloud.Core.Tests.Peaks;

public class SplitTests(ITestOutputHelper output)
{
    [Fact]
    public void Split_spectra_are_flagged_and_their_peaks_made_whole()
    {
        var flagged = Enumerable.Range(0, 100).Select(seed => Jittered.Make(seed, Jittered.Appendix))
            .Select(made => (made.Truth, Result: made.Spectrum.Process())).Where(run => run.Result.Faults == SpectrumFaults.Split)
                .ToArray();
        double[] heights = [.. flagged.SelectMany(
            run => run.Truth.Select(peak => (run.Result.Near(peak.TimeNs, 2 * Jittered.CountNs)?.Height ?? 0) / peak.Height))];
        double delayError = flagged.Max(run => Math.Abs(run.Result.Split.DelaySamples - 12));
        double shareError = flagged.Max(run => Math.Abs(run.Result.Split.Share - Jittered.LateShare));
        double whole = heights.Average(height => Math.Abs(height - 1) < 0.2 ? 1.0 : 0);

        output.WriteLine($"{flagged.Length} of 100 flagged; {whole:P1} of peaks whole");
        output.WriteLine($"delay within {delayError:F2} counts, share within {shareError:F3}");
        Assert.InRange(flagged.Length, 95, 100);
        Assert.InRange(delayError, 0, 0.5);
        Assert.InRange(shareError, 0, 0.05);
        Assert.InRange(whole, 0.98, 1);
        Assert.InRange(flagged.Average(run => run.Result.Peaks.Length), 19.8, 20.5);
    }

    [Fact]
    public void Sound_spectra_and_adducts_are_not_flagged()
    {
        static int Flagged(Func<double, (double, double)> companion) =>
            Enumerable.Range(0, 100).Count(seed => Jittered.Make(seed, companion).Spectrum.Process().Faults != SpectrumFaults.None);

        Assert.Equal((0, 0), (Flagged(Jittered.None), Flagged(Jittered.Adduct)));
    }

    [Fact]
    public void The_weak_peaks_of_the_six_laboratory_study_show_the_split()
    {
        var study = new SixLabStudy(SpectraPerLab: 48);
        ILookup<bool, double> flagged = Enumerable.Range(0, study.Count).Select(study.Generate)
            .ToLookup(made => made.IsSplit, made => made.Spectrum.Process().Faults.HasFlag(SpectrumFaults.Split) ? 1.0 : 0);

        output.WriteLine($"{flagged[true].Sum()} of {flagged[true].Count()} split spectra flagged");
        output.WriteLine($"{flagged[false].Sum()} of {flagged[false].Count()} other spectra flagged");
        Assert.InRange(flagged[true].Average(), 0.95, 1);
        Assert.True(flagged[false].Average() < 0.01);
    }

    [Fact]
    public void Without_recovery_the_flag_stays_and_the_peaks_are_double()
    {
        ProcessedSpectrum result = Jittered.Make(0, _ => (80, 0.4)).Spectrum.Process(new SignalSettings { RecoverSplit = false });

        Assert.Equal(SpectrumFaults.Split, result.Faults);
        Assert.InRange(result.Peaks.Length, 38, 42);
    }
}
