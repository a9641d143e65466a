using System.Collections.Concurrent;
using TofCloud.Core.Spectra;
using TofCloud.Core.Studies.Replicates;
using TofCloud.Core.Studies.Scorecards;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;
using TofCloud.Pipeline.Summarising;

namespace TofCloud.Pipeline.Assessing;

/// <summary>Flags discordant spectra, judges the laboratories, tests the comparison, and completes the run's summary with them.</summary>
internal static class JudgeStep
{
    private const int MostSpectraPerLab = 2000;
    private const double GoldenSection = 0.6180339887498949;

    public static async Task RunAsync(RunContext context, CancellationToken cancellation)
    {
        Roster roster = await Roster.LoadAsync(context, cancellation);
        ReplicateCheck[] checks = await ChecksAsync(context, roster, cancellation);
        RunSummary summary = await FlagAsync(context, roster, checks, await RunSummary.LoadDraftAsync(context, cancellation), cancellation);
        Scorecard[] cards = await ScorecardsAsync(context, roster, checks, summary.Labs, cancellation);
        PoolingOutcome pooling = await PoolingAnalysis.LoadAsync(context, cancellation);
        ComparisonOutcome? comparison = await ComparisonAnalysis.RunAsync(context, roster, cancellation);
        double ratio = await HeldOutScatter.RatioAsync(context, cancellation);
        summary = summary with
        {
            Labs = [.. summary.Labs.Zip(cards, (lab, card) => lab with { Scorecard = card })],
            ScatterHeldOutPpm = double.IsFinite(ratio) ? ratio * summary.ScatterAfterPpm : null,
            Calibrants = CalibrationWarnings.SuccessOf((await RunModel.CompleteAsync(context, cancellation)).Calibration),
            Pooling = pooling,
            Comparison = comparison,
            Warnings = [.. comparison?.Warnings ?? [], .. summary.Warnings, .. pooling.Confounding],
        };
        await summary.SaveAsync(context, ScratchNames.Summary, cancellation);
    }

    private static async Task<ReplicateCheck[]> ChecksAsync(RunContext context, Roster roster, CancellationToken cancellation)
    {
        ReplicateCheck[] checks = [.. Enumerable.Repeat(new ReplicateCheck(double.NaN), roster.Count)];
        foreach ((int window, int[] spectra) in roster.Windows.Index())
        {
            string name = AssessmentNames.ReplicateChecks(window);
            ReplicateCheck[] found = await context.Scratch.LoadArrayAsync<ReplicateCheck>(name, cancellation);
            foreach ((int spectrum, ReplicateCheck check) in spectra.Zip(found))
            {
                checks[spectrum] = check;
            }
        }

        return checks;
    }

    /// <summary>Writes the flags into the spectra's rows, which is harmless to do twice, and counts them in the summary.</summary>
    private static async Task<RunSummary> FlagAsync(
        RunContext context, Roster roster, ReplicateCheck[] checks, RunSummary summary, CancellationToken cancellation)
    {
        int[] discordant = [.. Enumerable.Range(0, checks.Length).Where(spectrum => checks[spectrum].IsDiscordant)];
        IGrouping<int, int>[] chunks = [.. discordant.GroupBy(roster.ChunkOf)];
        ConcurrentBag<string> labsOfNewlyFlagged = [];
        async Task FlagChunkAsync(IGrouping<int, int> chunk)
        {
            SpectrumRow[] rows = await context.Scratch.LoadListAsync<SpectrumRow>(ScratchNames.SpectrumRows(chunk.Key), cancellation);
            int[] included = [.. Enumerable.Range(0, rows.Length).Where(row => Roster.Includes(rows[row]))];
            foreach (int spectrum in chunk)
            {
                int row = included[spectrum - roster.FirstOf(chunk.Key)];
                rows[row] = rows[row] with { Discordance = NoteOf(checks[spectrum], rows[row].Entry.Sample, roster) };
                if (rows[row].Faults == SpectrumFaults.Discordant)
                {
                    labsOfNewlyFlagged.Add(rows[row].Entry.Lab);
                }
            }

            await context.Scratch.SaveListAsync(ScratchNames.SpectrumRows(chunk.Key), rows, cancellation);
        }

        await context.ForEachAsync(chunks.Length, i => FlagChunkAsync(chunks[i]), cancellation);
        SortedDictionary<string, int> flags = new(summary.Flags.ToDictionary(), StringComparer.Ordinal);
        flags["discordant"] = discordant.Length;
        return discordant.Length == 0 ? summary : summary with
        {
            Ok = summary.Ok - labsOfNewlyFlagged.Count,
            Flagged = summary.Flagged + labsOfNewlyFlagged.Count,
            Flags = flags,
            Labs = [.. summary.Labs.Select(lab => lab with { Flagged = lab.Flagged + labsOfNewlyFlagged.Count(name => name == lab.Lab) })],
        };
    }

    private static string NoteOf(ReplicateCheck check, string sample, Roster roster) =>
        FormattableString.Invariant($"It differs from the other replicates of '{sample}' {check.Excess:0.0} times as much as is usual, ")
        + (check.Resembles >= 0
            ? $"and resembles the sample '{roster.SampleNames[check.Resembles]}'. Check the plate map for a swap."
            : "and resembles no other sample. Check the spot, and measure it again.")
        + (check.IsOneOfTwo ? " Of two replicates, either may be the wrong one." : "");

    private static async Task<Scorecard[]> ScorecardsAsync(
        RunContext context, Roster roster, ReplicateCheck[] checks, IReadOnlyList<LabSummary> labs, CancellationToken cancellation)
    {
        var sizes = Enumerable.Range(0, roster.Count).CountBy(roster.Layout.LabOf).ToDictionary();
        Dictionary<string, List<SpectrumFigures>> figures = labs.ToDictionary(lab => lab.Lab, _ => new List<SpectrumFigures>());
        Task<SpectrumFigures[]> LoadAsync(int chunk) =>
            context.Scratch.LoadArrayAsync<SpectrumFigures>(AssessmentNames.Figures(chunk), cancellation);
        int spectrum = 0;
        await foreach (SpectrumFigures[] all in context.InOrderAsync(roster.Chunks, LoadAsync))
        {
            foreach (SpectrumFigures one in all)
            {
                int lab = roster.Layout.LabOf(spectrum);
                if (spectrum * GoldenSection % 1 * sizes[lab] < MostSpectraPerLab)
                {
                    figures[roster.LabNames[lab]].Add(one with { ReplicateCv = checks[spectrum].Cv });
                }

                spectrum++;
            }
        }

        RunModel model = await RunModel.CompleteAsync(context, cancellation);
        return LabJudge.Judge(
            [.. labs.Select(lab => new LabEvidence(figures[lab.Lab], (double)lab.Failed / lab.Spectra))],
            await ReferenceCardsAsync(context, cancellation),
            isAxisTrusted: context.Reference is not null || model.Calibration is { Fits: [_, ..] });
    }

    /// <summary>None for a reference run from before scorecards.</summary>
    private static async Task<Scorecard[]> ReferenceCardsAsync(RunContext context, CancellationToken cancellation) =>
        context.Reference is { } reference && await reference.ReadAsync(RunSummary.RecordName, cancellation) is { } record
            ? [.. RunSummary.OfRecord(record).Labs.Select(lab => lab.Scorecard).OfType<Scorecard>()]
            : [];
}
