using TofCloud.Pipeline.Export;
using TofCloud.Pipeline.Report;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Tables;

namespace TofCloud.Pipeline.Steps;

/// <summary>Writes some of a run's results, or nothing where they do not apply. It runs beside the other outputs.</summary>
internal delegate Task RunOutput(RunContext context, CancellationToken cancellation);

internal static class RunOutputs
{
    // The slowest come first, so that the others fill the remaining threads.
    private static readonly RunOutput[] All =
    [
        PeaksTable.WriteAsync,
        HtmlReport.WriteAsync,
        SurveyExport.WriteTracesAsync,
        SurveyExport.WritePeaksAsync,
        FragmentExport.WriteMgfAsync,
        FragmentExport.WriteMzMLAsync,
        FragmentsTable.WriteAsync,
        MatrixTables.WriteMatrixAsync,
        AnalysisTable.WriteAsync,
        MatrixTables.WriteDetectedAsync,
        MatrixTables.WriteCorrectedAsync,
        SampleMatrixTable.WriteAsync,
        MolecularExport.WriteAsync,
        MatrixTables.WriteMolecularAsync,
        CalibrationTable.WriteAsync,
        DriamsTable.WriteAsync,
        SpectraTable.WriteAsync,
        FeaturesTable.WriteAsync,
        LabsTable.WriteAsync,
        PoolingTable.WriteAsync,
        ComparisonTable.WriteAsync,
    ];

    public static Task<int> CountAsync(RunContext context, CancellationToken cancellation) => Task.FromResult(All.Length);

    public static Task WriteAsync(RunContext context, int index, CancellationToken cancellation) => All[index](context, cancellation);
}
