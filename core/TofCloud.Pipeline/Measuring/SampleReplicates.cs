using TofCloud.Core.Averaging;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Measuring;

/// <summary>The spectra of each sample, and which of them are failed acquisitions that a mean must leave out.</summary>
internal sealed class SampleReplicates
{
    private readonly Dictionary<(string Lab, string Sample), (int Spectra, int MostPeaks, bool HasAligned)> samples = [];

    public static async Task<SampleReplicates> CountAsync(RunContext context, CancellationToken cancellation)
    {
        var replicates = new SampleReplicates();
        await foreach (MatrixRow row in MatrixRow.LabelsAsync(context, cancellation))
        {
            (int spectra, int most, bool hasAligned) = replicates.samples.GetValueOrDefault(KeyOf(row));
            replicates.samples[KeyOf(row)] = (spectra + 1, Math.Max(most, row.DetectedCount), hasAligned || IsGood(row));
        }

        return replicates;
    }

    public static (string Lab, string Sample) KeyOf(MatrixRow row) => (row.Lab, row.AveragedAs);

    public int CountOf(MatrixRow row) => samples[KeyOf(row)].Spectra;

    /// <summary>Whether it is empty, or unaligned or nearly blank beside a good replicate.</summary>
    public bool HasFailed(MatrixRow row)
    {
        (_, int most, bool hasAligned) = samples[KeyOf(row)];

        // A file that is cut off has few peaks, but those that it has are sound.
        bool isNearlyBlank = !row.Faults.HasFlag(SpectrumFaults.Truncated) && FailedAcquisition.Is(row.DetectedCount, most);
        return row.Faults.HasFlag(SpectrumFaults.Empty) || isNearlyBlank || (hasAligned && !row.IsAligned);
    }

    private static bool IsGood(MatrixRow row) => row.IsAligned && row.DetectedCount > 0;
}
