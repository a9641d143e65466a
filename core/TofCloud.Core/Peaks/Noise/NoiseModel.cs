using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Filters;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Noise;

/// <summary>
/// The noise of a resampled trace. It is measured after each filter that is used, so that its colour needs no model: every
/// level is that of the white noise which would disturb the filter as much.
/// </summary>
internal sealed class NoiseModel
{
    // Where peaks crowd, a filter's output is all peaks and looks like loud noise. So noise may exceed the grain by no more
    // than this factor, or than it does in the quietest part of the record.
    private const float RedLimit = 2.6f;
    private const float QuietAllowance = 1.3f;
    private const float QuietShare = 0.05f;
    private const float UsualColour = RedLimit / QuietAllowance;

    // Some exporters smooth ever more towards high mass. So the noise may also be as red as it stays to the end of the record,
    // over at least this many blocks and up to this factor.
    private const int SmoothedBlocks = 8;
    private const float SmoothedLimit = 10;

    // Shot noise is blurred by the detector's pulse, but what is redder than this is chemical and does not grow on a peak.
    private const float ShotColour = 1.6f;

    private readonly Record record;
    private readonly BinGrid bins;
    private readonly NoiseSettings settings;
    private readonly ScratchBuffers scratch;
    private readonly Stretch[] unusable;
    private readonly Series grain;
    private readonly float[] grainLevels;
    private readonly float[] smoothedColours;

    public NoiseModel(Series trace, Record record, BinGrid bins, int anchors, NoiseSettings settings, ScratchBuffers scratch)
    {
        this.record = record;
        this.bins = bins;
        this.settings = settings;
        this.scratch = scratch;
        unusable = Array.ConvertAll(record.Unusable, bins.PointsOf);
        grain = Correlation.Apply(trace, PeakFilter.Grain, scratch);
        grainLevels = Measure(grain, PeakFilter.Grain.Length / 2);
        smoothedColours = SmoothedNoise.Colours(record, bins, grainLevels.Length, anchors, UsualColour, scratch);
    }

    /// <summary>The variance that a unit of signal adds to one sample; zero for Gaussian noise.</summary>
    public float ShotGain { get; private set; }

    public float GrainAt(float point) => NoiseProfile.At(grainLevels, point);

    /// <summary>Filters a trace, and gives the noise of the output in blocks. Unusable points come out as zero.</summary>
    /// <param name="distance">How far the kernel's frequencies lie from the grain's: 1 for those of a whole peak.</param>
    public (Series Output, float[] Levels) Filter(Series trace, ReadOnlySpan<float> kernel, float distance = 1)
    {
        Series output = Correlation.Apply(trace, kernel, scratch);
        return (output, LevelsOf(output, kernel, distance));
    }

    /// <summary>The noise of a filtered residual. Near a line the fit has taken the noise away too, so those points are left out.</summary>
    /// <param name="output">Is overwritten.</param>
    public float[] LevelsBetween(Series output, ReadOnlySpan<float> kernel, ReadOnlySpan<Line> lines)
    {
        foreach (ref readonly Line line in lines)
        {
            Stretch near = new Stretch(line.Origin, line.Origin + 1).Widen((int)line.Width, output.Length);
            output.Slice(near.Start, near.Length).Fill(float.NaN);
        }

        return LevelsOf(output, kernel, 1);
    }

    /// <summary>Learns how the noise grows on top of peaks (the pseudo-Poisson model of Tracy et al. 2008).</summary>
    public void LearnShotGain(Series signal)
    {
        if (settings.Statistics != NoiseStatistics.Gaussian)
        {
            using ScratchBuffers.ShortLoan loan = scratch.Briefly();
            ShotGain = ShotNoise.Gain(signal, grain, grainLevels, bins, isCertain: settings.Statistics == NoiseStatistics.Poisson, scratch);
        }
    }

    /// <summary>The standard deviation of each point, with the shot noise of the signal there.</summary>
    public Series PerPoint(float[] levels, Series smoothSignal)
    {
        float[] growths = new float[levels.Length];
        for (int block = 0; block < growths.Length; block++)
        {
            float colour = Math.Min(ShotColour, levels[block] / grainLevels[block]);
            growths[block] = ShotGain * colour * colour / (float)BinOfBlock(block);
        }

        Series noise = scratch.Rent(smoothSignal.Length);
        Span<Vector256<float>> result = noise.Vectors, signal = smoothSignal.Vectors;
        Span<float> level = NoiseProfile.PerVector(levels, noise.Length, scratch).Values;
        Span<float> growth = NoiseProfile.PerVector(growths, noise.Length, scratch).Values;
        for (int v = 0; v < result.Length; v++)
        {
            Vector256<float> shot = Vector256.MaxNative(signal[v], Vector256<float>.Zero) * growth[v];
            result[v] = Vector256.Sqrt(Vector256.Create(level[v] * level[v]) + shot);
        }

        return noise;
    }

