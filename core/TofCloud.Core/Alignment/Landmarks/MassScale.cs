using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment.Landmarks;

/// <summary>
/// Label-free alignment fixes only how spectra lie to each other. The scale itself comes from the files' own calibrations.
/// </summary>
internal static class MassScale
{
    /// <summary>The map from the axis that spectra were aligned on to the one where their corrections average zero.</summary>
    public static Correction ToConsensus(List<Member> members, bool isMass)
    {
        List<Member> voters = members.FindAll(member => member.Peaks.IsMass == isMass);
        var values = new double[voters.Count];
        double low = Typical(member => member.Correction.Apply(member.Signature.Flights[0]));
        double high = Typical(member => member.Correction.Apply(member.Signature.Flights[^1]));

        // Trimming at each place apart could bend the axis where laboratories' errors cross, so the consensus is a line.
        double first = Typical(member => member.Correction.Invert(low)), last = Typical(member => member.Correction.Invert(high));
        double scale = (last - first) / (high - low);
        return Correction.Line(first - (scale * low), scale);

        double Typical(Func<Member, double> measure)
        {
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = measure(voters[i]);
            }

            return Robust.Midmean(values);
        }
    }
}
