using TofCloud.Core.Calibration;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Summarising;
using TofCloud.Pipeline.Tables.Writing;

namespace TofCloud.Pipeline.Tables;

/// <summary>One row per landmark of each fitted law.</summary>
internal static class CalibrationTable
{
    public static async Task WriteAsync(RunContext context, CancellationToken cancellation)
    {
        if ((await RunModel.CompleteAsync(context, cancellation)).Calibration is not { } calibration)
        {
            return;
        }

        (StandardFit Fit, LandmarkError Landmark)[] rows =
            [.. calibration.Fits.SelectMany(fit => fit.Landmarks, (fit, landmark) => (fit, landmark))];
        Column[] columns =
        [
            Column.Of("path", rows, row => row.Fit.Path),
            Column.Of("law", rows, row => CalibrationWarnings.NameOf(row.Fit.Law)),
            Column.Of("calibrant", rows, row => row.Landmark.Calibrant),
            Column.Of("charge", rows, row => row.Landmark.Charge),
            Column.Of("multimer", rows, row => row.Landmark.Multimer),
            Column.Of("mz", rows, row => row.Landmark.Mz),
            Column.Of("spectra", rows, row => row.Landmark.Spectra),
            Column.Of("stored_ppm", rows, row => row.Landmark.StoredPpm),
            Column.Of("residual_ppm", rows, row => row.Landmark.ResidualPpm),
            Column.Of("leave_one_out_ppm", rows, row => row.Landmark.LeaveOneOutPpm),
        ];
        await ResultTable.WriteAsync(context, "calibration", columns, cancellation);
    }
}
