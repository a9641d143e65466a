using TofCloud.Core.Alignment;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Cataloguing;

/// <summary>A spectrum's alignment and areas. Under a reference they depend on no other spectrum, so later runs take them over.</summary>
/// <param name="Identity">All that they depend on beside the reference and the settings.</param>
internal sealed record KeptRow(string Identity, SpectrumAlignment Alignment, float[] Areas, bool[] IsDetected) : IStorable<KeptRow>
{
    private const string FirstPaths = "first-paths";

    private static readonly Comparer<string> InTableOrder = Comparer<string>.Create(PathOrder.Compare);

    public static string IdentityOf(CatalogEntry entry) =>
        string.Join('\0', entry.Key, entry.Item.Part, entry.Item.Index, entry.Path, entry.Lab, entry.Mode);

    /// <summary>Tells the next run in which chunk to look for a path.</summary>
    public static Task SaveIndexAsync(IStore kept, CatalogEntry[][] chunks, CancellationToken cancellation) => kept.SaveAsync(
        FirstPaths, writer => writer.WriteTexts([.. chunks.SelectMany(chunk => chunk.Take(1)).Select(first => first.Path)]), cancellation);

    public static Task SaveAsync(IStore kept, int chunk, IEnumerable<KeptRow> rows, CancellationToken cancellation) =>
        kept.SaveListAsync($"{chunk}", [.. rows], cancellation);

    /// <summary>One per entry of a chunk; null for a spectrum that is new or has changed.</summary>
    public static async Task<KeptRow?[]> FindAsync(RunContext context, CatalogEntry[] entries, CancellationToken cancellation)
    {
        if (context.KeptEarlier is not { } kept)
        {
            return new KeptRow?[entries.Length];
        }

        string[] firstPaths = await context.OnceAsync(
            FirstPaths,
            async () => await kept.ReadAsync(FirstPaths, cancellation) is { } index ? StoreExtensions.ReaderOf(index).ReadTexts() : []);
        int ChunkOf(CatalogEntry entry) =>
            Array.BinarySearch(firstPaths, entry.Path, InTableOrder) is var found && found < 0 ? ~found - 1 : found;
        Dictionary<string, KeptRow> rows = new(StringComparer.Ordinal);
        foreach (int chunk in entries.Select(ChunkOf).Distinct().Where(chunk => chunk >= 0))
        {
            byte[]? stored = await kept.ReadAsync($"{chunk}", cancellation);
            Array.ForEach(stored is null ? [] : StoreExtensions.ReaderOf(stored).ReadList(ReadFrom), row => rows[row.Identity] = row);
        }

        return Array.ConvertAll(entries, entry => rows.GetValueOrDefault(IdentityOf(entry)));
    }

    public static KeptRow ReadFrom(BinaryReader reader) =>
        new(reader.ReadString(), SpectrumAlignment.ReadFrom(reader), reader.ReadArray<float>(), reader.ReadArray<bool>());

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(Identity);
        Alignment.WriteTo(writer);
        writer.WriteArray<float>(Areas);
        writer.WriteArray<bool>(IsDetected);
    }
}
