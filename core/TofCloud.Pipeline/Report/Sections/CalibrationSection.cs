using TofCloud.Core.Calibration;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;
using static TofCloud.Pipeline.Report.Page.Words;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>How far the calibrants lie from their true masses.</summary>
internal static class CalibrationSection
{
    public static Section? Of(RunDigest run) => run.Model.Calibration is not { } calibration ? null : new(
        "calibration",
        "Calibration",
        run.Context.Reference is null ? "Calibrants" : "Calibrants of the reference run",
        $"{Calibrants(run, calibration)}\n{(calibration.Fits.Length > 0 ? Residuals(run, calibration) : null)}");

    private static Html Calibrants(RunDigest run, DatasetCalibration calibration)
    {
        ILookup<string, LandmarkError> ionsOf = calibration.Fits.SelectMany(fit => fit.Landmarks).ToLookup(ion => ion.Calibrant);
        string[] RowOf(Calibrant calibrant)
        {
            LandmarkError[] ions = [.. ionsOf[calibrant.Name]];
            bool isDoubtful = calibration.Fits.Length == 0 && !calibration.Missing.Contains(calibrant.Name);
            return
            [
                Clip(calibrant.Name),
                Number(calibrant.Mz, 2),
                ions.Length > 0 ? $"in {Spectra(ions.GroupBy(ion => (ion.Charge, ion.Multimer)).Max(same => same.Sum(ion => ion.Spectra)))}"
                    : isDoubtful ? "perhaps by chance" : "not found",
                Ppm(ions.Average(ion => ion.StoredPpm)),
                Ppm(ions.Average(ion => (double?)ion.ResidualPpm)),
                Ppm(ions.Average(ion => ion.LeaveOneOutPpm)),
            ];
        }

        Calibrant[] listed = [.. calibration.Calibrants.Take(run.Limits.TableRows)];
        return Html.FoldedTable(
            $"Show {Share(listed.Length, calibration.Calibrants.Length, "calibrant", "calibrants")}",
            "numbers",
            ["Calibrant", "m/z", "Found", "As stored (ppm)", "Calibrated (ppm)", "Left out (ppm)"],
            [.. listed.Select(RowOf)]);
    }

    private static Html Residuals(RunDigest run, DatasetCalibration calibration)
    {
        StandardFit[] fits = [.. calibration.Fits.Take(run.Limits.TableRows)];
        (StandardFit Fit, LandmarkError Error)[] points =
            [.. fits.SelectMany(fit => fit.Landmarks, (fit, error) => (fit, error)).Take(run.Limits.Features)];
        Html figure = ChartData.Figure(
            "calibration",
            $"Each point is the mass error of one calibrant ion "
                + $"({Share(fits.Length, calibration.Fits.Length, "fitted law", "fitted laws")}); "
                + "its error when it is left out of the fit is the fair guide to the error of an unknown peak nearby.",
            json =>
            {
                json.WriteDoubles("mz", points.Select(point => point.Error.Mz));
                json.WriteNames("names", points.Select(point => NameOf(point.Error)));
                json.WriteNames("paths", points.Select(point => point.Fit.Path));
                json.WriteSingles("storedPpm", points.Select(point => point.Error.StoredPpm ?? double.NaN));
                json.WriteSingles("residualPpm", points.Select(point => point.Error.ResidualPpm));
                json.WriteSingles("leaveOneOutPpm", points.Select(point => point.Error.LeaveOneOutPpm ?? double.NaN));
            });
        Html table = Html.FoldedTable(
            $"Show {Count(fits.Length)} laws",
            "numbers",
            ["Standard", "Spectra", "Law", "Ions", "As stored (ppm)", "Calibrated (ppm)", "Left out (ppm)"],
            [
                .. fits.Select(fit => new[]
                {
                    Clip(fit.Path),
                    Count(fit.Spectra),
                    fit.Law.ToString().ToLowerInvariant(),
                    Count(fit.Landmarks.Length),
                    Ppm(MeanSize(fit, error => error.StoredPpm)),
                    Ppm(MeanSize(fit, error => error.ResidualPpm)),
                    Ppm(MeanSize(fit, error => error.LeaveOneOutPpm)),
                }),
            ]);
        Html note = Html.Aside("Errors in this table are means, without their sign.");
        return $"<h3>Residuals</h3>\n{figure}\n{table}{note}";
    }

    private static string NameOf(LandmarkError error) =>
        error.Calibrant + (error.Charge > 1 ? $", charge {Count(error.Charge)}" : "")
            + (error.Multimer > 1 ? $", {Count(error.Multimer)}M" : "");

    private static double? MeanSize(StandardFit fit, Func<LandmarkError, double?> ppmOf) =>
        fit.Landmarks.Average(error => ppmOf(error) is { } ppm ? Math.Abs(ppm) : (double?)null);
}
