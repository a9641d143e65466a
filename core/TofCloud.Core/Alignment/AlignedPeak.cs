namespace TofCloud.Core.Alignment;

/// <summary>A peak on the dataset's axis. The place is NaN when its spectrum cannot be put on that axis.</summary>
/// <remarks>The service's stored runs hold arrays of these, so the size and the order of the first four fields are fixed.</remarks>
/// <param name="Sigma">One standard deviation of the place, the alignment's uncertainty included.</param>
/// <param name="Fwhm">For a centroided list, the width that was assumed.</param>
/// <param name="ToLandmark">What must be added to the place to reach the landmark that the peak was taken for. NaN for none.</param>
internal readonly record struct AlignedPeak(double MzOrNs, float Sigma, float Fwhm, float Snr, float ToLandmark = float.NaN)
{
    /// <summary>Noise does not reach this signal-to-noise ratio.</summary>
    private const float ClearSnr = 10;

    public bool IsLandmark => !float.IsNaN(ToLandmark);

    /// <summary>Where its ion is known to lie. For a landmark this is the same in all replicates, which no border can then part.</summary>
    public double IonMzOrNs => IsLandmark ? MzOrNs + ToLandmark : MzOrNs;

    /// <summary>Whether it is too strong to be noise. Whoever made a centroided list, which has no ratio, has judged its peaks.</summary>
    public bool IsClear => !(Snr < ClearSnr);

    /// <summary>The root of the signal-to-noise ratio, so that one spectrum's giant peak does not outvote all the others.</summary>
    public double Strength => Math.Sqrt(float.IsFinite(Snr) ? Math.Max(Snr, 1) : ClearSnr);
}
