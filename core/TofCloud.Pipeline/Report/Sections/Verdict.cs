using TofCloud.Core.Alignment;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;
using TofCloud.Pipeline.Summarising;
using static TofCloud.Pipeline.Report.Page.Words;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>The top of the report: what was used, and how well it agrees.</summary>
internal static class Verdict
{
    private const int LongestWarning = 1000;
    private const int FewestTrustedFeatures = 5, FewestTrustedSpectra = 4;

    // A smaller change in scatter is not worth a sentence that calls it a gain.
    private const double NoticeableGain = 1.1;

    public static string Headline(RunSummary summary)
    {
        int used = UsedOf(summary), flagged = FlaggedOf(summary);
        string source = summary.Labs.Count > 1 ? $" from {Labs(summary.Labs.Count)}" : "";
        string which = flagged == used ? "all" : Count(flagged);
        string doubt = flagged == 0 ? "" : used == 1 ? ", but is flagged" : $", {which} of them flagged";
        return summary switch
        {
            { Spectra: 0 } => "No spectrum was found",
            { Spectra: 1 } => used == 1 ? $"The one spectrum was used{doubt}" : "The one spectrum could not be used",
            _ when used == 0 => $"None of the {Spectra(summary.Spectra)} could be used",
            _ when used == summary.Spectra => $"{(used == 2 ? "Both spectra" : $"All {Spectra(used)}")}{source} were used{doubt}",
            _ => $"{Count(used)} of {Spectra(summary.Spectra)}{source} {(used == 1 ? "was" : "were")} used{doubt}",
        };
    }

    /// <summary>The spectra that were read and hold a signal.</summary>
    public static int UsedOf(RunSummary summary) => summary.Spectra - summary.Failed - summary.Flags.GetValueOrDefault("empty");

    public static Html Of(RunDigest run)
    {
        RunSummary summary = run.Summary;
        return $"""
            <h1>{Headline(summary)}</h1>
            {Answers.Of(run)}
            <p class="lead">{AgreementOf(run)}{CautionOf(run)}<br>{TroubleOf(summary)}</p>
            <div class="tiles">{TilesOf(run)}</div>
            <p class="aside">{FinePrintOf(run)}</p>
            {WarningsOf(run).Select(warning => Html.Of($"<p class=\"notice\">{Clip(warning, LongestWarning)}</p>\n"))}
            """;
    }

    private static int FlaggedOf(RunSummary summary) => summary.Flagged - summary.Flags.GetValueOrDefault("empty");

    private static string AgreementOf(RunDigest run)
    {
        RunSummary summary = run.Summary;
        string after = $"{Ppm(summary.ScatterAfterPpm)} ppm", before = $"{Ppm(summary.ScatterBeforePpm)} ppm";
        return summary switch
        {
            { Spectra: 0 } => "Run “tofcloud inspect FILE” to see what a file is taken for.",
            _ when summary.Failed == summary.Spectra => "There are no peaks and no feature matrix.",
            _ when run.SurveyCount == 0 => run.FragmentSpectrumCount > 0
                ? $"MS/MS gave {Count(run.FragmentCount, "fragment", "fragments")}; there is nothing to align."
                : "No spectrum holds a signal.",
            { ScatterAfterPpm: null } => run.SurveyCount < 3
                ? "It takes three survey spectra to measure how well masses agree."
                : "No peak is common enough to measure how well masses agree.",
            _ when run.AlignedCount == 0 =>
                $"No spectrum was aligned. {(run.CalibratedCount > 0 ? "After calibration" : "As the files are calibrated")}, "
                + $"the same peak scatters by {after} from spectrum to spectrum.",
            { ScatterBeforePpm: null } => $"After alignment, the same peak scatters by {after} from spectrum to spectrum.",
            _ when summary.ScatterBeforePpm > NoticeableGain * summary.ScatterAfterPpm =>
                $"Alignment cut the scatter of a peak’s {run.PlaceName} from {before} to {after}.",
            _ when HasRisen(summary) =>
                $"The scatter of a peak’s {run.PlaceName} rose from {before} to {after}, so check the overlay below.",
            _ => $"Alignment changed little: a peak’s {run.PlaceName} scatters by {after}, against {before} before.",
        };
    }

