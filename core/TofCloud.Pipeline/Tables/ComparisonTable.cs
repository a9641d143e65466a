using TofCloud.Core.Studies.Differences;
using TofCloud.Pipeline.Assessing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Summarising;
using TofCloud.Pipeline.Tables.Writing;

namespace TofCloud.Pipeline.Tables;

/// <summary>One row per feature and contrast, when a comparison was asked for and not refused.</summary>
internal static class ComparisonTable
{
    public static async Task WriteAsync(RunContext context, CancellationToken cancellation)
    {
        if ((await RunSummary.LoadAsync(context, cancellation)).Comparison is not { Contrasts: [_, ..] contrasts })
        {
            return;
        }

        RunModel model = await RunModel.CompleteAsync(context, cancellation);
        Difference[] rows = await ComparisonAnalysis.LoadAsync(context, cancellation);
        Column[] columns =
        [
            Column.Of("feature", rows, row => model.FeatureNames[row.Feature]),
            Column.Of("mz", rows, row => model.HasMasses ? model.Features.MzOrNs[row.Feature] : double.NaN),
            Column.Of("contrast", rows, row => contrasts[row.Contrast].Name),
            Column.Of("log2_fold", rows, row => row.Log2Fold),
            Column.Of("log2_fold_low", rows, row => row.Low),
            Column.Of("log2_fold_high", rows, row => row.High),
            Column.Of("p", rows, row => row.P),
            Column.Of("q", rows, row => row.Q),
            Column.Of("labs_agreeing", rows, row => row.LabsAgreeing),
            Column.Of("labs_compared", rows, row => row.LabsCompared),
            Column.Of("samples", rows, row => row.Samples),
            Column.Of("molecule", rows, row => model.FeatureNames[model.Ions!.MoleculeOf(row.Feature)]),
            Column.Of("annotation", rows, row => model.Ions!.Of(row.Feature)?.Annotation),
        ];
        await ResultTable.WriteAsync(context, "comparison", columns, cancellation);
    }
}
