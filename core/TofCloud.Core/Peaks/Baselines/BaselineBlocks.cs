using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Grids;

namespace TofCloud.Core.Peaks.Baselines;

/// <summary>A resampled trace in blocks of two peak widths, which is all the detail that a baseline needs.</summary>
/// <param name="Means">The mean of each block.</param>
/// <param name="Moments">The mean of each value times its distance from the centre, in blocks.</param>
/// <param name="Noise">The standard deviation of that mean; infinite where the block is masked.</param>
/// <param name="Shares">From 0 to 1, how far each block is free of peaks.</param>
internal sealed record BaselineBlocks(Series Means, Series Moments, Series Noise, Series Shares, BinGrid Bins)
{
    public const int PointsPerBlock = Series.Lanes;

    public int Count => Means.Length;

    public double SamplesIn(int block) => Bins.BinOf(block / (BinGrid.BinsPerSegment / PointsPerBlock)) * PointsPerBlock;

    public double CentreOf(int block) => Bins.SampleAt(((block + 0.5) * PointsPerBlock) - 0.5);
}
