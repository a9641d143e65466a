using TofCloud.Core.Spectra;

namespace TofCloud.Pipeline.Inputs;

/// <summary>Stores raw spectra and their descriptions between steps.</summary>
internal static class SpectrumCodec
{
    public static void WriteSpectrum(Spectrum spectrum, BinaryWriter writer)
    {
        writer.WriteArray(spectrum.Mz.Span);
        writer.WriteArray(spectrum.Intensity.Span);
        WriteNullable(writer, spectrum.TimeAxis);
        WriteInfo(spectrum.Info, writer);
        writer.WriteArray(spectrum.LeadIn.Span);
        writer.Write(spectrum.RestoredZeros);
    }

    public static Spectrum ReadSpectrum(BinaryReader reader) =>
        new(reader.ReadArray<double>(), reader.ReadArray<double>(), ReadNullable<TimeAxis>(reader), ReadInfo(reader))
        {
            LeadIn = reader.ReadArray<double>(),
            RestoredZeros = reader.ReadInt32(),
        };

    public static void WriteInfo(SpectrumInfo info, BinaryWriter writer)
    {
        writer.WriteOptional(info.Format);
        writer.Write(info.MsLevel);
        writer.Write((byte)info.Representation);
        writer.WriteOptional(info.RepresentationReason);
        writer.WriteOptional(info.Title);
        writer.WriteOptional(info.Sample);
        writer.WriteOptional(info.Plate);
        writer.WriteOptional(info.Spot);
        writer.WriteOptional(info.Instrument);
        WriteNullable(writer, info.AcquiredAt);
        WriteNullable(writer, info.Shots);
        WriteNullable(writer, info.FullScale);
        WriteNullable(writer, info.IsNegativeMode);
        WriteNullable(writer, info.IsReflectorMode);
        writer.Write(info.IsTruncated);
        WriteNullable(writer, info.RetentionTimeSeconds);
        WriteNullable(writer, info.Precursor);
        writer.WriteTexts(info.Notes);
    }

    public static SpectrumInfo ReadInfo(BinaryReader reader) => new()
    {
        Format = reader.ReadOptionalString(),
        MsLevel = reader.ReadInt32(),
        Representation = (Representation)reader.ReadByte(),
        RepresentationReason = reader.ReadOptionalString(),
        Title = reader.ReadOptionalString(),
        Sample = reader.ReadOptionalString(),
        Plate = reader.ReadOptionalString(),
        Spot = reader.ReadOptionalString(),
        Instrument = reader.ReadOptionalString(),
        AcquiredAt = ReadNullable<DateTimeOffset>(reader),
        Shots = ReadNullable<int>(reader),
        FullScale = ReadNullable<double>(reader),
        IsNegativeMode = ReadNullable<bool>(reader),
        IsReflectorMode = ReadNullable<bool>(reader),
        IsTruncated = reader.ReadBoolean(),
        RetentionTimeSeconds = ReadNullable<double>(reader),
        Precursor = ReadNullable<Precursor>(reader),
        Notes = reader.ReadTexts(),
    };

    public static void WriteNullable<T>(BinaryWriter writer, T? value)
        where T : unmanaged
    {
        writer.Write(value.HasValue);
        if (value is { } known)
        {
            writer.WriteValue(known);
        }
    }

    public static T? ReadNullable<T>(BinaryReader reader)
        where T : unmanaged => reader.ReadBoolean() ? reader.ReadValue<T>() : null;
}
