using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using Xunit.Abstractions;

namespace TofCloud.Core.Tests.Alignment;

/// <summary>The study of Tracy et al. (2008), from raw spectra. Like its authors, the figures leave the split spectra out.</summary>
public class SixLabTests(ITestOutputHelper output)
{
    private static readonly Lazy<(TruePeak[] Truth, bool IsSplit, PeakList Peaks)[]> Study = new(() =>
    {
        var study = new SixLabStudy();
        return
        [
            .. Enumerable.Range(0, study.Count).Select(study.Generate).Select(simulated =>
            {
                ProcessedSpectrum processed = SpectrumProcessor.Process(simulated.Spectrum, new SignalSettings());
                return (simulated.Peaks, simulated.IsSplit, new PeakList(simulated.Lab, processed.Peaks));
            }),
        ];
    });

    [Fact]
    public void The_default_reaches_the_bound_with_honest_error_bars()
    {
        (AlignedDataset run, AlignedPeak[][] ions) = Align(AlignmentMethod.Weighted);
        double[] cvs = [.. ions.Select(CvPpm)];
        double[] bounds =
        [
            .. ions.Select(
                (_, k) => Math.Sqrt(Study.Value.Where(entry => !entry.IsSplit).Average(entry => Math.Pow(entry.Truth[k].BoundPpm, 2)))),
        ];
        double overBound = AlignedDataset.Median(cvs.Zip(bounds, (cv, bound) => cv / bound));
        double covered = ions.Average(peaks =>
        {
            double mean = peaks.Average(peak => peak.MzOrNs);
            return peaks.Average(peak => Math.Abs(peak.MzOrNs - mean) < 2 * peak.Sigma ? 1.0 : 0);
        });
        output.WriteLine($"default: {cvs.Count(cv => cv <= 100)} within 100 ppm, median {AlignedDataset.Median(cvs):F1} ppm");
        output.WriteLine($"{overBound:F2} of the bound, {covered:P1} covered");

        Assert.InRange(cvs.Count(cv => cv <= 100), 12, 13);
        Assert.InRange(overBound, 0.8, 1.3);
        Assert.InRange(covered, 0.9, 0.99);
        Assert.Equal(
            13,
            ions
                .Select(
                    peaks => Assert.Single(peaks.Select(peak => run.Features.Assign([peak])[0]).Where(feature => feature >= 0).Distinct()))
                .Distinct()
                .Count());
    }

    [Fact]
    public void The_published_method_meets_the_papers_figures()
    {
        (AlignedDataset run, AlignedPeak[][] ions) = Align(AlignmentMethod.Tracy2008);
        double[] cvs = [.. ions.Select(CvPpm)];
        output.WriteLine($"2008: {cvs.Count(cv => cv <= 100)} within 100 ppm, median {AlignedDataset.Median(cvs):F1} ppm");
        output.WriteLine($"{run.Model.MasterLists.Isolated.Flights.Length} landmarks");

        // The abstract's 0.01 % for 12 of 13 peaks is table 2 rounded: its twelfth is 111 ppm.
        Assert.InRange(cvs.Order().ElementAt(11), 0, 111);
        Assert.InRange(run.Model.MasterLists.Isolated.Flights.Length, 6, 10);
        Assert.Equal(13, run.Model.MasterLists.Common.Flights.Length);
        Assert.InRange(run.Model.MasterLists.RoughAlignments.Count(rough => rough.Lab == "lab6"), 2, 3);
        Assert.All(run.Alignments, alignment => Assert.InRange(alignment.Degree, 0, 1));
    }

    private static double CvPpm(AlignedPeak[] peaks) =>
        1e6 * AlignedDataset.Deviation([.. peaks.Select(peak => peak.MzOrNs)]) / peaks.Average(peak => peak.MzOrNs);

    private static (AlignedDataset Run, AlignedPeak[][] Ions) Align(AlignmentMethod method)
    {
        var run = new AlignedDataset([.. Study.Value.Select(entry => entry.Peaks)], new AlignmentSettings { Method = method });
        int[] whole = [.. Enumerable.Range(0, Study.Value.Length).Where(s => !Study.Value[s].IsSplit)];
        AlignedPeak[][] ions =
        [
            .. Enumerable.Range(0, SixLabStudy.PaperPeaks.Count).Select(k => whole
                .SelectMany(s =>
                    run.Peaks[s].Where((_, i) =>
                        Math.Abs(run.Spectra[s].Peaks[i].TimeNs - Study.Value[s].Truth[k].TimeNs) < Study.Value[s].Truth[k].FwhmNs / 2))
                .ToArray()),
        ];
        Assert.DoesNotContain(whole, s => run.Alignments[s].Faults.HasFlag(SpectrumFaults.Unaligned));
        Assert.All(ions, peaks => Assert.InRange(peaks.Length, 0.9 * whole.Length, 1.01 * whole.Length));
        return (run, ions);
    }
}
