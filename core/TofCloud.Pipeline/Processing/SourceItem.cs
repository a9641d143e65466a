using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Pipeline.Processing;

/// <summary>One spectrum of a source, and where its result lies.</summary>
/// <param name="Failure">Why it could not be read; it then has no result.</param>
/// <param name="Fingerprint">Equal for equal points; zero for a spectrum without signal.</param>
internal sealed record SourceItem(
    string Path, string? Failure, int Part = 0, int Index = 0, int MsLevel = 0, string? Sample = null, ulong Fingerprint = 0)
    : IStorable<SourceItem>
{
    public bool? IsNegativeMode { get; init; }

    public bool? IsReflectorMode { get; init; }

    public TextExtent? Extent { get; init; }

    public static SourceItem Of(string path, SpectrumInfo info) => new(path, null, MsLevel: info.MsLevel, Sample: info.Sample)
    {
        IsNegativeMode = info.IsNegativeMode,
        IsReflectorMode = info.IsReflectorMode,
        Extent = info.Extent,
    };

    public static SourceItem ReadFrom(BinaryReader reader) => new(
        reader.ReadString(),
        reader.ReadOptionalString(),
        reader.ReadInt32(),
        reader.ReadInt32(),
        reader.ReadInt32(),
        reader.ReadOptionalString(),
        reader.ReadUInt64())
    {
        IsNegativeMode = SpectrumCodec.ReadNullable<bool>(reader),
        IsReflectorMode = SpectrumCodec.ReadNullable<bool>(reader),
        Extent = SpectrumCodec.ReadNullable<TextExtent>(reader),
    };

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(Path);
        writer.WriteOptional(Failure);
        writer.Write(Part);
        writer.Write(Index);
        writer.Write(MsLevel);
        writer.WriteOptional(Sample);
        writer.Write(Fingerprint);
        SpectrumCodec.WriteNullable(writer, IsNegativeMode);
        SpectrumCodec.WriteNullable(writer, IsReflectorMode);
        SpectrumCodec.WriteNullable(writer, Extent);
    }
}
