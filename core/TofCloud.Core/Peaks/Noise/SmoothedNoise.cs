using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Filters;
using TofCloud.Core.Peaks.Grids;

namespace TofCloud.Core.Peaks.Noise;

/// <summary>
/// An amplifier or an exporter may smooth the noise over several samples. Where bins are shorter than that, the grain is
/// nearly gone, and noise looks like a crowd of peaks. Unlike a crowd, it does so all along the record.
/// </summary>
internal static class SmoothedNoise
{
    private const int Windows = 4;
    private const int WindowPoints = 2 * NoiseProfile.BlockLength;
    private const double BinGrowth = 1.25;

    // With this many clear peaks, a crowd is the likelier cause, and to take it for noise would lose real peaks.
    private const int CrowdAnchors = 12;

    /// <summary>The colour that noise alone has in each block's bins: its level at the scale of a peak over its grain.</summary>
    /// <param name="least">A block gets zero if its colour is less than this.</param>
    public static float[] Colours(Record record, BinGrid grid, int blocks, int anchors, float least, ScratchBuffers scratch)
    {
        float[] colours = new float[blocks];
        (double Bin, float Colour) probed = (double.NaN, 0);
        double shortestRough = double.PositiveInfinity;
        for (int block = 0; block < blocks && anchors < CrowdAnchors; block++)
        {
            double bin = grid.BinAt((block + 0.5) * NoiseProfile.BlockLength);
            if (bin * BinGrowth < shortestRough)
            {
                bool isNearProbe = bin >= probed.Bin && bin < probed.Bin * BinGrowth;
                probed = isNearProbe ? probed : (bin, QuietestColour(record, bin, scratch));

                // Longer bins have less colour still, and need no probe.
                (colours[block], shortestRough) = probed.Colour > least ? (probed.Colour, shortestRough) : (0, bin);
            }
        }

        return colours;
    }

    // Windows in the later half of the record, where peaks are fewer and much wider than these bins.
    private static float QuietestColour(Record record, double bin, ScratchBuffers scratch)
    {
        int length = (int)(WindowPoints * bin), room = record.Samples.Length - length;
        if (room < length)
        {
            return 0;
        }

        var grid = new BinGrid(_ => (float)bin, length, pointsPerWidth: 1);
        float floor = record.NoiseFloor(bin), quietest = float.MaxValue;
        for (int window = 0; window < Windows; window++)
        {
            using ScratchBuffers.ShortLoan loan = scratch.Briefly();
            Series samples = scratch.Copy(record.Samples.Slice(room - (window * (room / (2 * Windows))), length));
            samples.HoldEnds();
            Series points = grid.Resample(samples, scratch);
            float LevelAfter(float[] kernel) => NoiseProfile.MeasureWhole(Correlation.Apply(points, kernel, scratch), floor);
            quietest = Math.Min(quietest, LevelAfter(PeakFilter.Sensitive.Kernel) / LevelAfter(PeakFilter.Grain));
        }

        return quietest;
    }
}
