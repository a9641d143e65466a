using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Overloads;
using TofCloud.Core.Peaks.Shapes;
using TofCloud.Core.Spectra;
using static System.FormattableString;

namespace TofCloud.Core.Peaks;

/// <summary>Collects the flags of one spectrum, and the sentences that explain them to the user.</summary>
internal sealed class Diagnosis(GaplessGrid grid)
{
    public SpectrumFaults Faults { get; private set; }

    public List<string> Notes { get; } = [];

    /// <param name="findings">Those of one kind are in rising order of place, and share a sentence.</param>
    public void AddOverloads(List<OverloadFinding> findings)
    {
        while (findings.Count > 0)
        {
            OverloadFinding first = findings[0];
            bool IsAlike(OverloadFinding other) => other.What == first.What && other.Remedy == first.Remedy;
            double from = grid.MzOrNsAt(first.Samples.Start), to = grid.MzOrNsAt(findings.FindLast(IsAlike).Samples.End - 1);
            int count = findings.RemoveAll(IsAlike);
            string where = grid.HasMz ? Invariant($"m/z {from:F0} to {to:F0}") : Invariant($"{from:F0} to {to:F0} ns");
            Add(first.Fault, Invariant($"{first.What} {(count > 1 ? $"{count} times " : "")}from {where}{first.Remedy}"));
        }
    }

    public void AddSplit(Split split, bool isRecovered)
    {
        if (split.Share > 0)
        {
            string delay = grid.TimeAxis is { } clock
                ? Invariant($"{split.DelaySamples * clock.StepNs:F1} ns")
                : Invariant($"{split.DelaySamples:F1} samples");
            string remedy = isRecovered ? " Each pair was fitted as one peak, at the earlier place." : "";
            string late = Invariant($"{100 * split.Share:F0} % of the signal came {delay} late");
            Add(SpectrumFaults.Split, $"Trigger jitter split the peaks: {late}.{remedy}");
        }
    }

    public void AddEvidence(int peaks, int anchors, bool isAllPinned)
    {
        if (peaks == 0)
        {
            Add(SpectrumFaults.Empty, "No peak stands out from the noise.");
        }
        else if (anchors < WidthCurve.FewestAnchors && !isAllPinned)
        {
            Notes.Add(anchors > 0 ? "Fewer than three peaks are clear, so what was learned from them was applied to the whole record."
                : "No peak is clear enough to learn from, so safe values stand in for what the settings do not pin: "
                    + "a Gaussian shape and a resolving power of 600.");
        }
    }

    private void Add(SpectrumFaults fault, string note)
    {
        Faults |= fault;
        Notes.Add(note);
    }
}
