using System.Numerics.Tensors;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Intensities;

/// <summary>The normalisations that divide a whole spectrum by one number. NaN stands for not measured.</summary>
internal static class Normaliser
{
    /// <summary>Divides a spectrum's areas in place. They become NaN when there is nothing to divide by.</summary>
    /// <param name="reference">From <see cref="QuotientReference"/>; needed only for that method.</param>
    public static void Normalise(
        Normalisation method, Span<float> areas, ReadOnlySpan<bool> isDetected, double totalIntensity, float[]? reference)
    {
        double divisor = method switch
        {
            Normalisation.None => 1,
            Normalisation.Tic => totalIntensity,
            Normalisation.Median => MedianQuotient(areas, isDetected, reference: null),
            _ => MedianQuotient(areas, isDetected, reference),
        };
        TensorPrimitives.Multiply(areas, divisor > 0 ? (float)(1 / divisor) : float.NaN, areas);
    }

    /// <summary>
    /// The median spectrum of probabilistic quotient normalisation (Dieterle et al., Anal. Chem. 78, 4281, 2006).
    /// Each median is over the spectra in which the feature was detected, since elsewhere its area is noise.
    /// </summary>
    /// <param name="rows">Areas normalised to the total ion current, NaN where not detected.</param>
    public static float[] QuotientReference(IReadOnlyList<float[]> rows, int features) =>
        [.. Enumerable.Range(0, features).Select(feature => (float)Robust.MedianOfFinite(rows.Select(row => (double)row[feature])))];

    private static double MedianQuotient(ReadOnlySpan<float> areas, ReadOnlySpan<bool> isDetected, float[]? reference)
    {
        List<double> quotients = [];
        for (int feature = 0; feature < areas.Length; feature++)
        {
            if (isDetected[feature])
            {
                quotients.Add(areas[feature] / (double)(reference?[feature] ?? 1));
            }
        }

        return Robust.MedianOfFinite(quotients);
    }
}
