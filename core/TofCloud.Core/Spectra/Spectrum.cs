using System.Numerics.Tensors;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Spectra;

/// <summary>A spectrum as it was recorded: intensities against m/z, flight time, or both.</summary>
/// <remarks>The arrays are not copied, so the caller must not change them afterwards.</remarks>
public sealed class Spectrum
{
    /// <summary>Makes a spectrum. It may have no points at all.</summary>
    /// <param name="mz">Positive and strictly rising; empty when there is no calibration.</param>
    /// <param name="intensity">Finite values, one per point.</param>
    /// <param name="timeAxis">The flight times, when they are known.</param>
    /// <param name="info">What else is known.</param>
    /// <exception cref="ArgumentException">The axes do not fit the intensities, or a value is not allowed.</exception>
    public Spectrum(ReadOnlyMemory<double> mz, ReadOnlyMemory<double> intensity, TimeAxis? timeAxis = null, SpectrumInfo? info = null)
        : this(info ?? new SpectrumInfo(), mz, intensity, timeAxis)
    {
        if (mz.Length != intensity.Length && !(mz.IsEmpty && timeAxis is not null))
        {
            throw new ArgumentException($"There are {mz.Length} m/z values for {intensity.Length} intensities.", nameof(mz));
        }

        if (timeAxis is { } axis && !(axis.StepNs > 0 && double.IsFinite(axis.StepNs) && double.IsFinite(axis.FirstNs)))
        {
            throw new ArgumentException("Flight times must be finite and rise.", nameof(timeAxis));
        }

        RequireRising(mz.Span);

        // A finite sum settles it, and is far quicker.
        if (!double.IsFinite(TensorPrimitives.Sum(intensity.Span)) && !TensorPrimitives.IsFiniteAll(intensity.Span))
        {
            throw new ArgumentException("Intensities must be finite.", nameof(intensity));
        }
    }

    /// <summary>For a reader whose values cannot be wrong, such as whole counts on an axis that it has checked once for a plate.</summary>
    internal Spectrum(SpectrumInfo info, ReadOnlyMemory<double> mz, ReadOnlyMemory<double> intensity, TimeAxis? timeAxis) =>
        (Info, Mz, Intensity, TimeAxis) = (info, mz, intensity, timeAxis);

    /// <summary>The m/z of each point under the file's own calibration; empty when it has none.</summary>
    public ReadOnlyMemory<double> Mz { get; }

    /// <summary>The intensity of each point.</summary>
    public ReadOnlyMemory<double> Intensity { get; }

    /// <summary>The flight time of each point, when the file records it.</summary>
    public TimeAxis? TimeAxis { get; }

    /// <summary>What else the file says.</summary>
    public SpectrumInfo Info { get; }

    /// <summary>The number of points.</summary>
    public int Length => Intensity.Length;

    /// <summary>Samples recorded before point 0, which have no positive m/z. Their charge still lifts the baseline.</summary>
    internal ReadOnlyMemory<double> LeadIn { get; init; }

    /// <summary>The array that its reader had from <see cref="SpareSamples"/>, and that no other spectrum shares.</summary>
    internal double[]? OwnSamples { get; init; }

    /// <summary>How many of the points are zeros that the exporter had dropped and the reader put back.</summary>
    internal int RestoredZeros { get; init; }

    private static void RequireRising(ReadOnlySpan<double> mz)
    {
        int rising = mz is [> 0, ..] ? Rising.LengthOf(mz) : 0;
        if (rising < mz.Length)
        {
            double before = rising > 0 ? mz[rising - 1] : 0;
            throw new ArgumentException($"m/z must be positive and rise, but {mz[rising]} follows {before}.", nameof(mz));
        }

        if (mz is [.., double.PositiveInfinity])
        {
            throw new ArgumentException("m/z must be finite.", nameof(mz));
        }
    }
}
