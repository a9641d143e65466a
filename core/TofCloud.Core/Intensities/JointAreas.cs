using System.Numerics.Tensors;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Peaks.Filters;
using TofCloud.Core.Peaks.Shapes;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Intensities;

/// <summary>
/// Measures all features of a spectrum in one fit: a peak of the spectrum's own shape and width at each feature's mass,
/// above the floor of the trace. Only the heights are free, so a cell does not depend on whether a peak was detected.
/// </summary>
internal static class JointAreas
{
    // Wide enough to pass under a peak with its adducts, and narrow enough to follow the humps of the matrix.
    private const float FloorReachWidths = 8;

    // Smoothing first keeps the floor near the middle of the noise, so that weak peaks do not gain its depth.
    private const float FloorSmoothingWidths = 2;

    // A little wider than the matched filter, which forgives a peak that is broader than the line shape or off its column.
    private const float FilterWidths = 1.4f;

    private const int FarthestPoints = Series.Margin - Series.Lanes;

    // Keeps two features that are all but one peak from trading their noise.
    private const float Ridge = 0.03f;

    private const int MostSweeps = 50;
    private const float Settled = 1e-3f;

    /// <summary>The area, not below zero, at each rising m/z or flight time. NaN outside the trace and in masked stretches.</summary>
    /// <param name="broadening">How many times wider the peaks of the dataset's broadest instrument are than this trace's.</param>
    public static void Measure(Trace trace, ReadOnlySpan<double> mzsOrNs, double broadening, Span<float> areas)
    {
        areas.Fill(float.NaN);
        List<int> features = new(mzsOrNs.Length);
        List<double> points = new(mzsOrNs.Length);
        for (int feature = 0; feature < mzsOrNs.Length; feature++)
        {
            double point = trace.PointAt(mzsOrNs[feature]);
            if (trace.IsMeasurable(point))
            {
                features.Add(feature);
                points.Add(point);
            }
        }

        if (points.Count == 0)
        {
            return;
        }

        using var scratch = new ScratchBuffers();
        float width = trace.Shape.Width, commonWidth = broadening > 1 ? (float)(broadening * width) : width;
        LineShape middle = trace.Shape.At(trace.Intensity.Length / 2.0);
        Series filtered = Filter(scratch.Copy(trace.Intensity), width, commonWidth, scratch);
        Series response = Filter(LoneLine(middle, width, FloorReachOf(commonWidth), scratch), width, commonWidth, scratch);
        float[] heights = Solve(filtered, response, points);
        for (int i = 0; i < heights.Length; i++)
        {
            areas[features[i]] = heights[i] * width * middle.Area * (float)trace.SamplesAt(points[i]);
        }
    }

    /// <summary>
    /// Takes the floor away and smooths, as if the broadest instrument had measured. A blend then gives the same area in a
    /// laboratory that resolves it as in one that does not.
    /// </summary>
    private static Series Filter(Series signal, float ownPoints, float commonPoints, ScratchBuffers scratch)
    {
        float FwhmFor(float widths) => MathF.Sqrt(((1 + (widths * widths)) * commonPoints * commonPoints) - (ownPoints * ownPoints));
        Series floor = Snip.Baseline(Smooth(signal, FwhmFor(FloorSmoothingWidths), scratch), FloorReachOf(commonPoints), scratch);
        TensorPrimitives.Subtract(signal.Values, floor.Values, signal.Values);
        return Smooth(signal, FwhmFor(FilterWidths), scratch);
    }

    private static Series Smooth(Series signal, float fwhmPoints, ScratchBuffers scratch)
    {
        float sigma = fwhmPoints / (float)Constants.FwhmPerSigma;
        float[] kernel = PeakFilter.Gaussian(sigma, Math.Min((int)MathF.Ceiling(3 * sigma), FarthestPoints));
        signal.HoldEnds();
        Series smooth = Correlation.Apply(signal, kernel, scratch);
        smooth.HoldEnds();
        return smooth;
    }

    private static int FloorReachOf(float widthPoints) => Math.Min((int)(FloorReachWidths * widthPoints), FarthestPoints);

    /// <summary>A peak of unit height in the middle of an empty trace. Filtered, it tells what a peak adds to each neighbour.</summary>
    private static Series LoneLine(LineShape shape, float widthPoints, int reach, ScratchBuffers scratch)
    {
        int apex = 2 * reach;
        Series line = scratch.Rent((2 * apex) + 1);
        for (int point = 0; point < line.Length; point++)
        {
            line[point] = (float)shape.At((point - apex) / widthPoints);
        }

        return line;
    }

    /// <summary>Gauss-Seidel sweeps that keep each height at or above zero.</summary>
    private static float[] Solve(Series filtered, Series response, List<double> points)
    {
        int apex = response.Length / 2, reach = apex / 2;
        var rows = new (float Reading, int First, int Start)[points.Count + 1];
        List<float> overlaps = new(4 * points.Count);
        float perOverlap = 1 / (response[apex] * (1 + Ridge));
        for (int i = 0, first = 0; i < points.Count; i++)
        {
            while (points[i] - points[first] > reach)
            {
                first++;
            }

            rows[i] = (filtered.CubicAt(points[i]) / response[apex], first, overlaps.Count);
            for (int other = first; other < points.Count && points[other] - points[i] <= reach; other++)
            {
                overlaps.Add(other == i ? 0 : response.CubicAt(apex + points[i] - points[other]) * perOverlap);
            }
        }

        rows[^1].Start = overlaps.Count;
        float[] heights = new float[points.Count];
        bool isMoving = true;
        for (int sweep = 0; sweep < MostSweeps && isMoving; sweep++)
        {
            isMoving = false;
            for (int i = 0; i < heights.Length; i++)
            {
                (float height, int other, int start) = rows[i];
                for (int overlap = start; overlap < rows[i + 1].Start; overlap++)
                {
                    height -= overlaps[overlap] * heights[other++];
                }

                height = Math.Max(height, 0);
                isMoving |= Math.Abs(height - heights[i]) > Settled * Math.Abs(rows[i].Reading);
                heights[i] = height;
            }
        }

        return heights;
    }
}
