using TofCloud.Core.Studies;
using TofCloud.Core.Studies.Replicates;
using TofCloud.Pipeline.Assessing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Tables.Writing;

namespace TofCloud.Pipeline.Tables;

/// <summary>One row per column of the matrix.</summary>
internal static class FeaturesTable
{
    public static async Task WriteAsync(RunContext context, CancellationToken cancellation)
    {
        RunModel model = await RunModel.CompleteAsync(context, cancellation);
        FeatureStatistics statistics = await context.SharedAsync<FeatureStatistics>(ScratchNames.Statistics, cancellation);
        FeatureQuality[] rows = statistics.Qualities();
        double[] unknown = [.. rows.Select(_ => double.NaN)];
        Column[] columns =
        [
            Column.Text("feature", model.FeatureNames),
            Column.Real("mz", model.HasMasses ? model.Features.MzOrNs : unknown),
            Column.Of("cv_ppm", rows, row => row.CvPpm),
            Column.Of("spectra", rows, row => row.Spectra),
            Column.Of("labs", rows, row => row.Labs),
            .. IonColumns(model.Ions!.Features, model.FeatureNames),
            Column.Of("raw_cv_ppm", rows, row => row.RawCvPpm),
            Column.Of("within_lab_ppm", rows, row => row.WithinLabPpm),
            Column.Of("between_lab_ppm", rows, row => row.BetweenLabPpm),
            Column.Of("predicted_ppm", rows, row => row.PredictedPpm),
            Column.Of("snr", rows, row => row.MeanSnr),
            Column.Real("fwhm", model.HasMasses ? model.Features.Fwhms : unknown),
            Column.Real("time_ns", model.HasMasses ? unknown : model.Features.MzOrNs),
            .. RepeatabilityColumns(await ExamineStep.RepeatabilityAsync(context, cancellation), rows.Length),
            Column.Real("within_kind_ppm", statistics.Kinds.WithinKindPpm(rows.Length)),
        ];
        await ResultTable.WriteAsync(context, "features", columns, cancellation);
    }

    private static Column[] IonColumns(FeatureIon?[] ions, string[] featureNames) =>
    [
        Column.Of("charge", ions, ion => ion?.Link.State.Charge ?? 1),
        Column.Of("multimer", ions, ion => ion?.Link.State.Multimer ?? 1),
        Column.Of("parent_feature", ions, ion => ion?.Link.State.Parent is { } parent ? featureNames[parent] : null),
        Column.Of("annotation", ions, ion => ion?.Annotation),
        Column.Of("ion_confidence", ions, ion => ion?.Link.Confidence),
        Column.Of("ion_agreement", ions, ion => ion?.Link.Agreement),
        Column.Of("ion_correlation", ions, ion => ion?.Link.Correlation),
    ];

    private static Column[] RepeatabilityColumns(Repeatability[] known, int features)
    {
        Repeatability?[] rows = known.Length == 0 ? new Repeatability?[features] : [.. known.Cast<Repeatability?>()];
        return
        [
            Column.Of("intensity_cv_within", rows, row => row?.CvWithin),
            Column.Of("intensity_cv_between", rows, row => row?.CvBetween),
            Column.Of("icc_within", rows, row => row?.IccWithin),
            Column.Of("icc_between", rows, row => row?.IccBetween),
        ];
    }
}
