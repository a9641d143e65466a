using TofCloud.Core.Spectra;

namespace TofCloud.Core.Alignment.Axes;

/// <summary>
/// Deals spectra into folds. Each is placed with weights that the other folds taught, so no weight can fit its own noise.
/// </summary>
internal static class Folds
{
    public const int Count = 8;

    /// <summary>Replicates differ by far more than a step, and two exports of one spectrum by far less.</summary>
    private const double StepsPerLogSnr = 200;

    /// <summary>By the best signal-to-noise ratio, which no name, order, calibration or unit of intensity changes.</summary>
    public static int Of(ReadOnlySpan<Peak> peaks)
    {
        float best = 1;
        foreach (ref readonly Peak peak in peaks)
        {
            best = peak.Snr > best && float.IsFinite(peak.Snr) ? peak.Snr : best;
        }

        return (int)(StepsPerLogSnr * Math.Log(best)) % Count;
    }
}
