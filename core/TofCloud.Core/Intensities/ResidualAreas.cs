using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Shapes;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Intensities;

/// <summary>Measures the features at which no peak was detected, for <see cref="CellMeasurement.PeakAreas"/>.</summary>
internal static class ResidualAreas
{
    private const float MeasuredWidths = 2;

    /// <summary>
    /// The area, not below zero, of a peak of the learned shape at each rising m/z or flight time, once the fitted
    /// <paramref name="peaks"/> are taken away. NaN outside the trace and in masked stretches.
    /// </summary>
    public static void Measure(Trace trace, ReadOnlySpan<Peak> peaks, ReadOnlySpan<double> mzsOrNs, Span<float> areas)
    {
        using var scratch = new ScratchBuffers();
        ShapeLaw shape = trace.Shape;
        Series residual = scratch.Copy(trace.Intensity);
        foreach (Peak peak in peaks)
        {
            double point = trace.PointAt(peak.MzOrNs);
            if (trace.IsMeasurable(point) && peak.Fwhm > 0)
            {
                float width = (float)(peak.Fwhm / trace.StepAt(point)), binned = BinGrid.WidthAfterBinning(width, trace.SamplesAt(point));
                LineDrawing.Add(residual, new Line(point, peak.Height * width / binned, binned), shape.At(point), -1);
            }
        }

        for (int i = 0; i < mzsOrNs.Length; i++)
        {
            double point = trace.PointAt(mzsOrNs[i]);
            if (!trace.IsMeasurable(point))
            {
                areas[i] = float.NaN;
                continue;
            }

            LineShape line = shape.At(point);
            float height = LineDrawing.HeightAt(residual, new Line(point, 1, shape.Width), line, MeasuredWidths);
            areas[i] = height > 0 ? height * shape.Width * line.Area * (float)trace.SamplesAt(point) : 0;
        }
    }
}
