using TofCloud.Core.Spectra;
using TofCloud.Core.Studies;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Lineage;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Summarising;

/// <summary>Merges the chunks' summaries, completes the run's model and gives the verdict.</summary>
internal static class SummariseStep
{
    public static async Task RunAsync(RunContext context, CancellationToken cancellation)
    {
        Settings settings = await context.SettingsAsync(cancellation);
        RunModel model = await StableNames.InheritAsync(context, await RunModel.FeaturesAsync(context, cancellation), cancellation);
        Catalog catalog = await context.CatalogAsync(cancellation);
        IAsyncEnumerable<T> EachAsync<T>(Func<int, string> name)
            where T : IStorable<T> =>
            context.InOrderAsync(catalog.Chunks, chunk => context.Scratch.LoadAsync<T>(name(chunk), cancellation));
        static FeatureStatistics Merge(FeatureStatistics all, FeatureStatistics next)
        {
            all.Merge(next);
            return all;
        }

        FeatureStatistics statistics = await EachAsync<FeatureStatistics>(ScratchNames.ChunkStatistics).AggregateAsync(Merge, cancellation);
        FeatureIonEvidence evidence =
            await EachAsync<FeatureIonEvidence>(ScratchNames.IonEvidence).AggregateAsync((all, next) => all.Merge(next), cancellation);

        // What a reference run settled stays, so that new rows mean what its rows meant.
        List<string> warnings = [];
        model = model with { Ions = model.Ions ?? evidence.Settle(model, settings) };
        model = await IntensityModels.CompleteAsync(context, model, warnings, cancellation);
        await model.SaveAsync(context.Results, RunModel.FileName, cancellation);
        await context.Scratch.SaveAsync(ScratchNames.Statistics, statistics, cancellation);
        RunSummary draft = await SummariseAsync(context, catalog, model, statistics, cancellation);
        await (draft with { Warnings = [.. draft.Warnings, .. warnings] }).SaveAsync(context, ScratchNames.DraftSummary, cancellation);
    }

    private static async Task<RunSummary> SummariseAsync(
        RunContext context, Catalog catalog, RunModel model, FeatureStatistics statistics, CancellationToken cancellation)
    {
        var dataset = new LabTally();
        SortedDictionary<string, LabTally> labs = new(Comparer<string>.Create(PathOrder.Compare));
        SortedDictionary<string, int> flags = new(StringComparer.Ordinal);
        List<FailedSpectrum> failures = [];
        long peaks = 0;
        IonTotals ions = default;
        await foreach (SpectrumRow[] rows in context.ChunksAsync<SpectrumRow>(ScratchNames.SpectrumRows, cancellation))
        {
            foreach (SpectrumRow row in rows)
            {
                dataset.Add(row);
                (labs.TryGetValue(row.Entry.Lab, out LabTally? lab) ? lab : labs[row.Entry.Lab] = new LabTally()).Add(row);
                peaks += row.Peaks;
                ions = row.Ions is { } own ? new(ions.Peaks + own.Peaks, ions.Assigned + own.Assigned, ions.Chance + own.Chance) : ions;
                foreach (string flag in row.Faults == SpectrumFaults.None ? [] : row.Flags)
                {
                    flags[flag] = flags.GetValueOrDefault(flag) + 1;
                }

                if (row.Failure is { } failure && failures.Count < RunSummary.MostFailures)
                {
                    failures.Add(new FailedSpectrum(row.Entry.Path, failure));
                }
            }
        }

        await context.Scratch.SaveArrayAsync(ScratchNames.IonTotals, [ions], cancellation);
        FeatureQuality[] keyFeatures = statistics.KeyFeaturesOf();
        LabSummary all = dataset.ToSummary("", keyFeatures);
        return new RunSummary(
            all.Spectra,
            all.Spectra - all.Flagged - all.Failed,
            all.Flagged,
            all.Failed,
            catalog.FragmentSpectra,
            catalog.SkippedFiles,
            peaks,
            model.FeatureNames.Length,
            keyFeatures.Length,
            all.ScatterBeforePpm,
            all.ScatterPpm,
            all.HeldOutPpm,
            flags,
            [.. labs.Select(lab => lab.Value.ToSummary(lab.Key, statistics.KeyFeaturesOf(lab.Key)))],
            failures,
            [.. WarningsOf(catalog), .. CalibrationWarnings.Of(model.Calibration)]);
    }

    private static IEnumerable<string> WarningsOf(Catalog catalog)
    {
        const int MostNamed = 5;
        int more = catalog.SheetWarnings.Count - MostNamed;
        string[] rest = more > 0 ? [$"run.json lists {more} more warnings about the sample sheet."] : [];
        return [.. catalog.Warnings, .. catalog.SheetWarnings.Take(MostNamed), .. rest];
    }
}
