using TofCloud.Core.Numerics;

namespace TofCloud.Core.Peaks.Filters;

/// <summary>The variable-width moving average of Malyarenko et al. 2004.</summary>
internal static class MovingAverage
{
    /// <summary>
    /// The mean over a window at each sample, times the square root of its length, which gives white noise its old level at every
    /// mass.
    /// </summary>
    /// <param name="windowAt">The length of the window at a sample. It is rounded to an odd number.</param>
    public static Series Rescaled(Series samples, Func<double, float> windowAt, ScratchBuffers scratch)
    {
        double[] sums = new double[samples.Length + 1];
        for (int i = 0; i < samples.Length; i++)
        {
            sums[i + 1] = sums[i] + samples[i];
        }

        Series averaged = scratch.Rent(samples.Length);
        for (int i = 0; i < samples.Length; i++)
        {
            Stretch window = new Stretch(i, i + 1).Widen((int)(windowAt(i) / 2), samples.Length);
            averaged[i] = (float)((sums[window.End] - sums[window.Start]) / Math.Sqrt(window.Length));
        }

        averaged.HoldEnds();
        return averaged;
    }
}
