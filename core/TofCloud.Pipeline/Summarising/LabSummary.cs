using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;
using TofCloud.Core.Studies;
using TofCloud.Core.Studies.Scorecards;
using TofCloud.Pipeline.Measuring;

namespace TofCloud.Pipeline.Summarising;

/// <summary>One laboratory's row in the labs table. Corrections are means over its aligned spectra.</summary>
/// <param name="DriftPpm">The change of the shift from its first to its last acquisition, along a fitted line.</param>
internal sealed record LabSummary(
    string Lab,
    int Spectra,
    int Flagged,
    int Failed,
    double? OffsetNs,
    double? Scale,
    double? ShiftPpm,
    double? DriftPpm,
    DateTimeOffset? FirstAcquired,
    DateTimeOffset? LastAcquired,
    double? ScatterBeforePpm,
    double? ScatterPpm,
    double? HeldOutPpm)
{
    public Scorecard? Scorecard { get; init; }
}

/// <summary>Gathers a summary from rows as they stream by.</summary>
internal sealed class LabTally
{
    private int spectra;
    private int flagged;
    private int failed;
    private Moments offsetNs;
    private Moments scale;
    private Moments shiftPpm;
    private Moments heldOutPpm;
    private RunningSlope shiftPerSecond;
    private DateTimeOffset? first;
    private DateTimeOffset? last;

    public void Add(SpectrumRow row)
    {
        spectra++;
        failed += row.Failure is null ? 0 : 1;
        flagged += row.Failure is null && row.Faults != SpectrumFaults.None ? 1 : 0;
        DateTimeOffset? acquired = row.Header?.Info.AcquiredAt;
        first = first is null || acquired < first ? acquired : first;
        last = last is null || acquired > last ? acquired : last;
        if (row.Alignment is { } alignment && !alignment.Faults.HasFlag(SpectrumFaults.Unaligned))
        {
            offsetNs.Add(alignment.OffsetNs);
            scale.Add(alignment.Scale);
            shiftPpm.Add(row.ShiftPpm);
            heldOutPpm.Add(alignment.HeldOutPpm);
            shiftPerSecond.Add(acquired?.ToUnixTimeMilliseconds() / 1e3 ?? double.NaN, row.ShiftPpm);
        }
    }

    public LabSummary ToSummary(string lab, FeatureQuality[] keyFeatures) => new(
        lab,
        spectra,
        flagged,
        failed,
        Known(offsetNs.Mean),
        Known(scale.Mean),
        Known(shiftPpm.Mean),
        Known(shiftPerSecond.Slope * (last - first)?.TotalSeconds ?? double.NaN),
        first,
        last,
        Known(Robust.MedianOfFinite(keyFeatures.Select(feature => feature.RawCvPpm))),
        Known(Robust.MedianOfFinite(keyFeatures.Select(feature => feature.CvPpm))),
        Known(heldOutPpm.Mean));

    private static double? Known(double value) => double.IsFinite(value) ? value : null;
}
