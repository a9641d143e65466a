using TofCloud.Core.Numerics;
using TofCloud.Core.Studies;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>The scatter of each feature, beside what its peaks' error bars predict.</summary>
internal static class PrecisionSection
{
    private const int FewestSpectra = 3;
    private const int FewestFeaturesForTrend = 25;

    public static Section? Of(RunDigest run)
    {
        int[] features = run.CommonestFeatures(run.Limits.Features, FewestSpectra);
        FeatureQuality[] qualities = [.. features.Select(feature => run.Qualities[feature])];
        if (!qualities.Any(quality => quality.CvPpm > 0))
        {
            return null;
        }

        double ratio = Robust.MedianOfFinite(qualities.Select(quality => quality.CvPpm / quality.PredictedPpm));
        int measurable = run.Qualities.Count(quality => quality.Spectra >= FewestSpectra);
        string shown = Words.Share(features.Length, measurable, "feature", "features");
        bool hasTrend = features.Length >= FewestFeaturesForTrend;
        string reading = double.IsFinite(ratio)
            ? $"; where blue meets orange the error bars account for all the scatter, "
                + $"and here the scatter is typically {Words.Number(ratio, 1)} times the prediction"
            : "";
        return new Section("precision", "Precision", "Scatter and predicted uncertainty", ChartData.Figure(
            "scatter",
            $"Each point is a feature ({shown} found in at least three spectra, weak ones included)"
                + $"{(hasTrend ? " and each line a running median" : "")}{reading}.",
            json =>
            {
                json.WriteBoolean("isMass", run.Model.HasMasses);
                json.WriteBoolean("hasTrend", hasTrend);
                json.WriteString("afterName", run.AlignedCount > 0 ? "After alignment" : "Measured");
                json.WriteDoubles("places", features.Select(feature => run.Model.Features.MzOrNs[feature]));
                json.WriteIntegers("spectra", qualities.Select(quality => quality.Spectra));
                json.WriteSingles("snr", qualities.Select(quality => quality.MeanSnr));
                json.WriteSingles("beforePpm", run.AlignedCount > 0 ? qualities.Select(quality => quality.RawCvPpm) : []);
                json.WriteSingles("afterPpm", qualities.Select(quality => quality.CvPpm));
                json.WriteSingles("predictedPpm", qualities.Select(quality => quality.PredictedPpm));
            }));
    }
}
