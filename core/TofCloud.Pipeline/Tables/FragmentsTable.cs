using TofCloud.Core.Fragments;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Tables.Writing;

namespace TofCloud.Pipeline.Tables;

/// <summary>One row per monoisotopic peak of an MS/MS spectrum. Without such spectra it has only its header.</summary>
internal static class FragmentsTable
{
    public static Task WriteAsync(RunContext context, CancellationToken cancellation) =>
        ResultTable.WriteAsync(
            context, "fragments", FragmentScan.ChunksAsync(context, cancellation).Prepend([]).Select(ColumnsOf), cancellation);

    private static IReadOnlyList<Column> ColumnsOf(FragmentScan[] scans)
    {
        int rows = scans.Sum(scan => scan.Peaks.Length), row = 0;
        var path = new string?[rows];
        double[] mz = new double[rows], mass = new double[rows];
        float[] intensity = new float[rows];
        int[] charge = new int[rows], isotopes = new int[rows];
        foreach (FragmentScan scan in scans)
        {
            foreach (Fragment peak in scan.Peaks)
            {
                (path[row], mz[row], intensity[row], mass[row]) = (scan.Path, peak.Mz, peak.Intensity, peak.Mass);
                (charge[row], isotopes[row]) = peak.Charge == 0 ? (Column.NoInteger, Column.NoInteger) : (peak.Charge, peak.Isotopes);
                row++;
            }
        }

        return
        [
            Column.Text("path", path),
            Column.Real("mz", mz),
            Column.Real("intensity", intensity),
            Column.Whole("charge", charge),
            Column.Real("mass", mass),
            Column.Whole("isotopes", isotopes),
        ];
    }
}
