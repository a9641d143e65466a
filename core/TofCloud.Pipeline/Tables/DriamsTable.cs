using System.Runtime.CompilerServices;
using TofCloud.Core.Presets;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Tables.Writing;

namespace TofCloud.Pipeline.Tables;

/// <summary>The driams table: one row per survey spectrum, as in the matrix, and one column per bin.</summary>
internal static class DriamsTable
{
    public static async Task WriteAsync(RunContext context, CancellationToken cancellation)
    {
        if ((await context.SettingsAsync(cancellation)).Output.Preset == Preset.Driams)
        {
            static string NameOf(int bin) => FormattableString.Invariant($"bin_{DriamsVector.LowMz + (bin * DriamsVector.BinDa)}");
            string[] names = [.. Enumerable.Range(0, DriamsVector.Bins).Select(NameOf)];
            IAsyncEnumerable<WideRow> rows = RowsAsync(context, cancellation);
            await WideTable.WriteAsync(context, "driams", WideTable.SpectrumLabels, names, rows, asFlags: false, cancellation);
        }
    }

    private static async IAsyncEnumerable<WideRow> RowsAsync(RunContext context, [EnumeratorCancellation] CancellationToken cancellation)
    {
        float[] unknown = [.. Enumerable.Repeat(float.NaN, DriamsVector.Bins)];
        int chunks = (await context.CatalogAsync(cancellation)).Chunks;
        for (int chunk = 0; chunk < chunks; chunk++)
        {
            CatalogEntry[] entries = Array.FindAll(await StoredSpectra.EntriesAsync(context, chunk, cancellation), entry => entry.IsSurvey);
            var vectors = new float[entries.Length][];
            await StoredSpectra.VisitAsync(context, entries, withTraces: true, (i, result) => vectors[i] = result.PresetBins, cancellation);
            foreach ((CatalogEntry entry, float[] vector) in entries.Zip(vectors))
            {
                yield return new WideRow([entry.Path, entry.Lab, entry.Sample], vector.Length > 0 ? vector : unknown);
            }
        }
    }
}
