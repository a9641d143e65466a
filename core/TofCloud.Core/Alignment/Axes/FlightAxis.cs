namespace TofCloud.Core.Alignment.Axes;

/// <summary>
/// The axis on which spectra are aligned: sqrt(m/z), or ns without a calibration. Both are linear in flight time, so on both
/// a trigger error is an offset and a voltage error a scale.
/// </summary>
internal static class FlightAxis
{
    public static double FromMzOrNs(double mzOrNs, bool isMass) => isMass ? Math.Sqrt(mzOrNs) : mzOrNs;

    public static double ToMzOrNs(double flight, bool isMass) => isMass ? flight * flight : flight;

    /// <summary>The length in Da or ns of one unit of the flight axis.</summary>
    public static double DaOrNsPerUnit(double flight, bool isMass) => isMass ? 2 * flight : 1;
}
