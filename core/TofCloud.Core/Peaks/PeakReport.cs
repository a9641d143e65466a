using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Peaks.Detection;
using TofCloud.Core.Peaks.Fitting;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Noise;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Peaks.Shapes;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Peaks;

/// <summary>Turns lines and traces from points and scaled intensities back into the file's own units.</summary>
internal sealed class PeakReport(GaplessGrid grid, ConditionedTrace trace, LineModel model, MassRange? range)
{
    public bool IsInRange(double lowSample, double highSample) =>
        !grid.HasMz || range is not { } wanted || (grid.MzOrNsAt(lowSample) <= wanted.HighMz && grid.MzOrNsAt(highSample) >= wanted.LowMz);

    public Peak[] Peaks(ReadOnlySpan<Line> lines, PeakSearch search, SignalSettings settings, ScratchBuffers scratch)
    {
        float[] slopeLevels = search.SlopeLevels();
        SampleApex?[] summed = RunningSumFit.Apexes(trace, model, lines, settings, scratch);

        // Refits know nothing of an echo, and the paper's fit stays as published.
        Refits? refits = model.Split.Share == 0 && settings.Fit == FitMethod.Joint
            ? new Refits(trace.Signal, search.Residual, trace.Precision, model.Shape)
            : null;
        var peaks = new Peak[lines.Length];
        int count = 0;
        for (int i = 0; i < lines.Length; i++)
        {
            ref readonly Line line = ref lines[i];
            double bin = trace.Bins.BinAt(line.Point), area = trace.Record.Range * line.Height * line.Width;
            float slopeNoise = NoiseProfile.At(slopeLevels, line.Origin), heightNoise = NoiseProfile.At(trace.Levels, line.Origin);
            double sigmaPoints = MathF.Sqrt(line.ApexVariance) * slopeNoise / heightNoise;
            var place = new SampleApex(trace.Bins.SampleAt(line.Point), sigmaPoints * bin);

            // The second fit is one linear step, which holds only near the first.
            SampleApex second = (summed.Length > 0 ? summed[i] : null) ?? place;
            (double sample, double sigma) = second.Sigma < place.Sigma && Math.Abs(second.Sample - place.Sample) < bin ? second : place;
            if (IsInRange(sample, sample))
            {
                double step = grid.MzOrNsAt(sample + (0.5 * bin)) - grid.MzOrNsAt(sample - (0.5 * bin));
                float width = BinGrid.WidthBeforeBinning(line.Width, bin);
                peaks[count++] = new Peak
                {
                    Mz = grid.HasMz ? grid.MzOrNsAt(sample) : double.NaN,
                    TimeNs = grid.TimeAxis?.NsAt(sample) ?? double.NaN,
                    Sigma = (float)(step * sigma / bin),
                    Fwhm = (float)(step * width),
                    Height = (float)(area / width),
                    Area = (float)(area * bin * model.Shape.At(line.Point).Area),
                    Snr = search.SnrOf(line),
                    RefitWidths = refits is not null && sample == place.Sample ? refits.Of(line) / width : default,
                    FwhmNs = (float)(grid.TimeAxis?.StepNs * bin * width ?? 0),
                };
            }
        }

        Array.Resize(ref peaks, count);
        return peaks;
    }

    /// <summary>The trace to keep, and the sum of its samples within the mass range.</summary>
    public (Trace Trace, double Total) Trace(ReadOnlySpan<Line> lines, Series residual)
    {
        Series signal = trace.Signal;
        if (model.Split.Share > 0)
        {
            // The trace that the spectrum would have had: each line in one piece.
            signal = residual;
            foreach (ref readonly Line line in lines)
            {
                LineDrawing.Add(signal, line, model.Shape.At(line.Origin), 1);
            }
        }

        signal.FillMargins(0, 0);
        float[] intensity = GC.AllocateUninitializedArray<float>(signal.Length);
        Span<Vector256<float>> values = signal.Vectors;
        Vector256<float> total = default;
        for (int v = 0; v < values.Length; v++)
        {
            int start = v * Series.Lanes;
            if (range is null || IsInRange(trace.Bins.SampleAt(start), trace.Bins.SampleAt(start + Series.Lanes - 1)))
            {
                total += values[v] * (float)trace.Bins.BinOf(start / BinGrid.BinsPerSegment);
            }

            values[v] *= (float)trace.Record.Range;
        }

        signal.Values.CopyTo(intensity);
        return (new Trace(intensity, grid, trace.Bins, model.Shape, trace.Masked), Vector256.Sum(total) * trace.Record.Range);
    }
}
