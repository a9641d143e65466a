using TofCloud.Core.Ionization;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Calibration;

/// <summary>One landmark's errors, each as measured minus true. Null stands for unknown.</summary>
/// <param name="Spectra">How many of the standards show it.</param>
/// <param name="StoredPpm">The median error under the files' own calibrations.</param>
internal sealed record LandmarkError(
    string Calibrant, int Charge, int Multimer, double Mz, int Spectra, double? StoredPpm, double ResidualPpm, double? LeaveOneOutPpm);

/// <summary>The law of some spectra that hold the calibrants and share one axis, and how well it fits.</summary>
/// <param name="Path">The first of the spectra.</param>
/// <param name="Group">Their alignment group, or -1 for a lone spectrum on its own axis.</param>
internal sealed record StandardFit(
    string Path, int Group, int Spectra, CalibrationLaw Law, MassMap Map, LandmarkError[] Landmarks, string[] Missing)
{
    // An ion that fewer of the standards show is more likely a chance match than a landmark.
    private const double MinShareOfStandards = 1.0 / 3;

    // A peptide's monoisotopic mass against its average mass, by averagine: 111.0543 and 111.1254 Da.
    private const double MonoisotopicPpm = -640;

    /// <summary>Whether the spectra resolve isotopes and their peaks lie where monoisotopic ones would, below average masses.</summary>
    public bool LooksMonoisotopic { get; init; }

    /// <summary>Fits one law to the median place of each ion. Null when they give none.</summary>
    public static StandardFit? Of(
        IReadOnlyList<CalibrationInput> standards, bool isFromTime, IReadOnlyList<Calibrant> calibrants, CalibrationSettings settings)
    {
        List<IGrouping<(int Calibrant, int Charge, int Multimer), CalibrantSighting>> ions =
        [
            .. (from standard in standards
                from ion in standard.Match.Ions
                let point = standard.PointOf(ion, peak => standard.Group < 0 ? peak.MzOrNs : standard.ToAligned(peak.MzOrNs))
                let storedPpm = 1e6 * ((standard.Peaks[ion.Peak].Mz / ion.Mz) - 1)
                group new CalibrantSighting(point, storedPpm) by (ion.Calibrant, ion.Charge, ion.Multimer))
            .Where(ion => ion.Count() >= MinShareOfStandards * standards.Count)
            .OrderBy(ion => ion.First().Point.Mz),
        ];
        CalibrationPoint[] points =
        [
            .. ions.Select(ion => new CalibrationPoint(
                ion.Select(seen => seen.Point.MzOrNs).MedianOfFinite(),
                ion.First().Point.Mz,
                ion.Select(seen => seen.Point.RelativeSigma).MedianOfFinite() / Math.Sqrt(ion.Count()),
                ion.Select(seen => seen.Point.RelativeFwhm).MedianOfFinite())),
        ];
        if (LawFit.Of(points, isFromTime, settings) is not { } fit)
        {
            return null;
        }

        LandmarkError[] landmarks =
        [
            .. ions.Select((ion, i) => new LandmarkError(
                calibrants[ion.Key.Calibrant].Name, ion.Key.Charge, ion.Key.Multimer, points[i].Mz, ion.Count(),
                Known(ion.Select(seen => seen.StoredPpm).MedianOfFinite()),
                fit.ResidualPpm[i],
                Known(fit.LeaveOneOutPpm[i]))),
        ];
        IEnumerable<Calibrant> unseen = calibrants.Where((_, index) => !ions.Exists(ion => ion.Key == (index, 1, 1)));
        string[] missing = [.. unseen.Select(calibrant => calibrant.Name)];
        return new StandardFit(standards[0].Path, standards[0].Group, standards.Count, fit.Law, fit.Map, landmarks, missing)
        {
            LooksMonoisotopic = points.Select(point => point.RelativeFwhm * point.Mz).MedianOfFinite() < Adduct.IsotopesResolvedBelowDa
                && Math.Abs((landmarks.Select(it => it.StoredPpm ?? double.NaN).MedianOfFinite() / MonoisotopicPpm) - 1) < 0.5,
        };
    }

    private static double? Known(double value) => double.IsFinite(value) ? value : null;

    private readonly record struct CalibrantSighting(CalibrationPoint Point, double StoredPpm);
}
