using System.Text.Json;
using TofCloud.Core.Calibration;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;
using TofCloud.Pipeline.Summarising;

namespace TofCloud.Pipeline.Steps;

/// <summary>What ionization states and calibration add to run.json.</summary>
internal static class IonRecord
{
    public static async Task WriteAsync(RunContext context, Utf8JsonWriter json, CancellationToken cancellation)
    {
        RunModel model = await RunModel.CompleteAsync(context, cancellation);
        (long peaks, long assigned, double chance) =
            (await context.Scratch.LoadArrayAsync<IonTotals>(ScratchNames.IonTotals, cancellation))[0];
        json.WriteStartObject("ionization");
        json.WriteNumber("ion_share", Math.Round(assigned / Math.Max(peaks, 1.0), 4));
        json.WriteNumber("ion_chance", Math.Round(chance / Math.Max(peaks, 1.0), 4));
        json.WriteNumber("features", model.FeatureNames.Length);
        json.WriteNumber("molecules", model.Ions!.Features.Count(ion => ion is null));
        json.WriteEndObject();
        if (model.Calibration is { } calibration)
        {
            WriteCalibration(calibration, json);
        }
    }

    private static void WriteCalibration(DatasetCalibration calibration, Utf8JsonWriter json)
    {
        json.WriteStartObject("calibration");
        json.WriteBoolean("matched", calibration.Fits.Length > 0);
        WriteMissing(calibration.Missing, json);
        json.WriteStartArray("fits");
        foreach (StandardFit fit in calibration.Fits)
        {
            json.WriteStartObject();
            json.WriteString("path", fit.Path);
            json.WriteNumber("spectra", fit.Spectra);
            json.WriteString("law", CalibrationWarnings.NameOf(fit.Law));
            json.WriteNumber("landmarks", fit.Landmarks.Length);
            WriteMeanSize("stored_ppm", fit.Landmarks.Select(landmark => landmark.StoredPpm), json);
            WriteMeanSize("residual_ppm", fit.Landmarks.Select(landmark => (double?)landmark.ResidualPpm), json);
            WriteMeanSize("leave_one_out_ppm", fit.Landmarks.Select(landmark => landmark.LeaveOneOutPpm), json);
            WriteMissing(fit.Missing, json);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteMissing(string[] names, Utf8JsonWriter json)
    {
        json.WriteStartArray("missing");
        Array.ForEach(names, json.WriteStringValue);
        json.WriteEndArray();
    }

    private static void WriteMeanSize(string name, IEnumerable<double?> errors, Utf8JsonWriter json)
    {
        if (errors.Average(error => error is { } ppm ? Math.Abs(ppm) : (double?)null) is { } mean)
        {
            json.WriteNumber(name, Math.Round(mean, 2));
        }
        else
        {
            json.WriteNull(name);
        }
    }
}
