using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Processing;

namespace TofCloud.Pipeline.Cataloguing;

/// <summary>One spectrum of the dataset, under its final names.</summary>
/// <param name="Path">The key of its rows in the tables.</param>
/// <param name="Key">The hash that its source's results are stored under.</param>
/// <param name="Item">Its place in its source.</param>
/// <param name="SourceChunk">With <paramref name="SourceIndex"/>, where its source stands in the run's plan.</param>
/// <param name="DuplicateOf">The first path that holds the same points.</param>
/// <param name="SheetValues">One per sheet column, or none when no row of the sheet names it.</param>
internal sealed record CatalogEntry(
    string Path,
    string Lab,
    string Sample,
    string Key,
    SourceItem Item,
    int SourceChunk,
    int SourceIndex,
    string? DuplicateOf,
    IReadOnlyList<string?> SheetValues)
    : IStorable<CatalogEntry>
{
    public IonMode Mode { get; init; }

    /// <summary>The respects of <see cref="Mode"/> that its file states.</summary>
    public IonMode StatedMode =>
        (Item.IsNegativeMode is null ? default : IonMode.Negative) | (Item.IsReflectorMode is null ? default : IonMode.Reflector);

    /// <summary>The evidence from its companions that its text is cut off.</summary>
    public string? CutOff { get; init; }

    /// <summary>Set where the sample was recorded in several modes, such as "negative".</summary>
    public string? ModeName { get; init; }

    /// <summary>The name of the average that it belongs to, within its laboratory.</summary>
    public string AveragedAs => ModeName is null ? Sample : $"{Sample} ({ModeName})";

    public bool WasRead => Item.Failure is null;

    public bool IsSurvey => WasRead && Item.MsLevel <= 1;

    public static CatalogEntry ReadFrom(BinaryReader reader) => new(
        reader.ReadString(),
        reader.ReadString(),
        reader.ReadString(),
        reader.ReadString(),
        SourceItem.ReadFrom(reader),
        reader.ReadInt32(),
        reader.ReadInt32(),
        reader.ReadOptionalString(),
        reader.ReadList(from => from.ReadOptionalString()))
    {
        Mode = (IonMode)reader.ReadByte(),
        CutOff = reader.ReadOptionalString(),
        ModeName = reader.ReadOptionalString(),
    };

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(Path);
        writer.Write(Lab);
        writer.Write(Sample);
        writer.Write(Key);
        Item.WriteTo(writer);
        writer.Write(SourceChunk);
        writer.Write(SourceIndex);
        writer.WriteOptional(DuplicateOf);
        writer.WriteList(SheetValues, (value, to) => to.WriteOptional(value));
        writer.Write((byte)Mode);
        writer.WriteOptional(CutOff);
        writer.WriteOptional(ModeName);
    }
}
