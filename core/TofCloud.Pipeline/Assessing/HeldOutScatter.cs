using TofCloud.Core.Alignment;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;
using TofCloud.Core.Studies;
using TofCloud.Pipeline.Aligning;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Assessing;

/// <summary>
/// A fit flatters its own landmarks. This aligns some spectra again without a fifth of their key features at a time, and
/// measures how much more those then scatter, so that the figure can stand beside the run's own.
/// </summary>
internal static class HeldOutScatter
{
    private const int MostSpectra = 32, Folds = 5;

    public static async Task RunAsync(RunContext context, CancellationToken cancellation)
    {
        RunModel model = await RunModel.CompleteAsync(context, cancellation);
        FeatureQuality[] qualities = (await context.SharedAsync<FeatureStatistics>(ScratchNames.Statistics, cancellation)).Qualities();
        HashSet<object> key = new(FeatureStatistics.KeyFeatures(qualities), ReferenceEqualityComparer.Instance);
        CatalogEntry[] sample = await context.Scratch.LoadListAsync<CatalogEntry>(ScratchNames.FitSample, cancellation);
        sample = key.Count == 0 ? [] : FitSample.Draw(sample, MostSpectra);
        SpectrumResult?[] results = await StoredSpectra.ResultsAsync(context, sample, withTraces: false, cancellation);

        IEnumerable<double> ratios = sample.Zip(results)
            .SelectMany(one => ResidualsOf(model, one.First, one.Second!, feature => key.Contains(qualities[feature])))
            .GroupBy(peak => peak.Feature)
            .Select(peaks => Math.Sqrt(peaks.Sum(peak => peak.HeldOut * peak.HeldOut) / peaks.Sum(peak => peak.Fitted * peak.Fitted)));
        await context.Scratch.SaveArrayAsync(AssessmentNames.HeldOut, [Robust.MedianOfFinite(ratios)], cancellation);
    }

    /// <summary>The held-out scatter over the fitted one; NaN when nothing was aligned.</summary>
    public static async Task<double> RatioAsync(RunContext context, CancellationToken cancellation) =>
        (await context.Scratch.LoadArrayAsync<double>(AssessmentNames.HeldOut, cancellation))[0];

    private static IEnumerable<(int Feature, double Fitted, double HeldOut)> ResidualsOf(
        RunModel model, CatalogEntry entry, SpectrumResult result, Func<int, bool> isKey)
    {
        Peak[] peaks = result.Peaks;
        if (peaks.Length == 0 || model.Align(entry, peaks) is not { Degree: > 0 } whole)
        {
            yield break;
        }

        AlignedPeak[] aligned = SpectrumAxis.Of(model, entry, result, whole).Apply(peaks);
        int[] features = model.Assign(entry, aligned);
        IEnumerable<int> keyPeaks = Enumerable.Range(0, peaks.Length).Where(peak => features[peak] >= 0 && isKey(features[peak]));
        foreach (IGrouping<int, int> fold in keyPeaks.Index().GroupBy(peak => peak.Index % Folds, peak => peak.Item))
        {
            SpectrumAlignment without = model.Align(entry, [.. peaks.Where((_, peak) => !fold.Contains(peak))]);
            foreach (int peak in fold.Where(_ => without.Degree > 0))
            {
                double moved = without.ToAligned(peaks[peak].MzOrNs) / whole.ToAligned(peaks[peak].MzOrNs);
                double centre = model.Features.MzOrNs[features[peak]];
                yield return (features[peak], aligned[peak].MzOrNs - centre, (aligned[peak].MzOrNs * moved) - centre);
            }
        }
    }
}
