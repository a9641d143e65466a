using TofCloud.Core.Numerics;

namespace TofCloud.Core.Studies.Replicates;

/// <summary>A spectrum's intensities in some prominent features, by which it is compared with others.</summary>
internal sealed class IonPattern
{
    private const int FewestFeatures = 5;

    // Below the weakest of its peaks, a spectrum's cells are noise.
    private const float FloorRank = 0.1f;

    private readonly float[] logs;
    private readonly float floor;

    public IonPattern(float[] values, bool[] isDetected)
    {
        logs = Array.ConvertAll(values, MathF.Log);
        float[] detected = [.. logs.Where((log, feature) => isDetected[feature] && float.IsFinite(log))];
        floor = detected.Length < FewestFeatures ? float.NaN : Robust.Quantile<float>(detected, FloorRank);
    }

    public bool IsUsable => !float.IsNaN(floor);

    /// <summary>
    /// The mean size of the log ratios, once their common factor is gone. Both spectra are cut off at the floor of the
    /// weaker, so that a faint replicate does not look like another sample.
    /// </summary>
    public float DistanceTo(IonPattern other)
    {
        (float sum, int count) = (0, 0);
        for (int i = 0; i < logs.Length; i++)
        {
            (sum, count) = logs[i] >= floor && other.logs[i] >= other.floor ? (sum + logs[i] - other.logs[i], count + 1) : (sum, count);
        }

        float factor = count > 0 ? sum / count : 0, least = Math.Max(floor, other.floor + factor);
        (sum, count) = (0, 0);
        for (int i = 0; i < logs.Length; i++)
        {
            float ours = logs[i], theirs = other.logs[i] + factor;
            if (Math.Max(ours, theirs) > least)
            {
                (sum, count) = (sum + Math.Abs(Math.Max(ours, least) - Math.Max(theirs, least)), count + 1);
            }
        }

        return count < FewestFeatures ? float.NaN : sum / count;
    }
}
