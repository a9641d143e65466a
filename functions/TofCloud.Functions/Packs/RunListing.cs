using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Packs;

/// <summary>A <see cref="SourceChunk"/> with only the number of its sources.</summary>
internal sealed record ListedChunk(string Name, int Sources, string[] Earlier) : IStorable<ListedChunk>
{
    public static ListedChunk ReadFrom(BinaryReader reader) => new(reader.ReadString(), reader.ReadInt32(), reader.ReadTexts());

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(Name);
        writer.Write(Sources);
        writer.WriteTexts(Earlier);
    }
}

/// <summary>One laboratory's part of a <see cref="RunListing"/>.</summary>
/// <param name="Sum">Of the keys of its sources.</param>
internal sealed record ListedLab(string Name, UInt128 Sum, long Bytes, ListedChunk[] Chunks) : IStorable<ListedLab>
{
    public static UInt128 Total(IEnumerable<UInt128> sums) => sums.Aggregate(UInt128.Zero, (all, sum) => all + sum);

    public static ListedLab ReadFrom(BinaryReader reader) =>
        new(reader.ReadString(), reader.ReadArray<UInt128>()[0], reader.ReadInt64(), reader.ReadList(ListedChunk.ReadFrom));

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(Name);
        writer.WriteArray<UInt128>([Sum]);
        writer.Write(Bytes);
        writer.WriteList(Chunks, (chunk, to) => chunk.WriteTo(to));
    }
}

/// <summary>The files that a run reads, in outline.</summary>
/// <param name="Fingerprint">Stands for the files, the configuration and the build.</param>
internal sealed record RunListing(string Fingerprint, long Bytes, ListedChunk[] Chunks) : IStorable<RunListing>
{
    public const string ScratchName = "listing";

    public int Sources => Chunks.Sum(chunk => chunk.Sources);

    public static async Task<RunListing?> FindAsync(IStore scratch, CancellationToken cancellation) =>
        await scratch.ReadAsync(ScratchName, cancellation) is { } stored ? ReadFrom(StoreExtensions.ReaderOf(stored)) : null;

    public static RunListing ReadFrom(BinaryReader reader) =>
        new(reader.ReadString(), reader.ReadInt64(), reader.ReadList(ListedChunk.ReadFrom));

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(Fingerprint);
        writer.Write(Bytes);
        writer.WriteList(Chunks, (chunk, to) => chunk.WriteTo(to));
    }
}
