using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Baselines;
using TofCloud.Core.Peaks.Filters;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Noise;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Conditioning;

/// <summary>A record resampled to a constant number of points per peak, with its baseline removed and its noise measured.</summary>
internal sealed class ConditionedTrace
{
    // Shot noise follows the expected signal. A light smoothing keeps a point's own noise out of its weight.
    private static readonly float[] Smoothing = PeakFilter.Gaussian(1, 2);

    private readonly Series baseline;

    public ConditionedTrace(
        Record record, WidthCurve widths, int anchors, SignalSettings settings, SweepEquations equations, ScratchBuffers scratch)
    {
        Record = record;
        Widths = widths;
        Bins = new BinGrid(widths.At, record.Samples.Length, BinGrid.PointsPerWidth);
        Signal = Bins.Resample(record.Samples, scratch);
        Noise = new NoiseModel(Signal, record, Bins, anchors, settings.Noise, scratch);
        using (scratch.Briefly())
        {
            Levels = Noise.Filter(Signal, PeakFilter.Sensitive.Kernel).Levels;
        }

        bool isBare = anchors < WidthCurve.FewestAnchors;
        (baseline, BaselineMethod) = Baseline.Estimate(Signal, record, Bins, Levels, isBare, settings.Baseline, equations, scratch);
        Span<Vector256<float>> values = Signal.Vectors, under = baseline.Vectors;
        for (int v = 0; v < values.Length; v++)
        {
            values[v] -= under[v];
        }

        Masked = [.. record.Masked.Select(Bins.PointsOf)];
        foreach (Stretch stretch in Masked)
        {
            Signal.Slice(stretch.Start, stretch.Length).Clear();
        }

        Signal.HoldEnds();
        Concavity = Correlation.Apply(Signal, PeakFilter.Sensitive.Kernel, scratch);
        Noise.FillUnusable(Concavity, PeakFilter.Sensitive.Reach / 2, 0);
        Noise.LearnShotGain(Signal);
        Smooth = Correlation.Apply(Signal, Smoothing, scratch);
        Deviation = Noise.PerPoint(Levels, Smooth);
        Precision = Noise.Precision(Deviation);
    }

    public Record Record { get; }

    public WidthCurve Widths { get; }

    public BinGrid Bins { get; }

    public NoiseModel Noise { get; }

    public BaselineMethod BaselineMethod { get; }

    /// <summary>The masked stretches, in points.</summary>
    public Stretch[] Masked { get; }

    /// <summary>The baseline-corrected mean of each bin.</summary>
    public Series Signal { get; }

    public Series Smooth { get; }

    /// <summary>The signal after <see cref="PeakFilter.Sensitive"/>.</summary>
    public Series Concavity { get; }

    /// <summary>The noise at the scale of a peak, in the blocks of <see cref="NoiseProfile"/>. Peaks raise it a little.</summary>
    public float[] Levels { get; }

    /// <summary>The same for each point, with shot noise.</summary>
    public Series Deviation { get; }

    /// <summary>Its inverse, and zero where the trace is unusable.</summary>
    public Series Precision { get; }

    /// <summary>The grain of the trace at a sample: the part of the noise that a crowd of peaks does not raise.</summary>
    public float NoiseAt(int sample) => Noise.GrainAt((float)Bins.PointAt(sample));

    public float BaselineAt(int sample)
    {
        double point = Bins.PointAt(sample);
        int below = (int)Math.Floor(point);
        return Arithmetic.Lerp(baseline[below], baseline[below + 1], (float)(point - below));
    }

    /// <summary>The raw samples less the baseline.</summary>
    public Series CorrectedSamples(ScratchBuffers scratch)
    {
        Series corrected = scratch.Rent(Record.Samples.Length);
        for (int i = 0; i < corrected.Length; i++)
        {
            corrected[i] = Record.Samples[i] - BaselineAt(i);
        }

        corrected.HoldEnds();
        return corrected;
    }
}
