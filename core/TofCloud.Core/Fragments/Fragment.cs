using TofCloud.Core.Spectra;

namespace TofCloud.Core.Fragments;

/// <summary>A monoisotopic peak of an MS/MS spectrum.</summary>
public readonly record struct Fragment
{
    // A run stores millions of fragments, and in this order the fields fill 16 bytes.
    private readonly short charge, isotopes;
    private readonly float intensity;

    internal Fragment(double mz, float intensity, int charge, int isotopes) =>
        (Mz, this.intensity, this.charge, this.isotopes) = (mz, intensity, (short)charge, (short)isotopes);

    /// <summary>The centre of the peak, under the file's own calibration.</summary>
    public double Mz { get; }

    /// <summary>The sum of its points, less what the isotopes of lighter ions add to it.</summary>
    public float Intensity => intensity;

    /// <summary>Negative for negative ions; 0 when the spectrum was not deisotoped.</summary>
    public int Charge => charge;

    /// <summary>How many heavier isotopes were seen. With none, a single charge is assumed.</summary>
    public int Isotopes => isotopes;

    /// <summary>The neutral mass in daltons, taking protons as the charge carriers. NaN without a charge.</summary>
    public double Mass => Charge == 0 ? double.NaN : (Mz * Math.Abs(Charge)) - (Charge * Constants.ProtonDa);

    internal Fragment AsSinglyCharged() => Math.Abs(Charge) <= 1
        ? this
        : new Fragment(Mass + (Math.Sign(Charge) * Constants.ProtonDa), Intensity, Math.Sign(Charge), Isotopes);
}
