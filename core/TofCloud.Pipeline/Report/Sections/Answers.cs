using TofCloud.Core.Studies.Scorecards;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;
using TofCloud.Pipeline.Summarising;
using static TofCloud.Pipeline.Report.Page.Words;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>The study's three questions, each answered in a sentence that leads to its section.</summary>
internal static class Answers
{
    private const int MostNamedLabs = 5, LongestText = 1000;

    public static Html? Of(RunDigest run)
    {
        RunSummary summary = run.Summary;
        (string Id, string Name, string? Text)[] answers =
        [
            (ScorecardsSection.Id, "Laboratories", run.SurveyCount < 2 ? null : WorstLabOf(summary)),
            (PoolingSection.Id, "Pooling", summary.Pooling?.Check?.Sentence),
            (ComparisonSection.Id, "Comparison", summary.Comparison?.Sentence),
        ];
        Html[] given =
        [
            .. answers.Where(answer => answer.Text is not null).Select(answer =>
                Html.Of($"<dt><a href=\"#{answer.Id}\">{answer.Name}</a></dt><dd>{Clip(answer.Text!, LongestText)}</dd>\n")),
        ];
        return given.Length == 0 ? null : Html.Of($"<dl class=\"answers\">{given}</dl>");
    }

    private static string? WorstLabOf(RunSummary summary)
    {
        if (summary.TroubledLabs.ToArray() is not [{ Scorecard: { } card } worst, .. var others])
        {
            return summary.Labs.Count > 1 ? "No laboratory has a finding." : null;
        }

        string state = card.Verdict == Scorecard.Poor ? "is poor" : "should be checked";
        string kinds = card.FoundKinds.Any() ? $" ({List([.. card.FoundKinds])})" : "";
        string[] names = [.. others.Take(MostNamedLabs + 1).Select((lab, turn) => turn < MostNamedLabs ? Clip(lab.Lab) : "more")];
        return others.Length == 0
            ? $"{Clip(worst.Lab)} {state}{kinds}. {card.Findings[0].Evidence}"
            : $"The worst is {Clip(worst.Lab)}{kinds}. {card.Findings[0].Evidence} There are findings for {List(names)} too.";
    }
}
