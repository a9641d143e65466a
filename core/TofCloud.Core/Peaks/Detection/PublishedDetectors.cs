using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Peaks.Filters;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Noise;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Detection;

/// <summary>Proposes lines with the filters and the thresholds of the papers, which work on a finer grid than the fit does.</summary>
internal static class PublishedDetectors
{
    // Malyarenko et al. 2006: the least height, over the noise before the filter, at which a peak keeps its place.
    private const float LinearInputSnr = 1;
    private const float NonlinearInputSnr = 4;

    // The same paper: within three half-widths of a peak, the nonlinear filter's artefacts reach 5 % of it.
    private const float ArtefactShare = 0.05f;
    private const float ArtefactWidths = 1.5f;

    // Beyond this distance, a crest below this multiple of a peak's Lorentzian tail belongs to that tail.
    private const float TailWidths = 3;
    private const float TailShare = 2;

    /// <returns>In rising order of place, in the points of <paramref name="trace"/>.</returns>
    public static List<Line> Detect(
        DetectionFilter method, ConditionedTrace trace, ShapeLaw shape, float minimumSnr, ScratchBuffers scratch)
    {
        float WidthAt(double sample) => trace.Widths.At(sample) * shape.Width / BinGrid.PointsPerWidth;
        var fine = new BinGrid(WidthAt, trace.Record.Samples.Length, TargetFilter.PointsPerWidth);
        Series samples = trace.CorrectedSamples(scratch), input = fine.Resample(samples, scratch);
        TargetFilter Filter() => TargetFilter.For(shape.At(shape.Points / 2.0));
        Series output = method switch
        {
            DetectionFilter.MovingAverage => fine.Resample(MovingAverage.Rescaled(samples, WidthAt, scratch), scratch),
            DetectionFilter.Matched => Correlation.Apply(input, Filter().Matched, scratch),
            DetectionFilter.OptimalLinear => Correlation.Apply(input, Filter().OptimalLinear, scratch),
            _ => Filter().Nonlinear(input, scratch),
        };
        (Series measured, float threshold) = method switch
        {
            DetectionFilter.OptimalLinear => (input, LinearInputSnr),
            DetectionFilter.Nonlinear => (input, NonlinearInputSnr),
            _ => (output, minimumSnr),
        };
        float[] levels = NoiseProfile.Measure(measured, trace.Record.NoiseFloor(double.PositiveInfinity));
        Series noise = NoiseProfile.PerVector(levels, output.Length, scratch);
        List<int> maxima = [];
        Correlation.FindMaxima(output, noise, threshold, maxima);
        List<Line> lines = [];
        foreach (int at in maxima)
        {
            double point = trace.Bins.PointAt(fine.SampleAt(Correlation.ApexNear(output, at)));
            bool isArtefact = method == DetectionFilter.Nonlinear && output[at] < ArtefactShare * HighestNear(output, at);
            if (!isArtefact && point >= shape.Width && point < shape.Points - shape.Width)
            {
                float height = LineDrawing.HeightAt(trace.Signal, new Line(point, 1, shape.Width), shape.At(point), 2);
                lines.Add(new Line(point, Math.Max(height, NoiseProfile.At(trace.Levels, (float)point)), shape.Width));
            }
        }

        return lines.FindAll(line => !lines.Exists(other => IsRippleOnTail(line, other)));
    }

    // These filters pass a slope, so a far tail lifts the noise on it over their thresholds.
    private static bool IsRippleOnTail(Line line, Line other) =>
        Math.Abs(other.DistanceTo(line)) / other.Width is > TailWidths and var widths
            && line.Height < TailShare * other.Height / (1 + (4 * widths * widths));

    private static float HighestNear(Series output, int at)
    {
        const int Reach = (int)(ArtefactWidths * TargetFilter.PointsPerWidth);
        return System.Numerics.Tensors.TensorPrimitives.Max(output.Slice(at - Reach, (2 * Reach) + 1));
    }
}
