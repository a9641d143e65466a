using TofCloud.Core.Features;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Lineage;

/// <summary>A peak that a run has put in a feature.</summary>
/// <param name="RawMzOrNs">Where its own file has it, which no alignment changes.</param>
/// <param name="MzOrNs">Where it lies on the run's axis.</param>
internal readonly record struct AssignedPeak(double RawMzOrNs, double MzOrNs, int Feature);

/// <summary>Peaks that one run put in the feature <paramref name="Old"/>, and the next run in <paramref name="New"/>.</summary>
/// <param name="OldMzOrNs">Their mean on the old run's axis.</param>
/// <param name="NewMzOrNs">Their mean on the new run's axis.</param>
internal sealed record SharedIon(int Old, int New, int Peaks, double OldMzOrNs, double NewMzOrNs);

/// <summary>
/// Follows the peaks of spectra that two runs both hold. Masses alone cannot say which feature became which, because
/// one new laboratory or calibrant can move the whole axis by more than the gap between neighbours.
/// </summary>
internal sealed class SharedPeaks(FeatureSet newFeatures)
{
    /// <summary>Two fits of one peak differ by far less than this many widths, even between releases.</summary>
    private const double SamePeakWidths = 0.25;

    private readonly SortedDictionary<(int Old, int New), (int Peaks, double OldSum, double NewSum)> sums = [];

    /// <summary>Adds one spectrum as each run saw it, with its peaks in rising order.</summary>
    public void Add(AssignedPeak[] before, AssignedPeak[] now)
    {
        double[] rawBefore = Array.ConvertAll(before, peak => peak.RawMzOrNs);
        List<(AssignedPeak Old, AssignedPeak New)> same = [];
        int nearest = 0;
        foreach (AssignedPeak peak in before.Length == 0 ? [] : now)
        {
            nearest = Rising.Nearest(rawBefore, peak.RawMzOrNs, nearest);
            double width = peak.RawMzOrNs * newFeatures.Fwhms[peak.Feature] / newFeatures.MzOrNs[peak.Feature];
            if (Math.Abs(rawBefore[nearest] - peak.RawMzOrNs) <= SamePeakWidths * width)
            {
                same.Add((before[nearest], peak));
            }
        }

        // Where most peaks have gone, another measurement has taken this path, and what coincides does so by chance.
        foreach ((AssignedPeak old, AssignedPeak peak) in 2 * same.Count >= Math.Min(before.Length, now.Length) ? same : [])
        {
            (int peaks, double oldSum, double newSum) = sums.GetValueOrDefault((old.Feature, peak.Feature));
            sums[(old.Feature, peak.Feature)] = (peaks + 1, oldSum + old.MzOrNs, newSum + peak.MzOrNs);
        }
    }

    /// <summary>Without the few peaks that stray from a feature to its neighbour in any run.</summary>
    public SharedIon[] Links()
    {
        SharedIon[] all =
        [
            .. from entry in sums
               let sum = entry.Value
               select new SharedIon(entry.Key.Old, entry.Key.New, sum.Peaks, sum.OldSum / sum.Peaks, sum.NewSum / sum.Peaks),
        ];
        Dictionary<int, int> ofOld = all.AggregateBy(link => link.Old, 0, (peaks, link) => peaks + link.Peaks).ToDictionary();
        Dictionary<int, int> ofNew = all.AggregateBy(link => link.New, 0, (peaks, link) => peaks + link.Peaks).ToDictionary();
        bool IsMostOf(SharedIon link, int peaks) => 2 * link.Peaks > peaks;
        return Array.FindAll(all, link => link.Peaks == 1
            ? IsMostOf(link, ofOld[link.Old])
            : IsMostOf(link, ofNew[link.New]) || 4 * link.Peaks >= ofOld[link.Old]);
    }
}
