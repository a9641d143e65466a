using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Recognising;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment.Landmarks;

/// <summary>A spectrum that is held while landmarks are learned.</summary>
internal sealed class Member(string lab, FlightPeaks peaks)
{
    public string Lab { get; } = lab;

    public FlightPeaks Peaks { get; } = peaks;

    public Signature Signature { get; } = Signature.Of(peaks);

    public double NarrowWidth { get; } = Robust.NearestRank([.. peaks.Widths], 0.1);

    /// <summary>Whether it came after the sample, because the sample's landmarks served it poorly.</summary>
    public bool IsLate { get; init; }

    /// <summary>From its own axis to its group's.</summary>
    public Correction Correction { get; set; } = Correction.Identity;

    /// <summary>Follows the correction by another.</summary>
    public void Move(Correction next)
    {
        double first = Signature.Flights[0], last = Signature.Flights[^1];
        Correction = Correction.Then(next, (first + last) / 2, (last - first) / 2);
    }
}
