using TofCloud.Core.Peaks;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Pipeline.Processing;

/// <summary>The record as it was read, and what processing found wrong with it. NaN stands for unknown.</summary>
/// <param name="Failure">Why it could not be processed.</param>
internal sealed record SpectrumHeader(
    SpectrumInfo Info, int Points, double MzMin, double MzMax, SpectrumFaults Faults, IReadOnlyList<string> Notes, string? Failure)
    : IStorable<SpectrumHeader>
{
    /// <summary>Null unless it is a processed profile.</summary>
    public Learned? Learned { get; init; }

    public static SpectrumHeader Of(Spectrum spectrum) => new(
        spectrum.Info,
        spectrum.Length - spectrum.RestoredZeros,
        spectrum.Mz.IsEmpty ? double.NaN : spectrum.Mz.Span[0],
        spectrum.Mz.IsEmpty ? double.NaN : spectrum.Mz.Span[^1],
        SpectrumFaults.None,
        [],
        Failure: null);

    public static SpectrumHeader ReadFrom(BinaryReader reader) => new(
        SpectrumCodec.ReadInfo(reader),
        reader.ReadInt32(),
        reader.ReadDouble(),
        reader.ReadDouble(),
        (SpectrumFaults)reader.ReadInt32(),
        reader.ReadTexts(),
        reader.ReadOptionalString())
    {
        Learned = reader.ReadOptional<Learned>(),
    };

    public void WriteTo(BinaryWriter writer)
    {
        SpectrumCodec.WriteInfo(Info, writer);
        writer.Write(Points);
        writer.Write(MzMin);
        writer.Write(MzMax);
        writer.Write((int)Faults);
        writer.WriteTexts(Notes);
        writer.WriteOptional(Failure);
        writer.WriteOptional(Learned);
    }
}
