using System.Globalization;
using TofCloud.Core.Numerics;
using TofCloud.Core.Studies.Scorecards;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;
using TofCloud.Pipeline.Summarising;
using static TofCloud.Pipeline.Report.Page.Words;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>A card for each laboratory, with its findings, what to do, and maps of its plates.</summary>
internal static class ScorecardsSection
{
    public const string Id = "laboratories";

    private const int MostCards = 24;

    // The plate maps reach their full colour at this share of a peak's width, or at the most that a linear spectrum is allowed.
    private const double FullWidths = 0.4, HighestFullPpm = 500;

    public static Section? Of(RunDigest run, SpectrumIndex index)
    {
        IReadOnlyList<LabSummary> labs = run.Summary.Labs;
        if (run.SurveyCount < 2)
        {
            return null;
        }

        int[] shown = [.. Enumerable.Range(0, labs.Count).OrderByDescending(lab => labs[lab].Scorecard!.Severity).Take(MostCards)];
        string peers = run.Context.Reference is not null ? "the reference run and the other laboratories"
            : labs.Count > 1 ? "the others"
            : "itself alone, so resolution, sensitivity and repeatability have no yardstick";
        string choice = shown.Length < labs.Count ? $" These are the {Count(shown.Length)} with the gravest findings." : "";
        return new Section(
            Id,
            "Laboratories",
            "Which laboratory has a problem",
            $"""
            <p>{(labs.Count > 1 ? "Each" : "The")} laboratory is judged against {peers}.{choice}</p>
            {(index.HasSpots ? PlateKey(run, index) : null)}
            <div class="cards">{shown.Select(lab => Card(labs[lab], lab))}</div>
            {Figures(run)}
            """);
    }

    private static Html PlateKey(RunDigest run, SpectrumIndex index)
    {
        double power = Robust.MedianOfFinite(run.Summary.Labs.Select(lab => lab.Scorecard!.ResolvingPower ?? double.NaN));
        return ChartData.Figure(
            "plates",
            $"Each circle is a spot ({Share(index.Count, run.Summary.Spectra, "spectrum", "spectra")}), and a cross marks a flagged one. "
                + "Click a spot to look it up.",
            json => json.WriteNumber("fullPpm", Math.Ceiling(double.MinNumber(1e6 * FullWidths / power, HighestFullPpm))));
    }

    private static Html Card(LabSummary lab, int number)
    {
        Scorecard card = lab.Scorecard!;
        static Html Describe(LabFinding finding) =>
            $"<p><b>{string.Join(" or ", finding.Kinds.DefaultIfEmpty("failures"))}:</b> {finding.Evidence} <i>{finding.Advice}</i></p>\n";
        return $"""
            <div class="card"><h3>{Clip(lab.Lab)} <span class="{card.Verdict}">{card.Verdict}</span></h3>
            {card.Findings.Select(Describe)}{(card.Findings.Count == 0 ? Html.Of($"<p>No finding in {Spectra(lab.Spectra)}.</p>") : null)}
            <div class="plates" data-lab="{number.ToString(CultureInfo.InvariantCulture)}"></div></div>
            """;
    }

    private static Html Figures(RunDigest run)
    {
        (string Heading, Func<Scorecard, string> Cell)[] columns =
        [
            ("Verdict", card => card.Verdict),
            ("Mass error (ppm)", card => Ppm(card.MassErrorPpm)),
            ("Resolving power", card => Number(card.ResolvingPower, 0)),
            ("S/N", card => Number(card.Snr, 0)),
            ("Saturated", card => Percent(card.SaturatedShare)),
            ("Replicate CV", card => Percent(card.ReplicateCv)),
        ];
        LabSummary[] labs = [.. run.Summary.Labs.Take(run.Limits.TableRows)];
        Html table = Html.FoldedTable(
            $"Show {Share(labs.Length, run.Summary.Labs.Count, "laboratory", "laboratories")}",
            "numbers",
            ["Laboratory", .. columns.Select(column => column.Heading)],
            [.. labs.Select(string[] (lab) => [Clip(lab.Lab), .. columns.Select(column => column.Cell(lab.Scorecard!))])]);
        return $"{table}{Html.Aside("Figures are medians over the spectra, from each one’s strongest peaks.")}";
    }
}
