using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Grids;

namespace TofCloud.Core.Peaks.Noise;

/// <summary>The noise of the raw samples in the quietest quarter of a record, for people to read.</summary>
/// <param name="Level">The standard deviation of one sample, in the file's unit of intensity.</param>
/// <param name="Correlation">Of neighbouring samples: 0 in white noise, -0.5 in differenced noise, and positive after smoothing.</param>
internal readonly record struct SampleNoise(double Level, double Correlation)
{
    private const int Quarters = 4;
    private const int Probes = 64;

    // Samples this far apart count as independent.
    private const int Apart = 8;
    private const int ProbeLength = (2 * Apart) + Series.Lanes;
    private const double WhiteWithin = 0.25;

    public string? Colour => Correlation switch
    {
        < -WhiteWithin => "differenced",
        <= WhiteWithin => "white",
        > WhiteWithin => "smoothed",
        _ => null,
    };

    public static SampleNoise Of(Record record, ScratchBuffers scratch)
    {
        int length = record.Samples.Length / Quarters, probes = Math.Min(Probes, length / ProbeLength);
        if (probes < Series.Lanes)
        {
            return new SampleNoise(double.NaN, double.NaN);
        }

        Series steps = scratch.Rent(probes * Series.Lanes), bends = scratch.Rent(probes * Series.Lanes);
        float floor = record.NoiseFloor(1);
        (double Step, double Bend) quietest = (double.PositiveInfinity, double.PositiveInfinity);
        for (int quarter = 0; quarter < Quarters; quarter++)
        {
            Probe(record.Samples, new Stretch(quarter * length, (quarter + 1) * length), steps.Vectors, bends.Vectors);
            double step = NoiseProfile.MeasureWhole(steps, floor), bend = NoiseProfile.MeasureWhole(bends, floor);
            quietest = step * bend < quietest.Step * quietest.Bend ? (step, bend) : quietest;
        }

        // A second difference has six times the variance of a sample, and a first one twice that less what neighbours share.
        double level = quietest.Bend / Math.Sqrt(6), correlation = 1 - (0.5 * Math.Pow(quietest.Step / level, 2));
        return new SampleNoise(level * record.Range, quietest.Bend > floor ? Math.Max(correlation, -1) : double.NaN);
    }

    // Differences that a slope does not raise. Those on peaks are outliers.
    private static void Probe(Series samples, Stretch within, Span<Vector256<float>> steps, Span<Vector256<float>> bends)
    {
        for (int probe = 0; probe < steps.Length; probe++)
        {
            int start = within.Start + (int)((long)probe * (within.Length - ProbeLength) / (steps.Length - 1));
            Span<Vector256<float>> near = samples.VectorsAt(start, 3);
            steps[probe] = samples.VectorsAt(start + Apart + 1, 1)[0] - near[1] - ((near[2] - near[0]) / (2 * Apart));
            bends[probe] = near[0] - (near[1] * 2f) + near[2];
        }
    }
}
