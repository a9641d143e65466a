using System.Numerics.Tensors;
using System.Runtime.Intrinsics;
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
        using var scratch = new ScratchBuffers();
        Span<int> features = scratch.Borrow<int>(mzsOrNs.Length);
        Span<double> points = scratch.Borrow<double>(mzsOrNs.Length);
        trace.PointsAt(mzsOrNs, points);
        int count = 0;
        for (int feature = 0; feature < mzsOrNs.Length; feature++)
        {
            (features[count], points[count]) = (feature, points[feature]);
            count += trace.IsMeasurable(points[feature]) ? 1 : 0;
        }

        if (count == 0)
        {
            return;
        }

        float width = trace.Shape.Width, commonWidth = broadening > 1 ? (float)(broadening * width) : width;
        LineShape middle = trace.Shape.At(trace.Intensity.Length / 2.0);
        float[] kernel = KernelOf(FwhmFor(FilterWidths, width, commonWidth));
        Series signal = LessFloor(scratch.Copy(trace.Intensity), width, commonWidth, scratch);
        Series lone = LessFloor(LoneLine(middle, width, FloorReachOf(commonWidth), scratch), width, commonWidth, scratch);
        Series response = Correlation.Apply(lone, kernel, scratch);
        Span<float> heights = scratch.Borrow<float>(count);
        for (int start = 0, end = 1; start < count; end++)
        {
            // Features beyond each other's reach are separate problems, of which most settle at once.
            if (end == count || points[end] - points[end - 1] > ReachOf(response))
            {
                Solve(signal, kernel, response, points[start..end], heights[start..end], scratch);
                start = end;
            }
        }

        for (int i = 0; i < heights.Length; i++)
        {
            areas[features[i]] = heights[i] * width * middle.Area * (float)trace.SamplesAt(points[i]);
        }
    }

    /// <summary>
    /// The width of a filter that smooths as if the broadest instrument had measured. A blend then gives the same area in a
    /// laboratory that resolves it as in one that does not.
    /// </summary>
    private static float FwhmFor(float widths, float ownPoints, float commonPoints) =>
        MathF.Sqrt(((1 + (widths * widths)) * commonPoints * commonPoints) - (ownPoints * ownPoints));

    /// <summary>Takes the floor away in place.</summary>
    private static Series LessFloor(Series signal, float ownPoints, float commonPoints, ScratchBuffers scratch)
    {
        using ScratchBuffers.ShortLoan loan = scratch.Briefly();
        signal.HoldEnds();
        Series smooth = Correlation.Apply(signal, KernelOf(FwhmFor(FloorSmoothingWidths, ownPoints, commonPoints)), scratch);
        TensorPrimitives.Subtract(signal.Values, Snip.Baseline(smooth, FloorReachOf(commonPoints), scratch).Values, signal.Values);
        signal.HoldEnds();
        return signal;
    }

    private static float[] KernelOf(float fwhmPoints)
    {
        float sigma = fwhmPoints / (float)Constants.FwhmPerSigma;
        return PeakFilter.Gaussian(sigma, Math.Min((int)MathF.Ceiling(3 * sigma), FarthestPoints));
    }

    private static int FloorReachOf(float widthPoints) => Math.Min((int)(FloorReachWidths * widthPoints), FarthestPoints);

    /// <summary>A peak of unit height in the middle of an empty trace. Filtered, it tells what a peak adds to each neighbour.</summary>
    private static Series LoneLine(LineShape shape, float widthPoints, int reach, ScratchBuffers scratch)
    {
        int apex = 2 * reach;
        Series line = scratch.Rent((2 * apex) + 1);
        Span<Vector256<float>> values = line.Vectors;
        for (int v = 0; v < values.Length; v++)
        {
            values[v] = shape.At((Vector256<float>.Indices + Vector256.Create((float)((v * Series.Lanes) - apex))) / widthPoints).Value;
        }

        return line;
    }

    private static int ReachOf(Series response) => response.Length / 4;

    /// <summary>Gauss-Seidel sweeps that keep each height at or above zero.</summary>
    private static void Solve(
        Series signal, float[] kernel, Series response, Span<double> points, Span<float> heights, ScratchBuffers scratch)
    {
        using ScratchBuffers.ShortLoan loan = scratch.Briefly();
        int apex = response.Length / 2, reach = ReachOf(response), cells = 0;
        Span<Reading> rows = scratch.Borrow<Reading>(points.Length);
        for (int i = 0, first = 0, end = 0; i < points.Length; i++)
        {
            while (points[i] - points[first] > reach)
            {
                first++;
            }

            while (end < points.Length && points[end] - points[i] <= reach)
            {
                end++;
            }

            rows[i] = new Reading(Correlation.At(signal, kernel, points[i]) / response[apex], first, end - first, cells);
            cells += end - first;
        }

        Span<float> overlaps = scratch.Borrow<float>(cells);
        float perOverlap = 1 / (response[apex] * (1 + Ridge));
        for (int i = 0, cell = 0; i < points.Length; i++)
        {
            for (int other = rows[i].First; other < rows[i].First + rows[i].Count; other++)
            {
                overlaps[cell++] = other == i ? 0 : response.CubicAt(apex + points[i] - points[other]) * perOverlap;
            }
        }

        heights.Clear();
        bool isMoving = true;
        for (int sweep = 0; sweep < MostSweeps && isMoving; sweep++)
        {
            isMoving = false;
            for (int i = 0; i < heights.Length; i++)
            {
                Reading row = rows[i];
                Span<float> shares = overlaps.Slice(row.Start, row.Count), others = heights.Slice(row.First, row.Count);
                float height = row.Height;
                for (int other = 0; other < shares.Length; other++)
                {
                    height -= shares[other] * others[other];
                }

                height = float.MaxNative(height, 0);
                isMoving |= Math.Abs(height - heights[i]) > Settled * Math.Abs(row.Height);
                heights[i] = height;
            }
        }
    }

    /// <summary>The height that a feature would have alone, the run of features that reach it, and where their overlaps start.</summary>
    private readonly record struct Reading(float Height, int First, int Count, int Start);
}
