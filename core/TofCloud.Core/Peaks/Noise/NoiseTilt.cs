using TofCloud.Core.Numerics;

namespace TofCloud.Core.Peaks.Noise;

/// <summary>Tells differenced noise from the other colours by how it adds up over neighbouring samples.</summary>
internal static class NoiseTilt
{
    private const int Summed = 8;
    private const int ProbeLength = 3 * Summed;
    private const int Probes = 256;

    // Sums of eight samples are 2.8 times as rough as single ones in white noise, and no rougher in differenced noise.
    private const float RoughestRatio = 1.9f;

    /// <param name="apexes">Where the peaks lie, in rising order. Only the middle third of each gap between them is probed.</param>
    public static bool IsDifferenced(ReadOnlySpan<float> samples, ReadOnlySpan<float> apexes)
    {
        if (samples.Length < Probes)
        {
            return false;
        }

        Span<float> ofSingles = stackalloc float[Probes], ofSums = stackalloc float[Probes];
        for (int probe = 0; probe < Probes; probe++)
        {
            (int gap, int along) = Math.DivRem(probe * (apexes.Length + 1), Probes);
            float from = gap > 0 ? apexes[gap - 1] : 0, to = gap < apexes.Length ? apexes[gap] : samples.Length;
            float centre = Arithmetic.Lerp(from, to, (1 + ((float)along / Probes)) / 3);
            int start = Math.Clamp((int)centre - (ProbeLength / 2), 0, samples.Length - ProbeLength);
            ReadOnlySpan<float> near = samples.Slice(start, ProbeLength);
            float bend = 0;
            for (int i = 0; i < Summed; i++)
            {
                bend += near[i] - (2 * near[i + Summed]) + near[i + (2 * Summed)];
            }

            ofSums[probe] = Math.Abs(bend);
            ofSingles[probe] = Math.Abs(near[Summed] - (2 * near[Summed + 1]) + near[Summed + 2]);
        }

        return Robust.Median(ofSums) < RoughestRatio * Robust.Median(ofSingles);
    }
}
