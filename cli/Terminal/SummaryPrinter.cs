using System.Globalization;
using System.Text;
using System.Text.Json;
using TofCloud.Core.Studies.Scorecards;
using TofCloud.Pipeline.Steps;
using TofCloud.Pipeline.Summarising;

namespace TofCloud.Cli.Terminal;

/// <summary>Tells the user how a run went: the verdict on standard output, warnings on standard error.</summary>
internal static class SummaryPrinter
{
    private const int MostFailuresShown = 10, MostLabsShown = 6;

    /// <param name="folder">Where the results are; null when none were written.</param>
    /// <returns>The exit code.</returns>
    public static int Print(RunSummary summary, string? folder, bool asJson, TextWriter output, TextWriter error)
    {
        foreach (string warning in WarningsOf(summary))
        {
            error.WriteLine($"warning: {TerminalText.Printable(warning)}");
        }

        output.WriteLine(asJson ? JsonOf(summary, folder) : string.Join(Environment.NewLine, LinesOf(summary, folder)));
        if (summary.Failed < summary.Spectra)
        {
            return ExitCodes.Success;
        }

        error.WriteLine(summary.Spectra == 0
            ? "error: no spectrum was found. 'tofcloud inspect FILE' says what a file is taken for."
            : "error: none of the spectra could be used.");
        return ExitCodes.NoResult;
    }

    private static IEnumerable<string> WarningsOf(RunSummary summary) =>
    [
        .. summary.Failures.Take(MostFailuresShown).Select(failure => failure.Message),
        .. summary.Failed > MostFailuresShown
            ? [$"{summary.Failed - MostFailuresShown} more spectra failed; the spectra table gives each cause."]
            : Array.Empty<string>(),
        .. summary.Warnings,
    ];

    private static IEnumerable<string> LinesOf(RunSummary summary, string? folder)
    {
        string flags = summary.Flags.Count == 0 ? "" : $" ({string.Join(", ", summary.Flags.Select(flag => $"{flag.Value} {flag.Key}"))})";
        string labs = TerminalText.Count(summary.Labs.Count, "laboratory", "laboratories");
        yield return $"Spectra   {summary.Spectra} from {labs}: {summary.Ok} ok, {summary.Flagged} flagged{flags}, {summary.Failed} failed";
        if (summary.SkippedFiles > 0)
        {
            string skipped = TerminalText.Count(summary.SkippedFiles, "file that is not a spectrum", "files that are not spectra");
            yield return $"Skipped   {skipped}, listed in run.json";
        }

        string peaks = TerminalText.Count(summary.Peaks, "peak", "peaks");
        string features = TerminalText.Count(summary.Features, "feature", "features");
        string msms = TerminalText.Count(summary.MsmsSpectra, "MS/MS spectrum", "MS/MS spectra");
        yield return $"Found     {peaks}, {features}{(summary.MsmsSpectra == 0 ? "" : $", fragments of {msms}")}";
        if (summary.ScatterAfterPpm is { } after)
        {
            static string Ppm(double scatter) => string.Create(CultureInfo.InvariantCulture, $"{scatter:F1} ppm");
            string before = summary.ScatterBeforePpm is { } known ? $"{Ppm(known)} before alignment, " : "";
            string common = TerminalText.Count(summary.KeyFeatures, "common feature", "common features");
            yield return $"Scatter   {before}{Ppm(after)} after (median of {common})";
        }

        foreach ((string label, string text) in AnswersOf(summary))
        {
            yield return $"{label,-9} {TerminalText.Printable(text)}";
        }

        yield return folder is null ? "Results   none; the earlier ones were kept" : $"Results   {TerminalText.Printable(folder)}";
    }

    private static IEnumerable<(string Label, string Text)> AnswersOf(RunSummary summary)
    {
        if (summary.Calibrants is { } calibrants)
        {
            yield return ("Masses", calibrants);
        }

        LabSummary[] troubled = [.. summary.TroubledLabs];
        if (troubled.Length > 0 || summary.Labs is [{ Scorecard: not null }, _, ..])
        {
            IEnumerable<string> counts = summary.Labs.CountBy(lab => lab.Scorecard!.Verdict)
                .OrderBy(verdict => verdict.Key != Scorecard.Good).ThenBy(verdict => verdict.Key, StringComparer.Ordinal)
                .Select(verdict => $"{verdict.Value} {(verdict.Key == Scorecard.Check ? "to check" : verdict.Key)}");
            yield return ("Labs", string.Join(", ", counts) + (troubled.Length > 0 ? "; the report says what to do" : ""));
        }

        foreach (LabSummary lab in troubled.Take(MostLabsShown))
        {
            Scorecard card = lab.Scorecard!;
            yield return ("", $"{lab.Lab} ({string.Join(", ", card.FoundKinds.Prepend(card.Verdict))}): {card.Findings[0].Evidence}");
        }

        if (summary.Pooling?.Check is { } pooling)
        {
            yield return ("Pooling", pooling.Sentence);
        }

        if (summary.Comparison is { } comparison)
        {
            yield return ("Compared", comparison.Sentence);
        }
    }

    private static string JsonOf(RunSummary summary, string? folder)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer, RunRecord.Readable))
        {
            json.WriteStartObject();
            json.WriteString("results", folder);
            json.WritePropertyName("summary");
            JsonSerializer.Serialize(json, summary, SummaryJson.Default.RunSummary);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.ToArray());
    }
}
