using System.Collections.Concurrent;
using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Dispatch;
using TofCloud.Formats.Reading;
using Xunit.Abstractions;

namespace TofCloud.Core.Tests.Alignment;

public class RealScatterTests(ITestOutputHelper output)
{
    private static readonly ConcurrentDictionary<string, List<PeakList>> Processed = new();

    [RealDataTheory]
    [InlineData("serum", 26, 0.96, 40.5)]
    [InlineData("bacteria/species1", 24, 0.98, 44.2)]
    [InlineData("klebsiella", 95, 0.86, 148.2)]
    [InlineData("seldi-qc", 190, 0.88, 234.8)]
    public void Replicates_scatter_less_than_the_goal(string set, double goalPpm, double minFound, double tunedMaldiquantPpm)
    {
        IonScatter scatter = Measure(set);

        Assert.InRange(scatter.Ppm, 0, goalPpm);
        Assert.InRange(scatter.Found, minFound, 1);
        Assert.InRange(scatter.HeldOutPpm, scatter.Ppm, tunedMaldiquantPpm);
    }

    [RealDataTheory]
    [InlineData("serum")]
    [InlineData("bacteria/species1")]
    [InlineData("bacteria/species2")]
    [InlineData("bacteria/species3")]
    [InlineData("bacteria/species4")]
    [InlineData("klebsiella")]
    [InlineData("seldi-qc")]
    public void Stacking_steadies_common_features_only_by_their_own_refits(string set)
    {
        List<PeakList> spectra = Load(set);
        var plain = new AlignedDataset(spectra, new AlignmentSettings { StackRefits = false });
        (int Spectrum, int Peak)[][] features = plain.Sightings(minShare: 0.8);

        // The control: each peak gets the refits of the same feature in another spectrum. Neighbours in the list may be one sample.
        var random = new Random(1);
        Array.ForEach(features, random.Shuffle);
        PeakList[] swapped =
            [.. spectra.Select(list => list with { Peaks = [.. list.Peaks.Select(peak => peak with { RefitWidths = default })] })];
        foreach (((int s, int i), (int next, int j)) in features.SelectMany(feature => feature.Zip([.. feature[1..], feature[0]])))
        {
            swapped[s].Peaks[i] = spectra[s].Peaks[i] with { RefitWidths = spectra[next].Peaks[j].RefitWidths };
        }

        double OverPlain(AlignedDataset run) =>
            Math.Exp(features.Average(feature => Math.Log(Deviation(run, feature) / Deviation(plain, feature))));
        double stacked = OverPlain(new AlignedDataset(spectra)), control = OverPlain(new AlignedDataset(swapped));
        output.WriteLine($"{set}: {features.Length} features scatter {stacked:F3} times as much as first fits");
        output.WriteLine($"{control:F3} with others' refits");

        Assert.InRange(stacked, 0, 1);
        Assert.InRange(control, 0.99, 1.01);

        static double Deviation(AlignedDataset run, (int Spectrum, int Peak)[] feature) =>
            AlignedDataset.Deviation([.. feature.Select(at => run.Peaks[at.Spectrum][at.Peak].MzOrNs)]);
    }

    [RealDataFact]
    public void A_species_keeps_its_scatter_among_others()
    {
        double alone = IonScatter.Of(new AlignedDataset(Load("bacteria/species1")), "bacteria-species1").Ppm;
        double mixed = IonScatter.Of(new AlignedDataset(Load("bacteria")), "bacteria-species1", spectrum => spectrum.Lab == "species1").Ppm;
        output.WriteLine($"species 1: {alone:F1} ppm alone, {mixed:F1} among all");

        Assert.InRange(mixed, 0, 1.2 * alone);
    }

    [RealDataFact]
    public void Unrelated_sets_in_one_run_are_not_tied_together()
    {
        string[] sets = ["serum", "bacteria/species1", "klebsiella", "seldi-qc"];

        var run = new AlignedDataset([.. sets.SelectMany(set => Load(set).Select(spectrum => spectrum with { Lab = set }))]);

        Assert.All(
            run.Spectra.Zip(run.Alignments)
                .Where(pair => pair.Second.Group >= 0)
                .GroupBy(pair => pair.Second.Group, pair => pair.First.Lab),
            labs => Assert.Single(labs.Distinct()));
    }

