using TofCloud.Core.Studies;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;
using TofCloud.Pipeline.Summarising;
using static TofCloud.Pipeline.Report.Page.Words;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>Spectra overlaid before and after alignment, and the corrections that took them there.</summary>
internal static class AlignmentSection
{
    private const int MostOverlaidLabs = 14;
    private const int MostOverlaidSpectra = 30;
    private const int Windows = 5;

    // A window shows this many peak widths to each side, and this many standard deviations of the unaligned places.
    private const double WindowWidths = 4, WindowDeviations = 3;

    public static Section? Of(RunDigest run, SampledTrace[] traces) => traces.Length < 2 ? null : new(
        "alignment",
        "Alignment",
        run.AlignedCount > 0 ? "Before and after alignment" : "Spectra overlaid",
        $"{Overlay(run, traces)}\n{Corrections(run)}\n{(run.Summary.Labs.Count > 1 ? LabTable(run) : null)}");

    /// <summary>The axes that the spectra can be shown on.</summary>
    public static string[] StagesOf(RunDigest run) => run.AlignedCount > 0 ? ["before", "after"] : ["after"];

    private static Html Overlay(RunDigest run, SampledTrace[] traces)
    {
        int[] byTurn = [.. Enumerable.Range(0, traces.Length).OrderBy(i => traces[i].Turn)];
        HashSet<int> labs = [.. byTurn.Select(i => traces[i].Source.Lab).Distinct().Take(MostOverlaidLabs)];
        int[] shown = [.. byTurn.Where(i => labs.Contains(traces[i].Source.Lab)).Take(MostOverlaidSpectra).Order()];
        int[] showcase = [.. ShowcaseFeatures(run)];
        string ofLabs = labs.Count < run.Summary.Labs.Count ? $", from {Labs(labs.Count)}" : "";
        string reading = run.AlignedCount > 0 ? "peaks that lie apart before alignment should coincide after it" : "none was aligned";
        return ChartData.Figure(
            "overlay",
            $"Each line is one spectrum without its baseline, scaled to its highest point in view "
                + $"({Share(shown.Length, run.SurveyCount, "spectrum", "spectra")}{ofLabs}); {reading}. "
                + "Drag to zoom, and double-click for the whole range.",
            json =>
            {
                json.WriteBoolean("isMass", run.Model.HasMasses);
                json.WriteLabs(run, shown.Select(i => traces[i].Source));
                json.WriteIntegers("shown", shown);
                json.WriteNames("stages", StagesOf(run));
                json.WriteRange("range", TraceSample.RangeOf(run, traces));
                json.WriteObjects("windows", showcase, feature =>
                {
                    double place = run.Model.Features.MzOrNs[feature], spread = run.Qualities[feature].RawCvPpm * 1e-6 * place;
                    double scatter = double.IsFinite(spread) ? WindowDeviations * spread : 0;
                    double reach = (WindowWidths * run.Model.Features.Fwhms[feature]) + scatter;
                    json.WriteString("name", run.Model.HasMasses ? $"m/z {Number(place, 0)}" : $"{Number(place, 0)} ns");
                    json.WriteBoolean("isStrongest", feature == showcase.MaxBy(run.ProminenceOf));
                    json.WriteRange("range", (place - reach, place + reach));
                });
            });
    }

    /// <summary>The strongest of the commonest features in each part of the range.</summary>
    private static IEnumerable<int> ShowcaseFeatures(RunDigest run)
    {
        const double CommonShare = 0.7;
        FeatureQuality[] qualities = run.Qualities;
        double needed = Math.Max(2, Math.Floor(CommonShare * qualities.Select(quality => quality.Spectra).DefaultIfEmpty().Max()));
        bool IsCommon(int feature) => qualities[feature].Spectra >= needed && run.Model.Features.Fwhms[feature] > 0;
        int[] common = [.. Enumerable.Range(0, qualities.Length).Where(IsCommon)];
        return common.Index().GroupBy(feature => feature.Index * Windows / common.Length, feature => feature.Item)
            .Select(part => part.MaxBy(run.ProminenceOf));
    }