    private static string CautionOf(RunDigest run) => run switch
    {
        { Summary.ScatterAfterPpm: null } => "",
        { AlignedCount: > 0 and < FewestTrustedSpectra } =>
            $" That rests on only {Count(run.AlignedCount, "aligned spectrum", "aligned spectra")}, so it says little.",
        { Summary.KeyFeatures: < FewestTrustedFeatures } =>
            $" That rests on only {Count(run.Summary.KeyFeatures, "common feature", "common features")}, so it says little.",
        _ => "",
    };

    private static bool HasRisen(RunSummary summary) => summary.ScatterAfterPpm > NoticeableGain * summary.ScatterBeforePpm;

    private static Html TroubleOf(RunSummary summary)
    {
        string flags = summary.Flags.Count == 1
            ? summary.Flags.Keys.Single()
            : string.Join(", ", summary.Flags.Select(flag => $"{Count(flag.Value)} {flag.Key}"));
        string[] troubles =
        [
            .. summary.Failed > 0 ? [$"{Spectra(summary.Failed)} failed"] : Array.Empty<string>(),
            .. summary.Flagged > 0
                ? [$"{Spectra(summary.Flagged)} {(summary.Flagged == 1 ? "is" : "are")} flagged ({flags})"]
                : Array.Empty<string>(),
        ];
        return troubles.Length > 0 ? Html.Of($"{List(troubles)}: <a href=\"#{ProblemsSection.Id}\">see why, and what to do</a>.")
            : summary.Spectra > 0 ? Html.Of($"Nothing was flagged.") : Html.Empty;
    }

    private static IEnumerable<Html> TilesOf(RunDigest run)
    {
        RunSummary summary = run.Summary;
        int lost = summary.Spectra - UsedOf(summary);
        yield return Tile(Count(UsedOf(summary)), "", "spectra used");
        yield return Tile(Count(FlaggedOf(summary)), "", "of them flagged", FlaggedOf(summary) > 0 ? "warn" : "");
        yield return Tile(Count(lost), "", lost > summary.Failed ? "failed or empty" : "failed", lost > 0 ? "bad" : "");
        if (run.SurveyCount > 0)
        {
            yield return Tile(Count(summary.Features), "", "features");
        }

        if (run.FragmentSpectrumCount > 0)
        {
            yield return Tile(Count(run.FragmentCount), "", "MS/MS fragments");
        }

        if (summary.ScatterBeforePpm is not null && run.AlignedCount > 0)
        {
            yield return Tile(Ppm(summary.ScatterBeforePpm), "ppm", "scatter before");
        }

        if (summary.ScatterAfterPpm is not null)
        {
            string label = run.AlignedCount > 0 ? "scatter after" : "scatter";
            yield return Tile(Ppm(summary.ScatterAfterPpm), "ppm", label, HasRisen(summary) ? "warn" : "good");
        }
    }

    private static Html Tile(string figure, string unit, string label, string mood = "") =>
        $"<div class=\"tile {mood}\"><b>{figure} <small>{unit}</small></b>{label}</div>";

    private static string FinePrintOf(RunDigest run)
    {
        RunSummary summary = run.Summary;
        string?[] sentences =
        [
            summary.ScatterAfterPpm is null ? null
                : $"Scatter is the standard deviation of a peak’s m/z across spectra, "
                    + $"as the median of {Count(summary.KeyFeatures, "strong, common feature", "strong, common features")}.",
            summary.ScatterAfterPpm is null || run.CalibratedCount > 0 ? null
                : "It shows agreement, not true mass: that needs calibrants.",
            summary.ScatterHeldOutPpm is null ? null
                : $"As a check, the same features scatter by {Ppm(summary.ScatterHeldOutPpm)}\u00a0ppm when left out of the alignment.",
            summary.SkippedFiles == 0 ? null
                : $"run.json lists "
                + $"{Count(summary.SkippedFiles, "skipped file that is not a spectrum", "skipped files that are not spectra")}.",
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    private static IEnumerable<string> WarningsOf(RunDigest run)
    {
        if (!run.Model.HasMasses)
        {
            yield return "No file has a mass calibration, so every place here is a flight time in ns. Give --calibrants to get m/z.";
        }

        if (run.AlignmentGroups.Count > 1 && run.Settings.Alignment.Method != AlignmentMethod.None)
        {
            yield return $"The spectra fall into {Count(run.AlignmentGroups.Count)} groups that share too few peaks "
                + "to be aligned with each other, as different kinds of sample do. "
                + "Each is aligned within itself; the column alignment_group of the spectra table says which is which.";
        }

        foreach (string warning in run.Summary.Warnings)
        {
            yield return warning;
        }
    }
}
