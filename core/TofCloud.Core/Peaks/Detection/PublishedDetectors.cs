using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Peaks.Filters;
using TofCloud.Core.Peaks.Noise;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Detection;

/// <summary>Proposes lines with the filters of the papers. A crest must stand out from the filter's own noise and artefacts.</summary>
internal static class PublishedDetectors
{
    // Malyarenko et al. 2006: the least height, over the noise before the nonlinear filter, at which a peak keeps its place.
    // That filter's output is never negative, so it has no noise about zero to measure.
    private const float NonlinearInputSnr = 4;

    // The same paper: near a peak, the nonlinear filter's artefacts reach 5 % of it. The linear filter's lobes are no higher.
    private const float ArtefactShare = 0.05f;
    private const float ArtefactWidths = 1.5f;

    // Beyond this distance, a crest below this multiple of a peak's Lorentzian tail belongs to that tail.
    private const float TailWidths = 3;
    private const float TailShare = 2;

    /// <returns>In rising order of place, in the points of <paramref name="trace"/>.</returns>
    public static List<Line> Detect(
        DetectionFilter method, ConditionedTrace trace, ShapeLaw shape, float minimumSnr, ScratchBuffers scratch)
    {
        var fine = new FineTrace(trace, shape, scratch);
        Series output = method switch
        {
            DetectionFilter.MovingAverage => fine.Bins.Resample(MovingAverage.Rescaled(fine.Samples, fine.WidthAt, scratch), scratch),
            DetectionFilter.Matched => Correlation.Apply(fine.Means, fine.Filter.Matched, scratch),
            DetectionFilter.OptimalLinear => Correlation.Apply(fine.Means, fine.Filter.OptimalLinear, scratch),
            _ => fine.Filter.Nonlinear(fine.Means, scratch),
        };
        (Series measured, float threshold) = method == DetectionFilter.Nonlinear ? (fine.Means, NonlinearInputSnr) : (output, minimumSnr);
        Series noise = NoiseOf(measured, trace, scratch);
        bool hasLobes = method is DetectionFilter.OptimalLinear or DetectionFilter.Nonlinear;
        List<int> maxima = [];
        Correlation.FindMaxima(output, noise, threshold, maxima);
        List<Line> lines = [];
        foreach (int at in maxima)
        {
            double point = trace.Bins.PointAt(fine.Bins.SampleAt(Correlation.ApexNear(output, at)));
            if (point < shape.Width || point >= shape.Points - shape.Width)
            {
                continue;
            }

            // A filter that narrows also passes the shot noise on the flank of a strong peak.
            float level = NoiseProfile.At(trace.Levels, (float)point), growth = hasLobes ? trace.Deviation[(int)point] / level : 1;
            bool isArtefact = hasLobes && output[at] < ArtefactShare * HighestNear(output, at);
            if (!isArtefact && output[at] > threshold * growth * noise[at / Series.Lanes])
            {
                float height = LineDrawing.HeightAt(trace.Signal, new Line(point, 1, shape.Width), shape.At(point), 2);
                lines.Add(new Line(point, Math.Max(height, level), shape.Width));
            }
        }

        return lines.FindAll(line => !lines.Exists(other => IsRippleOnTail(line, other)));
    }

    private static Series NoiseOf(Series values, ConditionedTrace trace, ScratchBuffers scratch)
    {
        float[] levels = NoiseProfile.Measure(values, trace.Record.NoiseFloor(double.PositiveInfinity));
        return NoiseProfile.PerVector(levels, values.Length, scratch);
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
