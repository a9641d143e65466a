using System.Numerics;

namespace TofCloud.Core.Spectra;

/// <summary>A fitted peak, under the file's own calibration. NaN stands for a value that the file cannot give.</summary>
public readonly record struct Peak
{
    /// <summary>The apex of the fitted line shape. NaN without a calibration.</summary>
    public double Mz { get; init; }

    /// <summary>The flight time of the apex. NaN when the file records none.</summary>
    public double TimeNs { get; init; }

    /// <summary>One standard deviation of <see cref="Mz"/>, or of <see cref="TimeNs"/> when there is no calibration.</summary>
    public float Sigma { get; init; }

    /// <summary>The full width at half height, in the unit of <see cref="Sigma"/>.</summary>
    public float Fwhm { get; init; }

    /// <summary>The height above the baseline.</summary>
    public float Height { get; init; }

    /// <summary>The peak's intensity summed over the digitiser's samples.</summary>
    public float Area { get; init; }

    /// <summary>The signal-to-noise ratio. NaN for a peak that came from a centroided list.</summary>
    public float Snr { get; init; }

    /// <summary>The place on the file's own axis: <see cref="Mz"/>, or <see cref="TimeNs"/> when there is no calibration.</summary>
    internal double MzOrNs => double.IsNaN(Mz) ? TimeNs : Mz;

    /// <summary>
    /// How far four other fits of the same line move the apex, in units of <see cref="Fwhm"/>. All zero when there are none.
    /// </summary>
    internal Vector4 RefitWidths { get; init; }

    /// <summary>The flight time that <see cref="Fwhm"/> spans.</summary>
    internal float FwhmNs { get; init; }

    internal Peak MovedBy(double widths) =>
        widths == 0 ? this : this with { Mz = Mz + (widths * Fwhm), TimeNs = TimeNs + (widths * (double.IsNaN(Mz) ? Fwhm : FwhmNs)) };
}
