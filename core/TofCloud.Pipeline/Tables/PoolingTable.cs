using TofCloud.Core.Studies.Pooling;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Summarising;
using TofCloud.Pipeline.Tables.Writing;

namespace TofCloud.Pipeline.Tables;

/// <summary>One row before the correction of laboratory effects, and one after. It needs two laboratories.</summary>
internal static class PoolingTable
{
    public static async Task WriteAsync(RunContext context, CancellationToken cancellation)
    {
        if ((await RunSummary.LoadAsync(context, cancellation)).Pooling?.Check is not { } check)
        {
            return;
        }

        (string Stage, PoolingFigures Figures)[] rows = [("before", check.Before), ("after", check.After)];
        Column[] columns =
        [
            Column.Of("stage", rows, row => row.Stage),
            Column.Of("lab_share", rows, row => row.Figures.LabShare),
            Column.Of("sample_share", rows, row => row.Figures.SampleShare),
            Column.Of("replicate_share", rows, row => row.Figures.ReplicateShare),
            Column.Of("lab_auc", rows, row => row.Figures.LabAuc),
            Column.Of("spectra", rows, _ => check.Spectra),
            Column.Of("features", rows, _ => check.Features),
            Column.Of("verdict", rows, _ => check.Sentence),
        ];
        await ResultTable.WriteAsync(context, "pooling", columns, cancellation);
    }
}
