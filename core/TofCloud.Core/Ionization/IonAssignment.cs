using TofCloud.Core.Spectra;

namespace TofCloud.Core.Ionization;

/// <summary>The state of a peak that is not a molecule in its own right.</summary>
internal readonly record struct IonLink(int Peak, IonState State, float Probability);

/// <summary>A time-zero error in ns, to be subtracted from flight times. NaN stands for unknown.</summary>
/// <param name="Ns">Over the whole record.</param>
/// <param name="EarlyNs">At the earliest pair of ions that shows it.</param>
/// <param name="LateNs">At the latest.</param>
internal readonly record struct Delay(double Ns, double EarlyNs, double LateNs)
{
    public static Delay Unknown { get; } = new(double.NaN, double.NaN, double.NaN);
}

/// <summary>The ionization states of one spectrum's peaks.</summary>
/// <param name="Links">In rising order of peak. Following parents never leads in a circle.</param>
/// <param name="ChanceLinks">How many links the same search makes with decoy ratios, which no real ion has.</param>
/// <param name="LacksTimeZero">Whether a delay was sought, and the peaks overlapped no better than by chance.</param>
internal sealed record IonAssignment(IonLink[] Links, Delay Delay, float ChanceLinks, bool LacksTimeZero, bool IsNegative)
    : IStorable<IonAssignment>
{
    public static IonAssignment None { get; } = new([], Delay.Unknown, 0, LacksTimeZero: false, IsNegative: false);

    public static IonAssignment ReadFrom(BinaryReader reader) =>
        new(reader.ReadArray<IonLink>(), reader.ReadValue<Delay>(), reader.ReadSingle(), reader.ReadBoolean(), reader.ReadBoolean());

    public void WriteTo(BinaryWriter writer)
    {
        writer.WriteArray<IonLink>(Links);
        writer.WriteValue(Delay);
        writer.Write(ChanceLinks);
        writer.Write(LacksTimeZero);
        writer.Write(IsNegative);
    }

    /// <summary>One state per peak.</summary>
    public IonState[] States(int peaks)
    {
        var states = new IonState[peaks];
        foreach (IonLink link in Links)
        {
            states[link.Peak] = link.State;
        }

        return states;
    }
}
