using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Measuring;

/// <summary>The spectra of each sample, and which of them are failed acquisitions that a mean must leave out.</summary>
internal sealed class SampleReplicates
{
    // Good replicates seldom differ by more than a half in their number of peaks.
    private const double FewestPeaksShare = 0.25;

    private readonly Dictionary<(string Lab, string Sample), (int Spectra, int MostAlignedPeaks)> samples = [];

    public static async Task<SampleReplicates> CountAsync(RunContext context, CancellationToken cancellation)
    {
        var replicates = new SampleReplicates();
        await foreach (MatrixRow row in MatrixRow.RawAsync(context, cancellation))
        {
            (int spectra, int most) = replicates.samples.GetValueOrDefault(KeyOf(row));
            replicates.samples[KeyOf(row)] = (spectra + 1, Math.Max(most, row.IsAligned ? row.DetectedCount : 0));
        }

        return replicates;
    }

    public static (string Lab, string Sample) KeyOf(MatrixRow row) => (row.Lab, row.Sample);

    public int CountOf(MatrixRow row) => samples[KeyOf(row)].Spectra;

    /// <summary>Whether it is empty, or unaligned or nearly blank beside a good replicate.</summary>
    public bool HasFailed(MatrixRow row)
    {
        int most = samples[KeyOf(row)].MostAlignedPeaks;
        return row.Faults.HasFlag(SpectrumFaults.Empty) || (most > 0 && (!row.IsAligned || row.DetectedCount < FewestPeaksShare * most));
    }
}
