using System.Text.Json;
using TofCloud.Core.Calibration;

namespace TofCloud.Pipeline.Summarising;

/// <summary>What the user must be told of the calibration, such as calibrants that were not found.</summary>
internal static class CalibrationWarnings
{
    private const int MostWarnings = 3;

    public static IEnumerable<string> Of(DatasetCalibration? calibration) => calibration switch
    {
        null => [],
        { Fits: [] } => [NoMatch(calibration)],
        _ =>
        [
            .. Incomplete(calibration).Take(MostWarnings),
            .. Simplified(calibration).Take(1),
            .. Monoisotopic(calibration).Take(1),
            .. Unreached(calibration),
        ],
    };

    /// <summary>What calibrants that were found achieved; null when there were none.</summary>
    public static string? SuccessOf(DatasetCalibration? calibration)
    {
        if (calibration is not { Fits: [_, ..] })
        {
            return null;
        }

        LandmarkError[] ions = [.. calibration.Fits.SelectMany(fit => fit.Landmarks)];
        string Mean(Func<LandmarkError, double?> ppmOf, string when) =>
            ions.Select(ppmOf).OfType<double>().Select(Math.Abs).ToArray() is [_, ..] sizes
                ? FormattableString.Invariant($"; {sizes.Average():0} ppm off {when}")
                : "";
        return $"{ions.DistinctBy(ion => ion.Calibrant).Count()} of {calibration.Calibrants.Length} calibrants found"
            + Mean(ion => ion.StoredPpm, "as stored")
            + Mean(ion => ion.LeaveOneOutPpm, "after calibration, each left out of its fit");
    }

    /// <summary>As settings and tables spell it.</summary>
    public static string NameOf(CalibrationLaw law) => JsonNamingPolicy.SnakeCaseLower.ConvertName(law.ToString());

    private static string NoMatch(DatasetCalibration calibration)
    {
        IEnumerable<string> names = calibration.Calibrants.Select(calibrant => calibrant.Name);
        string[] doubtful = [.. names.Except(calibration.Missing, StringComparer.Ordinal)];
        return "The calibrants were matched in no spectrum, so the files' calibration is kept."
            + (calibration.Missing.Length > 0 ? $" Missing: {string.Join("; ", calibration.Missing)}." : "")
            + (doubtful.Length > 0 ? $" Peaks that may be chance: {string.Join("; ", doubtful)}." : "")
            + " Check that the list gives average [M+H]+ masses, and that the standards are among the inputs.";
    }

    private static IEnumerable<string> Incomplete(DatasetCalibration calibration) => calibration.Fits
        .Where(fit => fit.Missing.Length > 0)
        .DistinctBy(fit => string.Join('\n', fit.Missing))
        .Select(fit => $"{fit.Path} was calibrated without these calibrants, which it does not show: {string.Join("; ", fit.Missing)}.");

    private static IEnumerable<string> Simplified(DatasetCalibration calibration) => calibration.Fits
        .Where(fit => calibration.Settings.Law != CalibrationLaw.Auto && fit.Law != calibration.Settings.Law)
        .Select(fit => $"The {fit.Landmarks.Length} landmarks of {fit.Path} do not support the {NameOf(calibration.Settings.Law)} law, "
            + $"so the {NameOf(fit.Law)} law was used.");

    private static IEnumerable<string> Monoisotopic(DatasetCalibration calibration) => calibration.Fits
        .Where(fit => fit.LooksMonoisotopic)
        .Select(fit => $"{fit.Path} resolves isotopes, and its calibrants lie about 640 ppm low, as monoisotopic peaks do against "
            + "average masses. If the list gives average masses, the calibration is wrong: give monoisotopic ones.");

    private static IEnumerable<string> Unreached(DatasetCalibration calibration)
    {
        if (calibration.UnreachedLabs.Length > 0)
        {
            yield return $"No standard reaches some spectra of {string.Join(", ", calibration.UnreachedLabs)}. "
                + "They keep the files' calibration, and their rows in the spectra table say so.";
        }
    }
}
