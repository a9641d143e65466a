using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Filters;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Conditioning;

/// <summary>A conditioned record at the nine points per width for which the filters of Malyarenko et al. 2006 are made.</summary>
internal sealed class FineTrace
{
    private readonly ConditionedTrace trace;
    private readonly ShapeLaw shape;

    public FineTrace(ConditionedTrace trace, ShapeLaw shape, ScratchBuffers scratch)
    {
        (this.trace, this.shape) = (trace, shape);
        Samples = trace.CorrectedSamples(scratch);
        foreach (Stretch masked in trace.Record.Masked)
        {
            Samples.Slice(masked.Start, masked.Length).Clear();
        }

        Samples.HoldEnds();
        Bins = new BinGrid(WidthAt, Samples.Length, TargetFilter.PointsPerWidth);
        Means = Bins.Resample(Samples, scratch);
    }

    /// <summary>The raw samples less the baseline, and zero where they are masked.</summary>
    public Series Samples { get; }

    public BinGrid Bins { get; }

    /// <summary>The mean of the samples in each bin.</summary>
    public Series Means { get; }

    /// <summary>As in the paper, one line shape serves the whole record.</summary>
    public TargetFilter Filter => TargetFilter.For(shape.At(shape.Points / 2.0));

    /// <summary>The width of a peak, in samples.</summary>
    public float WidthAt(double sample) => trace.Widths.At(sample) * shape.Width / BinGrid.PointsPerWidth;
}
