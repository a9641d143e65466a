using TofCloud.Core.Calibration;
using TofCloud.Core.Ionization;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Aligning;
using TofCloud.Pipeline.Processing;

namespace TofCloud.Pipeline.Measuring;

/// <summary>What the spectra table says of one survey spectrum's ions and mass scale.</summary>
/// <param name="Assigned">The peaks that this spectrum alone relates to others.</param>
/// <param name="Chance">How many of them decoy ratios would have given.</param>
/// <param name="Calibration">Null when calibrants were not given, or did not reach it.</param>
internal sealed record IonRow(
    Delay Delay, int Peaks, int Assigned, float Chance, bool LacksTimeZero, CalibrationSource? Calibration, bool LacksCalibration)
    : IStorable<IonRow>
{
    public string? Note => (LacksTimeZero, LacksCalibration) switch
    {
        (true, true) => $"{NoDelay} {NoCalibration}",
        (true, false) => NoDelay,
        (false, true) => NoCalibration,
        _ => null,
    };

    private static string NoDelay => "No delay was applied: its peaks overlap their doubly charged positions no better than by chance.";

    private static string NoCalibration =>
        "It keeps the files' calibration: the calibrants were matched neither in it nor in a standard of its laboratory.";

    public static IonRow Of(SpectrumIons ions, int peaks, SpectrumAxis? axis)
    {
        IonAssignment found = ions.Assignment;
        bool lacksCalibration = axis?.LacksCalibration == true;
        return new IonRow(found.Delay, peaks, found.Links.Length, found.ChanceLinks, found.LacksTimeZero, axis?.Source, lacksCalibration);
    }

    public static IonRow ReadFrom(BinaryReader reader) => new(
        reader.ReadValue<Delay>(),
        reader.ReadInt32(),
        reader.ReadInt32(),
        reader.ReadSingle(),
        reader.ReadBoolean(),
        reader.ReadInt32() is >= 0 and int source ? (CalibrationSource)source : null,
        reader.ReadBoolean());

    public void WriteTo(BinaryWriter writer)
    {
        writer.WriteValue(Delay);
        writer.Write(Peaks);
        writer.Write(Assigned);
        writer.Write(Chance);
        writer.Write(LacksTimeZero);
        writer.Write((int?)Calibration ?? -1);
        writer.Write(LacksCalibration);
    }
}
