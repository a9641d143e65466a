using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Packs;

/// <summary>A <see cref="SourceChunk"/> with only the number of its sources.</summary>
internal sealed record ListedChunk(string Name, int Sources, string[] Earlier);

/// <summary>The files that a run reads, in outline.</summary>
/// <param name="Fingerprint">Stands for the files, the configuration and the build.</param>
internal sealed record RunListing(string Fingerprint, long Bytes, ListedChunk[] Chunks) : IStorable<RunListing>
{
    public const string ScratchName = "listing";

    public int Sources => Chunks.Sum(chunk => chunk.Sources);

    public static async Task<RunListing?> FindAsync(IStore scratch, CancellationToken cancellation) =>
        await scratch.ReadAsync(ScratchName, cancellation) is { } stored ? ReadFrom(StoreExtensions.ReaderOf(stored)) : null;

    public static RunListing ReadFrom(BinaryReader reader) => new(
        reader.ReadString(),
        reader.ReadInt64(),
        reader.ReadList(from => new ListedChunk(from.ReadString(), from.ReadInt32(), from.ReadTexts())));

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(Fingerprint);
        writer.Write(Bytes);
        writer.WriteList(Chunks, (chunk, to) =>
        {
            to.Write(chunk.Name);
            to.Write(chunk.Sources);
            to.WriteTexts(chunk.Earlier);
        });
    }
}
