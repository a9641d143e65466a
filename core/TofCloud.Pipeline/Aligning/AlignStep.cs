using TofCloud.Core.Alignment;
using TofCloud.Core.Features;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Aligning;

/// <summary>Aligns each survey spectrum of a chunk, and counts where its peaks fall.</summary>
internal static class AlignStep
{
    public static async Task RunAsync(RunContext context, int chunk, CancellationToken cancellation)
    {
        List<CatalogEntry> wanting = await AlignAsync(context, AlignmentPass.First, chunk, cancellation);
        if (await RareKindStep.IsNeededAsync(context, cancellation))
        {
            await context.Scratch.SaveListAsync(ScratchNames.WantingLandmarks(chunk), wanting, cancellation);
        }
    }

    /// <summary>Every chunk when rare kinds were found, and none otherwise.</summary>
    public static async Task<int> CountAgainAsync(RunContext context, CancellationToken cancellation) =>
        await AlignmentPass.LastAsync(context, cancellation) == AlignmentPass.Second
            ? (await context.CatalogAsync(cancellation)).Chunks
            : 0;

    public static Task RunAgainAsync(RunContext context, int chunk, CancellationToken cancellation) =>
        AlignAsync(context, AlignmentPass.Second, chunk, cancellation);

    /// <summary>One alignment per entry of the chunk; null for a failed, empty or MS/MS spectrum.</summary>
    public static async Task<SpectrumAlignment?[]> LoadAsync(RunContext context, int chunk, CancellationToken cancellation)
    {
        AlignmentPass pass = await AlignmentPass.LastAsync(context, cancellation);
        return await context.Scratch.LoadAsync(
            pass.AlignmentsName(chunk), stored => stored.ReadList(reader => reader.ReadOptional<SpectrumAlignment>()), cancellation);
    }

    /// <returns>The spectra that the landmarks served poorly, without copies.</returns>
    private static async Task<List<CatalogEntry>> AlignAsync(
        RunContext context, AlignmentPass pass, int chunk, CancellationToken cancellation)
    {
        RunModel model = await pass.ModelAsync(context, cancellation);
        CatalogEntry[] entries = await StoredSpectra.EntriesAsync(context, chunk, cancellation);
        SpectrumAlignment?[] alignments = [.. (await KeptRow.FindAsync(context, entries, cancellation)).Select(kept => kept?.Alignment)];
        int[] surveys = [.. Enumerable.Range(0, entries.Length).Where(i => entries[i].IsSurvey && alignments[i] is null)];
        CatalogEntry[] surveyEntries = [.. surveys.Select(i => entries[i])];
        SpectrumResult?[] results = await StoredSpectra.ResultsAsync(context, surveyEntries, withTraces: false, cancellation);

        // A reference has its columns already.
        IonMode[] modes = context.Reference is null ? model.KnownModes.All() : [];
        FeatureCensus[] censuses = [.. modes.Select(_ => RunCalibration.NewCensus(model))];
        for (int survey = 0; survey < surveys.Length; survey++)
        {
            CatalogEntry entry = entries[surveys[survey]];
            if (results[survey] is { IsSurvey: true } result && !result.Header.Faults.HasFlag(SpectrumFaults.Empty))
            {
                SpectrumAlignment alignment = alignments[surveys[survey]] = model.Align(entry, result.Peaks);
                FeatureCensus? census = censuses.ElementAtOrDefault(Array.IndexOf(modes, model.ModeOf(entry)));
                census?.Add(entry.Lab, SpectrumAxis.Of(model, entry, result, alignment).Apply(result.Peaks));
            }
        }

        void WriteAlignments(BinaryWriter writer) => writer.WriteList(alignments, (item, to) => to.WriteOptional(item));
        await context.Scratch.SaveAsync(pass.AlignmentsName(chunk), WriteAlignments, cancellation);
        await context.Scratch.SaveListAsync(pass.CensusName(chunk), censuses, cancellation);
        return [.. entries.Where((entry, i) => alignments[i] is { WantsLandmarks: true } && entry.DuplicateOf is null)];
    }
}
