using System.Text.Json;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Aligning;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Report.Page;

namespace TofCloud.Pipeline.Report.Sampling;

/// <summary>A spectrum's highest peaks on the dataset's axis, with its line shape, from which the page draws the fit.</summary>
/// <param name="Shapes">The line shape in the middle of each equal share of the peaks.</param>
internal sealed record FittedCurves((double MzOrNs, double Height, double Fwhm)[] Peaks, double[][] Shapes)
{
    private const int ShapeTables = 3;

    // In full widths from the apex: close together there, and far apart in the tails.
    private static readonly double[] Distances = [.. Enumerable.Range(-30, 61).Select(step => 0.5 * Math.Sinh(step / 8.0))];

    /// <returns>Null for a list of peaks, to which nothing was fitted.</returns>
    public static FittedCurves? Of(SpectrumResult result, SpectrumAxis axis, int mostPeaks)
    {
        double WidthOf(Peak peak) => axis.ToAligned(peak.MzOrNs + (peak.Fwhm / 2)) - axis.ToAligned(peak.MzOrNs - (peak.Fwhm / 2));
        IEnumerable<Peak> highest = result.Peaks.OrderByDescending(peak => peak.Height).Take(mostPeaks);
        Peak[] peaks = [.. highest.Where(peak => WidthOf(peak) > 0).OrderBy(peak => peak.MzOrNs)];
        if (result.Trace is not { } trace || peaks.Length == 0)
        {
            return null;
        }

        double[] ShapeOf(int table) =>
            Array.ConvertAll(Distances, widths =>
                trace.ShapeAt(peaks[((2 * table) + 1) * peaks.Length / (2 * ShapeTables)].MzOrNs, widths));
        return new FittedCurves(
            [.. peaks.Select(peak => (axis.ToAligned(peak.MzOrNs), (double)peak.Height, WidthOf(peak)))],
            [.. Enumerable.Range(0, ShapeTables).Select(ShapeOf)]);
    }

    public void WriteTo(Utf8JsonWriter json) => json.WriteObject("fit", () =>
    {
        json.WriteSingles("places", Peaks.Select(peak => peak.MzOrNs));
        json.WriteSingles("heights", Peaks.Select(peak => peak.Height));
        json.WriteSingles("widths", Peaks.Select(peak => peak.Fwhm));
        json.WriteSingles("distances", Distances);
        json.WriteObjects("shapes", Shapes, shape => json.WriteSingles("heights", shape));
    });
}
