using System.Runtime.CompilerServices;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Tables.Writing;

namespace TofCloud.Pipeline.Tables;

/// <summary>The matrix with each row's status and sheet columns in front, so that an analysis needs no join.</summary>
internal static class AnalysisTable
{
    public const string Name = "analysis";

    /// <summary>The sheet's columns follow these, and then the features.</summary>
    public static readonly string[] FixedColumns = [.. WideTable.SpectrumLabels, "status", "flags"];

    public static async Task WriteAsync(RunContext context, CancellationToken cancellation)
    {
        RunModel model = await RunModel.CompleteAsync(context, cancellation);
        string[] sheetNames = SpectraTable.NamesOf((await context.CatalogAsync(cancellation)).SheetColumns);
        HashSet<string> taken = new(model.FeatureNames, StringComparer.OrdinalIgnoreCase);
        string Free(string name) => taken.Add(name) ? name : Free("sheet_" + name);
        IAsyncEnumerable<WideRow> rows = RowsAsync(context, model, sheetNames.Length, cancellation);
        string[] labels = [.. FixedColumns, .. sheetNames.Select(Free)];
        await WideTable.WriteAsync(context, Name, labels, model.FeatureNames, rows, asFlags: false, cancellation);
    }

    private static async IAsyncEnumerable<WideRow> RowsAsync(
        RunContext context, RunModel model, int sheetColumns, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await using IAsyncEnumerator<SpectrumRow> spectra = context.ChunksAsync<SpectrumRow>(ScratchNames.SpectrumRows, cancellation)
            .SelectMany(rows => rows)
            .GetAsyncEnumerator(cancellation);
        await foreach (MatrixRow row in MatrixRow.NormalisedAsync(context, model, cancellation))
        {
            while (await spectra.MoveNextAsync() && spectra.Current.Entry.Path != row.Path)
            {
                // Failed and MS/MS spectra have no row in the matrix.
            }

            SpectrumRow spectrum = spectra.Current;
            string? flags = spectrum.Flags.Any() ? string.Join(';', spectrum.Flags) : null;
            IEnumerable<string?> fromSheet = Enumerable.Range(0, sheetColumns).Select(spectrum.Entry.SheetValues.ElementAtOrDefault);
            yield return new WideRow([row.Path, row.Lab, row.Sample, spectrum.Status, flags, .. fromSheet], row.Values);
        }
    }
}
