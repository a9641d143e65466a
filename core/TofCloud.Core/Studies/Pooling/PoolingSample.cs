using TofCloud.Core.Studies.Replicates;

namespace TofCloud.Core.Studies.Pooling;

/// <summary>The spectra that pooling is judged on: an equal number of each laboratory, with replicates kept together.</summary>
internal static class PoolingSample
{
    private const int MostSpectra = 480, MostLabs = 30, UsualReplicates = 4;
    private const double GoldenSection = 0.6180339887498949;

    /// <returns>In rising order.</returns>
    public static int[] Draw(SampleLayout layout)
    {
        IGrouping<int, int>[] labs =
        [
            .. Enumerable.Range(0, layout.SetOfSpectrum.Length).GroupBy(layout.LabOf)
                .OrderByDescending(lab => lab.Count()).Take(MostLabs),
        ];
        int quota = MostSpectra / Math.Max(labs.Length, 1);

        // Every laboratory takes the samples in one order, so that a shared sample is drawn everywhere.
        IEnumerable<int> DrawFrom(IEnumerable<int> lab)
        {
            IGrouping<int, int>[] sets = [.. lab.GroupBy(layout.SampleOf).OrderBy(set => set.Key * GoldenSection % 1)];
            int each = Math.Max(UsualReplicates, quota / sets.Length);
            return sets.SelectMany(set => set.OrderBy(spectrum => spectrum * GoldenSection % 1).Take(each)).Take(quota);
        }

        return [.. labs.SelectMany(DrawFrom).Order()];
    }
}
