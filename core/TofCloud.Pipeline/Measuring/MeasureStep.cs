using TofCloud.Core.Alignment;
using TofCloud.Core.Features;
using TofCloud.Core.Spectra;
using TofCloud.Core.Studies;
using TofCloud.Pipeline.Aligning;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Measuring;

/// <summary>Measures every feature in each spectrum of a chunk, and leaves the chunk's rows for the tables.</summary>
internal static class MeasureStep
{
    public static async Task RunAsync(RunContext context, int chunk, CancellationToken cancellation)
    {
        RunModel model = await RunModel.FeaturesAsync(context, cancellation);
        MassRange? range = (await context.SettingsAsync(cancellation)).Signal.MassRange;
        CatalogEntry[] entries = await StoredSpectra.EntriesAsync(context, chunk, cancellation);
        SpectrumAlignment?[] alignments = await AlignStep.LoadAsync(context, chunk, cancellation);
        if (context.Reference is null && (await context.CatalogAsync(cancellation)).Surveys == 1)
        {
            // A lone spectrum has nothing to be aligned with, and is not at fault for that.
            alignments = [.. alignments.Select(lone => lone is null ? null : lone with { Faults = SpectrumFaults.None, Note = null })];
        }

        static Measured Unread(CatalogEntry entry) => new(new SpectrumRow(entry, null, null, 0, double.NaN, null, double.NaN));
        Measured[] measured = [.. entries.Select(Unread)];
        KeptRow?[] kept = await KeptRow.FindAsync(context, entries, cancellation);
        foreach (IGrouping<bool, int> some in Enumerable.Range(0, entries.Length).GroupBy(i => kept[i] is null))
        {
            int[] rows = [.. some];
            void MeasureOne(int i, SpectrumResult result) =>
                measured[i] = Measure(entries[i], result, alignments[i], kept[i], model, range);
            await StoredSpectra.VisitAsync(
                context, [.. some.Select(i => entries[i])], withTraces: some.Key, (i, result) => MeasureOne(rows[i], result), cancellation);
        }

        if (context.Kept is { } later)
        {
            await KeptRow.SaveAsync(later, chunk, measured.Select(spectrum => spectrum.ToKeep()).OfType<KeptRow>(), cancellation);
        }

        PeakRows[] peaks = [.. measured.Select(spectrum => spectrum.Peaks).OfType<PeakRows>()];
        MatrixRow[] matrix = [.. measured.Select(spectrum => spectrum.Matrix).OfType<MatrixRow>()];
        var statistics = new FeatureStatistics(model.FeatureNames.Length, model.HasMasses);
        foreach (Measured spectrum in measured)
        {
            if (spectrum.Peaks is { } found)
            {
                statistics.Add(found.Lab, !spectrum.Row.Faults.HasFlag(SpectrumFaults.Unaligned), found.Raw, found.Aligned, found.Features);
                statistics.Kinds.Add(found.Lab, spectrum.Row.Alignment?.Kind ?? -1, found.Raw, found.Aligned, found.Features);
            }
        }

        MatrixRow[] labels = Array.ConvertAll(matrix, row => row with { Values = [], IsDetected = [] });
        IStore scratch = context.Scratch;
        await Task.WhenAll(
            scratch.SaveListAsync(ScratchNames.SpectrumRows(chunk), Array.ConvertAll(measured, spectrum => spectrum.Row), cancellation),
            scratch.SaveListAsync(ScratchNames.PeakRows(chunk), peaks, cancellation),
            scratch.SaveListAsync(ScratchNames.MatrixRows(chunk), matrix, cancellation),
            scratch.SaveListAsync(ScratchNames.MatrixLabels(chunk), labels, cancellation),
            scratch.SaveAsync(ScratchNames.ChunkStatistics(chunk), statistics, cancellation),
            scratch.SaveAsync(ScratchNames.IonEvidence(chunk), FeatureIonEvidence.Of(model, peaks), cancellation));
    }

    private static Measured Measure(
        CatalogEntry entry, SpectrumResult result, SpectrumAlignment? alignment, KeptRow? kept, RunModel model, MassRange? range)
    {
        var row = new SpectrumRow(
            entry, result.Header, alignment, result.Fragments?.Count ?? result.Peaks.Length, result.TotalIntensity, null, double.NaN);
        if (result.Ions is not { } ions)
        {
            return new Measured(row);
        }

        SpectrumAxis? axis = alignment is null ? null : SpectrumAxis.Of(model, entry, result, alignment);
        Peak[] raw = alignment?.Refitted(result.Peaks) ?? [];
        AlignedPeak[] aligned = axis?.Apply(result.Peaks) ?? [];
        ModeColumns columns = model.ColumnsFor(entry);
        int[] features = columns.Assign(aligned);
        (float[] areas, bool[] isDetected) =
            kept is null ? FeatureAreas.Measure(result, axis, model, columns.Indices, features, range) : (kept.Areas, kept.IsDetected);
        row = row with { Ions = IonRow.Of(ions, raw.Length, axis) };
        int middle = raw.Length / 2;
        return new Measured(
            raw.Length == 0 ? row : row with { ShiftPpm = ((aligned[middle].MzOrNs / raw[middle].Mz) - 1) * 1e6 },
            new PeakRows(entry.Path, entry.Lab, raw, aligned, features, ions),
            new MatrixRow(entry.Path, entry.Lab, entry.Sample, result.TotalIntensity, areas, isDetected)
            {
                Faults = row.Faults,
                AveragedAs = entry.AveragedAs,
                SheetValues = entry.SheetValues,
            });
    }

    private sealed record Measured(SpectrumRow Row, PeakRows? Peaks = null, MatrixRow? Matrix = null)
    {
        public KeptRow? ToKeep() => Row.Alignment is { } alignment && Matrix is { } cells
            ? new KeptRow(KeptRow.IdentityOf(Row.Entry), alignment, cells.Values, cells.IsDetected)
            : null;
    }
}
