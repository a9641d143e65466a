namespace TofCloud.Core.Spectra;

/// <summary>The physical and mathematical constants of mass spectra.</summary>
internal static class Constants
{
    public const double ProtonDa = 1.007276467;

    /// <summary>Carbon 13 less carbon 12.</summary>
    public const double IsotopeSpacingDa = 1.00335;

    /// <summary>The full width at half height of a Gaussian, in standard deviations: 2 sqrt(2 ln 2).</summary>
    public const double FwhmPerSigma = 2.354820045;
}
