using TofCloud.Core.Spectra;

namespace TofCloud.Core.Averaging;

/// <summary>How much later than the group's mean a trace's peaks lay, in the middle of the pivots. NaN stands for unknown.</summary>
/// <param name="StretchPpm">How the shift grows along the record, in samples per million samples.</param>
internal sealed record TraceShift(double Samples, double Ns, double MzPpm, double StretchPpm, int Pivots, double Correlation);

/// <param name="Shifts">One per trace. Null for a trace that went into the average as it was.</param>
/// <param name="Sharpening">The pivots' width at half height over that in the plain average; NaN when nothing was shifted.</param>
internal sealed record CombinedSpectrum(Spectrum Average, TraceShift?[] Shifts, double Sharpening)
{
    /// <summary>The places of the traces that are failed acquisitions, and so not in the average.</summary>
    public int[] LeftOut { get; init; } = [];
}
