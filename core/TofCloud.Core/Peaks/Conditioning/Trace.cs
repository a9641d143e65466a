using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Shapes;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Peaks.Conditioning;

/// <summary>The conditioned, resampled trace. A place is an m/z, or a flight time in ns when there is no calibration.</summary>
internal sealed class Trace : IStorable<Trace>
{
    private const int PointsPerKnot = BinGrid.BinsPerSegment;

    // At the edge of each segment of bins: sqrt(m/z), which is straight in time, or the flight time itself.
    private readonly double[] knots;
    private readonly float[] samplesPerPoint;
    private readonly bool isMz;
    private readonly Stretch[] masked;

    public Trace(float[] intensity, GaplessGrid grid, BinGrid bins, ShapeLaw shape, Stretch[] masked)
        : this(intensity, new double[bins.Segments + 1], new float[bins.Segments], grid.HasMz, shape, masked)
    {
        for (int knot = 0; knot < knots.Length; knot++)
        {
            knots[knot] = bins.StartOf(knot) - 0.5;
        }

        grid.Straighten(knots);
        for (int segment = 0; segment < samplesPerPoint.Length; segment++)
        {
            samplesPerPoint[segment] = (float)bins.BinOf(segment);
        }
    }

    private Trace(float[] intensity, double[] knots, float[] samplesPerPoint, bool isMz, ShapeLaw shape, Stretch[] masked)
    {
        Intensity = intensity;
        this.knots = knots;
        this.samplesPerPoint = samplesPerPoint;
        this.isMz = isMz;
        Shape = shape;
        this.masked = masked;
    }

    /// <summary>The baseline-corrected intensity of each point, in the unit of a peak's height. Zero in masked stretches.</summary>
    public float[] Intensity { get; }

    public ShapeLaw Shape { get; }

    /// <summary>The stretches of places in which nothing can be measured: gaps and ringing.</summary>
    public IEnumerable<(double From, double To)> Masked =>
        masked.Select(stretch => (MzOrNsAt(stretch.Start - 0.5), MzOrNsAt(stretch.End - 0.5)));

    public static Trace ReadFrom(BinaryReader reader)
    {
        float[] intensity = reader.ReadArray<float>();
        var skew = new Trend(reader.ReadArray<float>());
        var shape = new ShapeLaw(skew, reader.ReadSingle(), reader.ReadSingle(), reader.ReadSingle(), intensity.Length);
        double[] knots = reader.ReadArray<double>();
        float[] samplesPerPoint = reader.ReadArray<float>();
        return new Trace(intensity, knots, samplesPerPoint, reader.ReadBoolean(), shape, reader.ReadArray<Stretch>());
    }

    public void WriteTo(BinaryWriter writer)
    {
        writer.WriteArray<float>(Intensity);
        writer.WriteArray<float>(Shape.Skew.Knots);
        writer.Write(Shape.RisingTail);
        writer.Write(Shape.FallingTail);
        writer.Write(Shape.Width);
        writer.WriteArray<double>(knots);
        writer.WriteArray<float>(samplesPerPoint);
        writer.Write(isMz);
        writer.WriteArray<Stretch>(masked);
    }

    /// <summary>The place of a point, which may be fractional.</summary>
    public double MzOrNsAt(double point)
    {
        int knot = KnotBefore(point);
        double straight = knots[knot] + ((((point + 0.5) / PointsPerKnot) - knot) * (knots[knot + 1] - knots[knot]));
        return isMz ? straight * Math.Abs(straight) : straight;
    }

    /// <summary>The fractional point of a place; outside the trace for a place beyond its ends.</summary>
    public double PointAt(double mzOrNs)
    {
        double straight = Straighten(mzOrNs);
        return PointAfter(Math.Clamp(Rising.CountBelow<double>(knots, straight) - 1, 0, knots.Length - 2), straight);
    }

    /// <summary>The same for rising places, in one pass.</summary>
    public void PointsAt(ReadOnlySpan<double> mzsOrNs, Span<double> points)
    {
        for (int i = 0, knot = 0; i < mzsOrNs.Length; i++)
        {
            double straight = Straighten(mzsOrNs[i]);
            while (knot < knots.Length - 2 && knots[knot + 1] <= straight)
            {
                knot++;
            }

            points[i] = PointAfter(knot, straight);
        }
    }

    /// <summary>How many of the digitiser's samples a point is the mean of.</summary>
    public double SamplesAt(double point) => samplesPerPoint[KnotBefore(point)];

    /// <summary>The learned full width at half height at a place, in the unit of the place.</summary>
    public double FwhmAt(double mzOrNs)
    {
        double point = Math.Clamp(PointAt(mzOrNs), 0, Intensity.Length - 1);
        return BinGrid.WidthBeforeBinning(Shape.Width, SamplesAt(point)) * StepAt(point);
    }

    /// <summary>The learned line shape, 1 at the apex, at a distance from the apex in full widths.</summary>
    public double ShapeAt(double mzOrNs, double distanceInWidths) => Shape.At(PointAt(mzOrNs)).At(distanceInWidths);

    /// <summary>Whether a point lies in the trace, and in no masked stretch.</summary>
    public bool IsMeasurable(double point) => point >= -0.5 && point <= Intensity.Length - 0.5 && !Stretch.AnyContains(masked, point);

    /// <summary>The distance between two points, in the unit of a place.</summary>
    public double StepAt(double point) => MzOrNsAt(point + 0.5) - MzOrNsAt(point - 0.5);

    private double PointAfter(int knot, double straight) =>
        ((knot + ((straight - knots[knot]) / (knots[knot + 1] - knots[knot]))) * PointsPerKnot) - 0.5;

    private int KnotBefore(double point) => (int)Math.Clamp((point + 0.5) / PointsPerKnot, 0, knots.Length - 2);

    private double Straighten(double mzOrNs) => isMz ? Math.Sqrt(Math.Max(mzOrNs, 0)) : mzOrNs;
}