    /// <summary>The inverse of each standard deviation, and zero where the trace is unusable or has ended.</summary>
    public Series Precision(Series noise)
    {
        Series precision = scratch.Rent(noise.Length);
        Span<Vector256<float>> result = precision.Vectors, levels = noise.Vectors;
        for (int v = 0; v < result.Length; v++)
        {
            result[v] = Vector256<float>.One / levels[v];
        }

        precision.FillMargins(0, 0);
        FillUnusable(precision, 0, 0);
        return precision;
    }

    public void FillUnusable(Series series, int reach, float value)
    {
        foreach (Stretch stretch in unusable)
        {
            Stretch points = stretch.Widen(reach, series.Length);
            series.Slice(points.Start, points.Length).Fill(value);
        }
    }

    private float[] LevelsOf(Series output, ReadOnlySpan<float> kernel, float distance)
    {
        float[] levels = Measure(output, kernel.Length / 4);
        if (settings.Level is not null || settings.Correlation is not null)
        {
            Pin(levels, kernel);
        }
        else
        {
            LimitColour(levels, distance);
        }

        return levels;
    }

    private void LimitColour(float[] levels, float distance)
    {
        Span<float> colours = scratch.Borrow<float>(levels.Length);
        float quietestAfter = MathF.Pow(SmoothedLimit, distance);
        for (int block = 0; block < levels.Length; block++)
        {
            colours[block] = levels[block] / FullGrain(block);
            quietestAfter = block + SmoothedBlocks >= levels.Length ? Math.Min(quietestAfter, colours[block]) : quietestAfter;
        }

        float limit = Math.Max(MathF.Pow(RedLimit, distance), QuietAllowance * Robust.Quantile(colours, QuietShare));
        for (int block = levels.Length - 1; block >= 0; block--)
        {
            float full = FullGrain(block);
            quietestAfter = Math.Min(quietestAfter, levels[block] / full);
            float ceiling = Math.Max(limit, QuietAllowance * quietestAfter) * full;
            levels[block] = Math.Min(levels[block], Math.Max(ceiling, SmoothedCeiling(block)));
        }
    }

    private float[] Measure(Series output, int reach)
    {
        FillUnusable(output, reach, float.NaN);
        float[] levels = NoiseProfile.Measure(output, record.NoiseFloor(double.PositiveInfinity));
        FillUnusable(output, reach, 0);
        for (int block = 0; block < levels.Length; block++)
        {
            levels[block] = Math.Max(levels[block], record.NoiseFloor(BinOfBlock(block)));
        }

        return levels;
    }

    private void Pin(float[] levels, ReadOnlySpan<float> kernel)
    {
        double correlation = settings.Correlation ?? 0;
        for (int block = 0; block < levels.Length; block++)
        {
            double bin = BinOfBlock(block);
            double perSample =
                settings.Level / record.Range ?? grainLevels[block] / ColouredNoise.After(PeakFilter.Grain, correlation, bin);
            double filtered = perSample * ColouredNoise.After(kernel, correlation, bin);
            levels[block] = (float)Math.Clamp(filtered, record.NoiseFloor(double.PositiveInfinity), 1e6);
        }
    }

    // Bins shorter than a sample are interpolated, which leaves little at the grain's frequency: about the cube of their length.
    private float FullGrain(int block) =>
        BinOfBlock(block) is < 1 and var bin ? grainLevels[block] / (float)(bin * bin * bin) : grainLevels[block];

    // The most that smoothed noise can be. The excess counts twice, since the little grain that smoothing leaves is mostly
    // rounding, which does not grow with the noise.
    private float SmoothedCeiling(int block) =>
        QuietAllowance * smoothedColours[block] * (smoothedColours[block] / UsualColour) * grainLevels[block];

    private double BinOfBlock(int block) => bins.BinAt((block + 0.5) * NoiseProfile.BlockLength);
}
