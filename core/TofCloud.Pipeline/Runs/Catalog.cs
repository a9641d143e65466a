using TofCloud.Core.Spectra;

namespace TofCloud.Pipeline.Runs;

internal sealed record PartName(string Key, int Part);

/// <summary>The dataset in outline. Its entries lie in chunks, in the order of the tables.</summary>
/// <param name="Chunks">At least one, so that every table is written.</param>
/// <param name="Spectra">Rows in the spectra table.</param>
/// <param name="Surveys">Those that were read and are not MS/MS.</param>
/// <param name="FragmentSpectra">Those that were read and are MS/MS.</param>
/// <param name="StoredSources">Sources whose result was there before the run.</param>
/// <param name="Warnings">About doubtful settings, names that were joined or kept apart, and mixed modes.</param>
internal sealed record Catalog(
    int Chunks,
    int Spectra,
    int Surveys,
    int FragmentSpectra,
    int SkippedFiles,
    int StoredSources,
    IReadOnlyList<string> SheetColumns,
    IReadOnlyList<string> SheetWarnings,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<PartName> DeferredParts) : IStorable<Catalog>
{
    /// <summary>Fixed, because sums are taken chunk by chunk and must not depend on the driver.</summary>
    public const int SpectraPerChunk = 200;

    public static Catalog ReadFrom(BinaryReader reader) => new(
        reader.ReadInt32(),
        reader.ReadInt32(),
        reader.ReadInt32(),
        reader.ReadInt32(),
        reader.ReadInt32(),
        reader.ReadInt32(),
        reader.ReadTexts(),
        reader.ReadTexts(),
        reader.ReadTexts(),
        reader.ReadList(from => new PartName(from.ReadString(), from.ReadInt32())));

    public void WriteTo(BinaryWriter writer)
    {
        foreach (int count in (ReadOnlySpan<int>)[Chunks, Spectra, Surveys, FragmentSpectra, SkippedFiles, StoredSources])
        {
            writer.Write(count);
        }

        writer.WriteTexts(SheetColumns);
        writer.WriteTexts(SheetWarnings);
        writer.WriteTexts(Warnings);
        writer.WriteList(DeferredParts, (part, to) =>
        {
            to.Write(part.Key);
            to.Write(part.Part);
        });
    }
}
