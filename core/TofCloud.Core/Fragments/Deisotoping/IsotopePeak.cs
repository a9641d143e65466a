using System.Runtime.CompilerServices;

namespace TofCloud.Core.Fragments.Deisotoping;

/// <summary>A peak with its errors, and how much of it the isotopes of lighter ions explain.</summary>
/// <param name="mzVariance">The variance of its m/z.</param>
/// <param name="perCount">Its variance over its intensity, which is the size of one ion where ions are counted.</param>
internal struct IsotopePeak(double mz, double mzVariance, double fwhm, double intensity, double perCount)
{
    /// <summary>An excess of this many standard deviations over the expected isotope is another ion.</summary>
    public const double SignificantSigmas = 3;

    /// <summary>Neighbours and uneven line shapes move even a strong peak by this share of its width.</summary>
    private const double SystematicWidths = 0.08;

    public double Mz { get; } = mz;

    public double MzVariance { get; } = mzVariance + (SystematicWidths * fwhm * SystematicWidths * fwhm);

    public double Intensity { get; } = intensity;

    public double PerCount { get; } = perCount;

    /// <summary>What the isotopes of lighter ions are expected to add up to here.</summary>
    public double Claimed { get; private set; }

    public double ClaimedVariance { get; private set; }

    /// <summary>Set when the peaks after it are better explained by a cluster that starts here.</summary>
    public bool StartsCluster { get; set; }

    public readonly double Unclaimed => double.MaxNative(0, Intensity - Claimed);

    public readonly double UnclaimedVariance => (PerCount * Intensity) + ClaimedVariance;

    /// <summary>Whether nothing is left that needs an ion of its own.</summary>
    public readonly bool IsExplained => Claimed > 0
        && (StartsCluster ? Unclaimed == 0 : Sigmas(Intensity, Claimed, (PerCount * Claimed) + ClaimedVariance) < SignificantSigmas);

    /// <summary>
    /// How far a count lies above its expectation. Square roots make small counts nearly normal (Anscombe, Biometrika 35:246, 1948).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sigmas(double observed, double expected, double variance) =>
        2 * (Math.Sqrt(observed * expected) - expected) / Math.Sqrt(variance);

    public void Claim(double expected, double variance)
    {
        Claimed += expected;
        ClaimedVariance += variance;
    }
}
