using TofCloud.Core.Alignment;
using TofCloud.Core.Spectra;
using static System.FormattableString;

namespace TofCloud.Core.Studies.Scorecards;

/// <param name="Reason">A word or two, such as "weak".</param>
/// <param name="Advice">The evidence, and what to do at the instrument.</param>
internal sealed record SpotFinding(string Reason, string Advice);

/// <summary>
/// Says whether one spot should be measured again. Single spots scatter more than laboratories do, so the limits are wider than
/// those of <see cref="LabJudge"/>.
/// </summary>
internal static class SpotJudge
{
    // The usual limit of quantification, reached by as many peaks as the simplest calibration needs.
    private const double ClearSnr = 10;
    private const int LeastClearPeaks = 3;

    private const double WorseSnr = 5, WorseResolution = 1.6;
    private const double LimitInWidths = 0.8, HighestLimitPpm = 1000;

    /// <param name="aligned">The same peaks on the published run's mass axis; empty when they could not be put on it.</param>
    /// <param name="usual">What the laboratory reached in that run. Without it, only what a spectrum shows alone is judged.</param>
    public static List<SpotFinding> Judge(Peak[] peaks, AlignedPeak[] aligned, SpectrumFaults faults, Scorecard? usual)
    {
        SpectrumFigures figures = SpectrumFigures.Of(peaks, aligned, faults);
        List<SpotFinding> findings = [];
        if (faults.HasFlag(SpectrumFaults.Truncated))
        {
            findings.Add(new("cut off", "Its file is shorter than it should be. Send it again once the instrument has finished."));
        }

        if (faults.HasFlag(SpectrumFaults.Empty) || peaks.Length == 0)
        {
            return [.. findings, new("empty", "It has no peaks. Check that the spot has sample and matrix, and that the laser hits it.")];
        }

        if (figures.IsOverloaded)
        {
            findings.Add(new("saturated", "The detector was overloaded. Lower the laser power or the detector gain."));
        }

        if (faults.HasFlag(SpectrumFaults.Split))
        {
            findings.Add(new("split peaks", "Every peak is doubled. If it happens again, have the trigger checked."));
        }

        // The widths and masses of a few faint peaks say little.
        return [.. findings, .. Weakness(peaks, figures, usual) is { } weak ? [weak] : AgainstUsual(figures, usual)];
    }

    private static SpotFinding? Weakness(Peak[] peaks, SpectrumFigures figures, Scorecard? usual)
    {
        const string Remedy = "Sum more shots on another part of the spot, or spot it again.";

        // A list of peaks may come without their noise.
        int clear = peaks.Count(peak => peak.Snr is not (> 0 and < (float)ClearSnr));
        return clear < LeastClearPeaks ? new("weak", Invariant($"Fewer than {LeastClearPeaks} peaks stand clear of the noise. {Remedy}"))
            : figures.Snr > 0 && WorseSnr * figures.Snr < usual?.Snr
                ? new("weak", Invariant($"Its signal-to-noise ratio is {figures.Snr:0}, against the usual {usual.Snr:0}. {Remedy}"))
            : null;
    }

    private static IEnumerable<SpotFinding> AgainstUsual(SpectrumFigures figures, Scorecard? usual)
    {
        if (WorseResolution * figures.ResolvingPower < usual?.ResolvingPower)
        {
            yield return new(
                "poor resolution",
                Invariant($"Its resolving power is {figures.ResolvingPower:0}, against the usual {usual.ResolvingPower:0}. ")
                    + "Lower the laser power to just above threshold.");
        }

        double errorPpm = figures.ErrorPpm(usual?.RightShiftPpm ?? 0);
        if (errorPpm > double.MinNumber(1e6 * LimitInWidths / (usual?.ResolvingPower ?? double.NaN), HighestLimitPpm))
        {
            yield return new("off calibration", Invariant($"Its masses are {errorPpm:0} ppm off. Calibrate on a standard near the spot."));
        }
    }
}