    private static Html? Corrections(RunDigest run)
    {
        SampledRow[] rows =
            [.. run.Surveys.Where(row => row.Row.Alignment!.Degree > 0)
                .OrderBy(row => row.Lab).ThenBy(row => row.Row.Header!.Info.AcquiredAt).ThenBy(row => row.Position)];
        if (!rows.Any(row => double.IsFinite(row.Row.Alignment!.Scale) || double.IsFinite(row.Row.ShiftPpm)))
        {
            return null;
        }

        string order = rows.Any(row => row.Row.Header!.Info.AcquiredAt is not null)
            ? "in order of acquisition"
            : "in order of name, as the files give no date";
        bool haveOffsets = rows.All(row => double.IsFinite(row.Row.Alignment!.OffsetNs));
        string clock = haveOffsets ? "" : " Files that record no flight times have no offset.";
        Html figure = ChartData.Figure(
            "corrections",
            $"Each point is one spectrum’s correction ({Share(rows.Length, run.AlignedCount, "aligned spectrum", "aligned spectra")}, "
                + $"{order}), so a step shows a new calibration and a slope shows drift. "
                + $"Aligned time = offset + scale × recorded time; the shift is how far the middle peak moved.{clock}",
            json =>
            {
                json.WriteLabs(run, rows);
                json.WriteIntegers("lab", rows.Select(row => row.Lab));
                json.WriteNames("paths", rows.Select(row => row.Row.Entry.Path));
                static double MillisecondsOf(DateTimeOffset? time) =>
                    time?.DateTime.Subtract(DateTime.UnixEpoch).TotalMilliseconds ?? double.NaN;
                json.WriteDoubles("acquiredMs", rows.Select(row => MillisecondsOf(row.Row.Header!.Info.AcquiredAt)));
                json.WriteSingles("offsetNs", rows.Select(row => row.Row.Alignment!.OffsetNs));
                json.WriteSingles("scalePpm", rows.Select(row => (row.Row.Alignment!.Scale - 1) * 1e6));
                json.WriteSingles("shiftPpm", rows.Select(row => row.Row.ShiftPpm));
            });
        return $"<h3>Offset and scale</h3>\n{figure}";
    }

    private static Html LabTable(RunDigest run)
    {
        (string Heading, Func<LabSummary, string> Cell)[] columns =
        [
            ("Laboratory", lab => Clip(lab.Lab)),
            ("Spectra", lab => Count(lab.Spectra)),
            ("Flagged", lab => Count(lab.Flagged)),
            ("Failed", lab => Count(lab.Failed)),
            ("Acquired", lab => string.Join(" to ", new[] { Date(lab.FirstAcquired), Date(lab.LastAcquired) }.Distinct())),
            ("Offset (ns)", lab => Number(lab.OffsetNs, 1)),
            ("Scale − 1 (ppm)", lab => Number((lab.Scale - 1) * 1e6, 0)),
            ("Shift (ppm)", lab => Number(lab.ShiftPpm, 0)),
            ("Scatter before (ppm)", lab => Ppm(lab.ScatterBeforePpm)),
            ("Scatter after (ppm)", lab => Ppm(lab.ScatterPpm)),
        ];
        LabSummary[] labs = [.. run.Summary.Labs.Take(run.Limits.TableRows)];
        columns = [.. columns.Where((column, index) => index == 0 || labs.Any(lab => column.Cell(lab) != Unknown))];
        string rest = labs.Length < run.Summary.Labs.Count ? $" These are the first {Count(labs.Length)}; the labs table has all." : "";
        Html table = Html.FoldedTable(
            $"Show {Labs(labs.Length)}",
            "numbers",
            [.. columns.Select(column => column.Heading)],
            [.. labs.Select(lab => Array.ConvertAll(columns, column => column.Cell(lab)))]);
        return $"{table}<p class=\"aside\">Corrections are means, and scatter is that within the laboratory.{rest}</p>";
    }
}
