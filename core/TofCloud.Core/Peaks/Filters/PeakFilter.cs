using TofCloud.Core.Spectra;

namespace TofCloud.Core.Peaks.Filters;

/// <summary>
/// A difference of two Gaussians: the least-squares test for a peak above a local offset, in a tapered sliding window
/// (Tracy et al. 2008, step 1). It answers only where the trace is concave, so a tail or a slope is never a peak.
/// </summary>
/// <remarks>The kernel has unit norm, so that white noise passes at its own level.</remarks>
internal sealed class PeakFilter
{
    private readonly float coreSigma;
    private readonly float surroundSigma;
    private readonly float scale;

    public PeakFilter(float coreSigma, float surroundSigma)
    {
        this.coreSigma = coreSigma;
        this.surroundSigma = surroundSigma;
        int reach = (int)MathF.Ceiling(2.8f * surroundSigma);
        float[] surround = Gaussian(surroundSigma, reach);
        Kernel = Gaussian(coreSigma, reach);
        for (int i = 0; i < Kernel.Length; i++)
        {
            Kernel[i] -= surround[i];
        }

        scale = Normalise(Kernel);
    }

    /// <summary>For peaks four points wide. It keeps four fifths of the matched filter's gain in white noise.</summary>
    public static PeakFilter Sensitive { get; } = new(1.7f, 4.2f);

    /// <summary>Separates peaks four points wide that stand less than a width apart.</summary>
    public static PeakFilter Sharp { get; } = new(1.0f, 1.7f);

    /// <summary>A short kernel for the search over all widths.</summary>
    public static PeakFilter Survey { get; } = new(1.1f, 2.1f);

    /// <summary>The slope of a peak four points wide, with unit norm. The noise that it passes is what moves a fitted place.</summary>
    public static float[] Slope { get; } = MakeSlope();

    /// <summary>Passes, with unit norm, the frequencies just above those of a peak four points wide: the grain of the trace.</summary>
    public static float[] Grain { get; } = MakeGrain();

    public float[] Kernel { get; }

    public int Reach => Kernel.Length / 2;

    /// <summary>The output at the apex of a Gaussian of unit height.</summary>
    public float Gain(float widthPoints)
    {
        float sigma = widthPoints / (float)Constants.FwhmPerSigma;
        float variance = sigma * sigma;
        float core = 1 / MathF.Sqrt(variance + (coreSigma * coreSigma));
        float surround = 1 / MathF.Sqrt(variance + (surroundSigma * surroundSigma));
        return scale * sigma * (core - surround);
    }

    /// <summary>A Gaussian kernel that sums to 1.</summary>
    public static float[] Gaussian(float sigma, int reach)
    {
        float[] kernel = new float[(2 * reach) + 1];
        float sum = 0;
        for (int i = 0; i < kernel.Length; i++)
        {
            sum += kernel[i] = MathF.Exp(-0.5f * (i - reach) * (i - reach) / (sigma * sigma));
        }

        Multiply(kernel, 1 / sum);
        return kernel;
    }

    // The derivative of a Gaussian, less that of a wider one, so that a sloping background gives no output.
    private static float[] MakeSlope()
    {
        const int Reach = 12;
        float[] kernel = Gaussian(1.7f, Reach);
        float[] surround = Gaussian(4.5f, Reach);
        float moment = 0, surroundMoment = 0;
        for (int i = -Reach; i <= Reach; i++)
        {
            moment += i * i * kernel[i + Reach];
            surroundMoment += i * i * surround[i + Reach];
        }

        for (int i = -Reach; i <= Reach; i++)
        {
            kernel[i + Reach] = i * (kernel[i + Reach] - (surround[i + Reach] * moment / surroundMoment));
        }

        Normalise(kernel);
        return kernel;
    }

    private static float[] MakeGrain()
    {
        const int Reach = 7;
        const float CyclesPerPoint = 0.42f;
        float[] envelope = Gaussian(2.6f, Reach), kernel = new float[envelope.Length];
        float sum = 0;
        for (int i = 0; i < kernel.Length; i++)
        {
            sum += kernel[i] = envelope[i] * MathF.Cos(MathF.Tau * CyclesPerPoint * (i - Reach));
        }

        for (int i = 0; i < kernel.Length; i++)
        {
            kernel[i] -= sum * envelope[i];
        }

        Normalise(kernel);
        return kernel;
    }

    private static float Normalise(float[] kernel)
    {
        float squares = 0;
        foreach (float coefficient in kernel)
        {
            squares += coefficient * coefficient;
        }

        float factor = 1 / MathF.Sqrt(squares);
        Multiply(kernel, factor);
        return factor;
    }

    private static void Multiply(float[] kernel, float factor)
    {
        foreach (ref float coefficient in kernel.AsSpan())
        {
            coefficient *= factor;
        }
    }
}
