using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Grids;

namespace TofCloud.Core.Peaks.Baselines;

/// <summary>The charge that a trace leaves on the detector: the trace through a leaky integrator that starts empty.</summary>
/// <param name="RatePerSample">Minus the logarithm of (1 - a) d, for the share a and the decay d of Malyarenko et al.</param>
/// <param name="Gain">a over that rate: the share of a lasting signal that ends up as baseline.</param>
internal readonly record struct LeakingCharge(double RatePerSample, float Gain)
{
    public void AddTo(Series baseline, Series trace, BinGrid bins)
    {
        double held = 0;
        for (int segment = 0; segment < bins.Segments; segment++)
        {
            double halfKept = Math.Exp(-0.5 * RatePerSample * bins.BinOf(segment));
            int end = Math.Min(trace.Length, (segment + 1) * BinGrid.BinsPerSegment);
            for (int point = segment * BinGrid.BinsPerSegment; point < end; point++)
            {
                baseline[point] += Gain * (float)(trace[point] + ((held - trace[point]) * halfKept));
                held = trace[point] + ((held - trace[point]) * halfKept * halfKept);
            }
        }
    }
}
