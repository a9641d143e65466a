using TofCloud.Core.Spectra;

namespace TofCloud.Core.Calibration;

/// <summary>One spectrum, as calibration sees it.</summary>
/// <param name="Group">The set of spectra that alignment put on one scale with it, or -1 when it is unaligned.</param>
/// <param name="ToAligned">From the file's own axis to the dataset's.</param>
internal sealed record CalibrationInput(
    string Path, string Lab, string? Plate, Peak[] Peaks, CalibrantMatch Match, int Group, Func<double, double> ToAligned)
{
    // For centroided lists, which give no widths.
    private const double AssumedRelativeFwhm = 1e-3;

    // Charge states and multimers lose small neutrals more readily, so they count as peaks of twice their width.
    private const double StateDoubt = 2;

    public bool HasMz => Peaks is [{ Mz: > 0 }, ..];

    public bool HasTime => Peaks is [{ TimeNs: > 0 }, ..];

    /// <summary>A matched ion, at a place on the axis that is being calibrated.</summary>
    public CalibrationPoint PointOf(CalibrantIon ion, Func<Peak, double> placeOf)
    {
        Peak peak = Peaks[ion.Peak];
        double perUnit = (HasMz ? 1 : 2) / peak.MzOrNs;
        double relativeFwhm = peak.Fwhm > 0 ? peak.Fwhm * perUnit : AssumedRelativeFwhm;
        double doubt = ion is { Charge: 1, Multimer: 1 } ? 1 : StateDoubt;
        return new CalibrationPoint(placeOf(peak), ion.Mz, peak.Sigma > 0 ? peak.Sigma * perUnit : 0, relativeFwhm * doubt);
    }

    /// <summary>The law of this spectrum's own calibrants, from flight time or from the file's m/z.</summary>
    public LawFit? OwnLaw(bool isFromTime, CalibrationSettings settings) => Match.IsCertain && (isFromTime ? HasTime : HasMz)
        ? LawFit.Of([.. Match.Ions.Select(ion => PointOf(ion, peak => isFromTime ? peak.TimeNs : peak.Mz))], isFromTime, settings)
        : null;
}
