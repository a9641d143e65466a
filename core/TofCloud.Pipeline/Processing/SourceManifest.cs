using TofCloud.Core.Spectra;
using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Pipeline.Processing;

/// <summary>One spectrum of a source, and where its result lies.</summary>
/// <param name="Failure">Why it could not be read; it then has no result.</param>
/// <param name="Fingerprint">Equal for equal points; zero for a spectrum without signal.</param>
internal sealed record SourceItem(
    string Path, string? Failure, int Part = 0, int Index = 0, int MsLevel = 0, string? Sample = null, ulong Fingerprint = 0)
    : IStorable<SourceItem>
{
    public static SourceItem ReadFrom(BinaryReader reader) => new(
        reader.ReadString(),
        reader.ReadOptionalString(),
        reader.ReadInt32(),
        reader.ReadInt32(),
        reader.ReadInt32(),
        reader.ReadOptionalString(),
        reader.ReadUInt64());

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(Path);
        writer.WriteOptional(Failure);
        writer.Write(Part);
        writer.Write(Index);
        writer.Write(MsLevel);
        writer.WriteOptional(Sample);
        writer.Write(Fingerprint);
    }
}

/// <summary>What a source turned out to hold.</summary>
/// <param name="Key">The hash that its results are stored under.</param>
/// <param name="Parts">The number of parts that its spectra were cut into.</param>
/// <param name="IsDeferred">Whether the parts after the first were stored unprocessed.</param>
internal sealed record SourceManifest(
    string Key,
    IReadOnlyList<InputDigest> Inputs,
    IReadOnlyList<SourceItem> Items,
    IReadOnlyList<SkippedFile> Skipped,
    int Parts,
    bool IsDeferred)
    : IStorable<SourceManifest>
{
    /// <summary>Whether the result was already stored when a run asked for it.</summary>
    public bool WasStored { get; init; }

    /// <summary>For a source that cannot be read at all. Nothing is stored, so a later run tries again.</summary>
    public static SourceManifest Failed(Source source, string message) =>
        new("", [], [new SourceItem(source.ToFileGroup().Key, $"{source.Main.Path}: {message}")], [], Parts: 0, IsDeferred: false);

    public static SourceManifest ReadFrom(BinaryReader reader) => new(
        reader.ReadString(),
        reader.ReadList(InputDigest.ReadFrom),
        reader.ReadList(SourceItem.ReadFrom),
        reader.ReadList(from => new SkippedFile(from.ReadString(), from.ReadString())),
        reader.ReadInt32(),
        reader.ReadBoolean())
    {
        WasStored = reader.ReadBoolean(),
    };

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(Key);
        writer.WriteList(Inputs, (input, to) => input.WriteTo(to));
        writer.WriteList(Items, (item, to) => item.WriteTo(to));
        writer.WriteList(Skipped, (file, to) =>
        {
            to.Write(file.Path);
            to.Write(file.Reason);
        });
        writer.Write(Parts);
        writer.Write(IsDeferred);
        writer.Write(WasStored);
    }
}
