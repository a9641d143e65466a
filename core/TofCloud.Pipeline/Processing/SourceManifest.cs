using TofCloud.Core.Spectra;
using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Pipeline.Processing;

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
