using TofCloud.Core.Numerics;
using static System.FormattableString;

namespace TofCloud.Core.Studies.Scorecards;

/// <summary>A laboratory's spectra, as the scorecard needs them.</summary>
/// <param name="Spectra">All its survey spectra, or an even sample of them.</param>
internal sealed record LabEvidence(IReadOnlyList<SpectrumFigures> Spectra, double FailedShare = 0);

/// <summary>Judges each laboratory against the others, by the size of a fault and not by its significance alone.</summary>
internal static class LabJudge
{
    // A mass error matters once it is a good part of a peak's width, or exceeds the usual tolerance of a library search.
    private const double LimitInWidths = 0.4, HighestLimitPpm = 500;
    private const double MiscalibratedShare = 1.0 / 3, SaturatedShare = 0.25, FailedShare = 0.25;

    // How many times worse than its peers a laboratory must be.
    private const double WorseResolution = 1.4, WorseSnr = 3, WorseCv = 2;
    private const double LeastCv = 0.15;

    /// <param name="referenceLabs">Those of the reference run, which count as peers.</param>
    /// <param name="isAxisTrusted">Whether calibrants or a reference run set the mass axis, and not these laboratories.</param>
    public static Scorecard[] Judge(IReadOnlyList<LabEvidence> labs, IReadOnlyList<Scorecard> referenceLabs, bool isAxisTrusted)
    {
        Scorecard[] cards = [.. labs.Select(lab => FiguresOf(lab.Spectra))];
        double[] centres = [.. labs.Select(lab => CentreOf(lab.Spectra))];
        double power = MedianOf([.. cards, .. referenceLabs], card => card.ResolvingPower);
        double limitPpm = double.MinNumber(1e6 * LimitInWidths / power, HighestLimitPpm);

        // The dataset's axis is pulled by a laboratory that is off. Their median is not; of two, each has only the other.
        bool isPair = !isAxisTrusted && centres.Count(double.IsFinite) == 2;
        double RightShiftOf(int lab) => isAxisTrusted ? 0 : Robust.MedianOfFinite(centres.Where((_, other) => !isPair || other != lab));

        Scorecard Complete(Scorecard card, int lab)
        {
            double right = Known(RightShiftOf(lab)) ?? 0;
            double[] errors = [.. labs[lab].Spectra.Select(spectrum => spectrum.ErrorPpm(right)).Where(double.IsFinite)];
            double[] off = Array.FindAll(errors, error => error > limitPpm);
            LabFinding?[] findings =
            [
                Failures(labs[lab].FailedShare),
                Calibration(off, errors.Length, limitPpm, isPair),
                .. AgainstPeers(card, [.. cards.Where((_, other) => other != lab), .. referenceLabs]),
                .. DriftAndPlate.Find(labs[lab].Spectra, limitPpm),
            ];
            return card with
            {
                RightShiftPpm = right,
                MassErrorPpm = Known(Robust.MedianOfFinite(errors)),
                MiscalibratedShare = Known((double)off.Length / errors.Length),
                Findings = [.. findings.OfType<LabFinding>().OrderByDescending(finding => finding.Severity)],
            };
        }

        return [.. cards.Select(Complete)];
    }

    private static Scorecard FiguresOf(IReadOnlyList<SpectrumFigures> spectra) => new()
    {
        ResolvingPower = Known(Robust.MedianOfFinite(spectra.Select(spectrum => spectrum.ResolvingPower))),
        Snr = Known(Robust.MedianOfFinite(spectra.Select(spectrum => spectrum.Snr))),
        ReplicateCv = Known(Robust.MedianOfFinite(spectra.Select(spectrum => spectrum.ReplicateCv))),
        SaturatedShare = Known((double)spectra.Count(spectrum => spectrum.IsOverloaded) / spectra.Count),
    };

    private static double CentreOf(IReadOnlyList<SpectrumFigures> spectra) =>
        spectra.Select(spectrum => spectrum.ShiftPpm).Where(double.IsFinite).ToArray() is [_, ..] shifts
            ? Robust.Midmean(shifts)
            : double.NaN;

    private static LabFinding? Failures(double share) => share < FailedShare ? null : new(
        [],
        share / FailedShare,
        Invariant($"{share:0 %} of its spectra could not be used."),
        "Export them again as their messages in the spectra table say.");

    private static LabFinding? Calibration(double[] off, int spectra, double limitPpm, bool isPair)
    {
        double typicalPpm = Robust.MedianOfFinite(off);
        return off.Length <= MiscalibratedShare * spectra ? null : new(
            ["calibration"],
            typicalPpm / limitPpm,
            Invariant($"{off.Length} of {spectra} spectra are more than {limitPpm:0} ppm off, typically by {typicalPpm:0} ppm."),
            "Calibrate on a fresh standard next to the samples, once for every plate."
                + (isPair ? " With two laboratories, it takes calibrants to tell which one is right." : ""));
    }

    private static IEnumerable<LabFinding> AgainstPeers(Scorecard lab, Scorecard[] peers)
    {
        double power = MedianOf(peers, peer => peer.ResolvingPower);
        if (power / lab.ResolvingPower is >= WorseResolution and double broader)
        {
            yield return new(
                ["resolution"],
                Math.Log(broader, WorseResolution),
                Invariant($"Its resolving power is {lab.ResolvingPower:0}, against {power:0} elsewhere."),
                "Lower the laser power to just above threshold, and retune the extraction delay on a standard.");
        }

        double snr = MedianOf(peers, peer => peer.Snr);
        if (snr / Math.Max(lab.Snr ?? double.NaN, 1) is >= WorseSnr and double weaker)
        {
            yield return new(
                ["sensitivity"],
                weaker / WorseSnr,
                Invariant($"Its strongest peaks have a signal-to-noise ratio of {lab.Snr:0}, against {snr:0} elsewhere."),
                "Prepare fresh matrix and check the number of shots. If a standard is weak too, clean the source and test the detector.");
        }

        double saturated = Known(MedianOf(peers, peer => peer.SaturatedShare)) ?? 0;
        if (lab.SaturatedShare - saturated is >= SaturatedShare and double excess)
        {
            yield return new(
                ["saturation"],
                1 + excess,
                Invariant($"The detector was overloaded in {lab.SaturatedShare:0 %} of its spectra."),
                "Lower the laser power or the detector gain, or deflect more of the matrix ions.");
        }

        double cv = MedianOf(peers, peer => peer.ReplicateCv);
        if (lab.ReplicateCv >= LeastCv && lab.ReplicateCv / Math.Max(cv, LeastCv / WorseCv) is >= WorseCv and double looser)
        {
            yield return new(
                ["repeatability"],
                looser / WorseCv,
                Invariant($"Its replicates differ by {lab.ReplicateCv:0 %}, against {cv:0 %} elsewhere."),
                "Check pipetting and drying, and sum more shots over the whole of each spot.");
        }
    }

    private static double MedianOf(Scorecard[] cards, Func<Scorecard, double?> figure) =>
        Robust.MedianOfFinite(cards.Select(card => figure(card) ?? double.NaN));

    private static double? Known(double value) => double.IsFinite(value) ? value : null;
}