    [RealDataTheory]
    [InlineData("serum")]
    [InlineData("bacteria/species1")]
    [InlineData("klebsiella")]
    [InlineData("seldi-qc")]
    public void A_large_timing_error_or_a_lost_calibration_is_undone(string set)
    {
        var run = new AlignedDataset(Load(set));
        var errors = new List<double>();
        foreach (int s in Enumerable.Range(0, run.Spectra.Count).Where(s => run.Alignments[s].Group == 0))
        {
            Peak[] peaks = run.Spectra[s].Peaks;
            Peak[] mistimed = [.. peaks.Select(peak => peak with { Mz = Math.Pow((1.01 * Math.Sqrt(peak.Mz)) + 0.5, 2) })];
            double recorded = (peaks[^1].TimeNs - peaks[0].TimeNs) / (Math.Sqrt(peaks[^1].Mz) - Math.Sqrt(peaks[0].Mz));
            double nsPerRoot = double.IsNaN(recorded) ? 700 : recorded;
            Peak[] uncalibrated = [.. peaks.Select(peak => InTime(peak, nsPerRoot / (2 * Math.Sqrt(peak.Mz))))];
            int middle = peaks.Length / 2;
            errors.AddRange(new[] { mistimed, uncalibrated }
                .Select(changed =>
                    run.Model.Align(new PeakList("other", changed)) is { Group: >= 0 } found
                        ? found.Apply(changed)[middle].MzOrNs
                        : double.NaN)
                .Select(place => Math.Abs(place - run.Peaks[s][middle].MzOrNs) / peaks[middle].Fwhm));
        }

        // Refusing is allowed, now and then; a wrong answer is not.
        Assert.DoesNotContain(errors, error => error > 0.1);
        Assert.InRange(errors.Count(double.IsNaN), 0, errors.Count / 20);

        static Peak InTime(Peak peak, double nsPerDa) =>
            peak with
            {
                Mz = double.NaN,
                TimeNs = double.IsNaN(peak.TimeNs) ? 2 * nsPerDa * peak.Mz : peak.TimeNs,
                Fwhm = (float)(nsPerDa * peak.Fwhm),
                Sigma = (float)(nsPerDa * peak.Sigma),
            };
    }

    [RealDataTheory]
    [InlineData("serum")]
    [InlineData("bacteria/species1")]
    [InlineData("klebsiella")]
    [InlineData("seldi-qc")]
    public void Two_sigmas_cover_real_replicates(string set)
    {
        var run = new AlignedDataset(Load(set));

        double covered = run.Peaks.Where((_, s) => run.Alignments[s].Group == 0)
            .SelectMany(peaks => peaks.Zip(run.Features.Assign(peaks)))
            .GroupBy(pair => pair.Second, pair => pair.First)
            .Where(feature => feature.Key >= 0 && feature.Count() >= 8)
            .SelectMany(
                feature => feature.Select(peak => Math.Abs(peak.MzOrNs - run.Features.MzOrNs[feature.Key]) < 2 * peak.Sigma ? 1.0 : 0))
            .Average();
        output.WriteLine($"{set}: two sigmas cover {covered:P1}");

        Assert.InRange(covered, 0.9, 0.99);
    }

    private IonScatter Measure(string set)
    {
        string ions = set.Replace('/', '-');
        var scatter = IonScatter.Of(new AlignedDataset(Load(set)), ions);
        var published = IonScatter.Of(new AlignedDataset(Load(set), new AlignmentSettings { Method = AlignmentMethod.Tracy2008 }), ions);
        var plain = IonScatter.Of(new AlignedDataset(Load(set), new AlignmentSettings { StackRefits = false }), ions);
        output.WriteLine($"{set}: {scatter.Ppm:F1} ppm, {scatter.HeldOutPpm:F1} held out, {scatter.Found:P1} found");
        output.WriteLine($"without stacking {plain.Ppm:F1} ppm; method of 2008 {published.Ppm:F1} ppm, {published.Found:P1}");
        Assert.InRange(scatter.Ppm, 0, published.Ppm);
        return scatter;
    }

    private static List<PeakList> Load(string set) => Processed.GetOrAdd(set, _ =>
    {
        string root = RealData.PathOf(set).Replace('\\', '/');
        return
        [
            .. FileGroup.Of(Directory.EnumerateFiles(root, "*", SearchOption.AllDirectories).Select(path => path.Replace('\\', '/')))
                .SelectMany(group => SpectrumReader.Read(group, File.OpenRead, new ReadSettings()))
                .OfType<ReadSpectrum>()
                .Select(item =>
                    (
                        Lab: item.Path[(root.Length + 1)..].Split('/') is [string folder, _, ..] ? folder : set,
                        Result: SpectrumProcessor.Process(item.Spectrum, new SignalSettings())))
                .Select(entry => new PeakList(entry.Lab, entry.Result.Peaks)),
        ];
    });
}
