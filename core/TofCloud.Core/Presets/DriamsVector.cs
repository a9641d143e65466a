using System.Numerics.Tensors;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Presets;

/// <summary>
/// The fixed recipe behind the DRIAMS database (Weis et al., Nature Medicine 28:164, 2022). Nothing is learned or
/// aligned, because models trained on that database expect exactly these numbers.
/// </summary>
internal static class DriamsVector
{
    public const int Bins = 6000;
    public const int LowMz = 2000;
    public const int BinDa = 3;

    private const int SnipIterations = 20;

    private static readonly SavitzkyGolay Smoother = new(halfWindow: 10);

    /// <returns>Null unless the spectrum is a calibrated profile with some signal.</returns>
    public static float[]? Of(Spectrum spectrum)
    {
        if (spectrum.Info.Representation != Representation.Profile || spectrum.Mz.Length < Smoother.Window)
        {
            return null;
        }

        double[] trace = Smooth(SquareRoot(spectrum.Intensity.Span));
        RemoveBaseline(trace);

        // The authors normalise the whole record and trim it afterwards.
        return TryNormalise(spectrum.Mz.Span, trace) ? Bin(spectrum.Mz.Span, trace) : null;
    }

    public static double[] SquareRoot(ReadOnlySpan<double> intensity)
    {
        var roots = new double[intensity.Length];
        TensorPrimitives.Max(intensity, 0, roots);
        TensorPrimitives.Sqrt<double>(roots, roots);
        return roots;
    }

    public static double[] Smooth(ReadOnlySpan<double> trace)
    {
        double[] smooth = Smoother.Smooth(trace);
        TensorPrimitives.Max<double>(smooth, 0, smooth);
        return smooth;
    }

    public static void RemoveBaseline(Span<double> trace) => TensorPrimitives.Subtract(trace, Snip.Baseline(trace, SnipIterations), trace);

    /// <summary>Scales to a total ion current of 1, which MALDIquant takes as the area over m/z and not as the sum.</summary>
    public static bool TryNormalise(ReadOnlySpan<double> mz, Span<double> trace)
    {
        double area = 0;
        for (int i = 1; i < mz.Length; i++)
        {
            area += (trace[i - 1] + trace[i]) / 2 * (mz[i] - mz[i - 1]);
        }

        if (area > 0)
        {
            TensorPrimitives.Divide(trace, area, trace);
        }

        return area > 0;
    }

    /// <summary>Sums the points of each bin. A bin holds its upper edge and not its lower, as in the authors' maldi-learn.</summary>
    public static float[] Bin(ReadOnlySpan<double> mz, ReadOnlySpan<double> trace)
    {
        var sums = new double[Bins];
        for (int i = 0; i < mz.Length; i++)
        {
            double bin = Math.Ceiling((mz[i] - LowMz) / BinDa) - 1;
            if (bin is >= 0 and < Bins)
            {
                sums[(int)bin] += trace[i];
            }
        }

        return Array.ConvertAll(sums, sum => (float)sum);
    }
}
