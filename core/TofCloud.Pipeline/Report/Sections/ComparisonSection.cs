using System.Text.Json;
using TofCloud.Core.Studies.Differences;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Summarising;
using static TofCloud.Pipeline.Report.Page.Words;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>What differs between the groups, or why that cannot be told.</summary>
internal static class ComparisonSection
{
    public const string Id = "comparison";

    private const int MostContrasts = 30, ListedMolecules = 12, LongestText = 1000;

    /// <param name="tests">In the order of the comparison table.</param>
    public static Section? Of(RunDigest run, Difference[] tests)
    {
        if (run.Summary.Comparison is not { } comparison)
        {
            return null;
        }

        IGrouping<int, Difference>[] contrasts = [.. tests.Where(test => test.P >= 0).GroupBy(test => test.Contrast).Take(MostContrasts)];
        string text = comparison.Contrasts.Count == 0 ? comparison.Warnings[0] : comparison.Sentence;
        Html? volcano = contrasts.Length == 0 ? null : Volcano(run, comparison, contrasts);
        return new Section(Id, "Comparison", $"What differs by {Clip(comparison.Column)}", $"<p>{Clip(text, LongestText)}</p>\n{volcano}");
    }

    private static Html Volcano(RunDigest run, ComparisonOutcome comparison, IGrouping<int, Difference>[] contrasts)
    {
        int most = Math.Min(run.Limits.Tests / contrasts.Length, run.Limits.Features);
        bool isCut = contrasts.Length < comparison.Contrasts.Count || contrasts.Any(contrast => contrast.Count() > most);
        return ChartData.Figure(
            "volcano",
            "Each point is a feature: further out is a larger change, and higher up a surer one. Click one to look it up. "
                + "The table has the surest molecules, each with its other ions indented. "
                + (isCut ? $"The chart has room for {Count(most)} features of {Count(contrasts.Length, "contrast", "contrasts")}. " : "")
                + "The comparison table has all.",
            json =>
            {
                json.WriteBoolean("isMass", run.Model.HasMasses);
                json.WriteNumber("decimals", DecimalsFor(run.Model.Features.Fwhms));
                json.WriteObjects("contrasts", contrasts, contrast =>
                {
                    json.WriteString("name", Clip(comparison.Contrasts[contrast.Key].Name));
                    Write(json, run.Model, [.. contrast.Take(most)]);
                });
            });
    }

    private static void Write(Utf8JsonWriter json, RunModel model, Difference[] tests)
    {
        FeatureIons ions = model.Ions!;
        Difference[] listed = [.. tests.GroupBy(test => ions.MoleculeOf(test.Feature)).Take(ListedMolecules).SelectMany(ion => ion)];
        json.WriteIntegers("features", tests.Select(test => test.Feature));
        json.WriteSingles("places", tests.Select(test => model.Features.MzOrNs[test.Feature]));
        json.WriteSingles("folds", tests.Select(test => test.Log2Fold));
        json.WriteDoubles("p", tests.Select(test => test.P));
        json.WriteDoubles("q", tests.Select(test => test.Q));
        json.WriteIntegers("molecules", listed.Select(test => ions.MoleculeOf(test.Feature)));
        json.WriteSingles("lows", listed.Select(test => test.Low));
        json.WriteSingles("highs", listed.Select(test => test.High));
        json.WriteNames("ions", listed.Select(test => ions.Of(test.Feature)?.Annotation));
        json.WriteNames("labs", listed.Select(test => $"{Count(test.LabsAgreeing)} of {Count(test.LabsCompared)}"));
    }
}
