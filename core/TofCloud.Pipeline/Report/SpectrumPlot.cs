using System.Text.Json;
using TofCloud.Core.Peaks;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sections;
using static TofCloud.Pipeline.Report.Page.Words;

namespace TofCloud.Pipeline.Report;

/// <summary>The page of <c>tofcloud inspect --plot</c>: one spectrum, processed and drawn as in a run's report.</summary>
internal static class SpectrumPlot
{
    private const int MostPoints = 400_000;
    private const int MostPeaks = 5000;
    private const int LongestNote = 1000;

    /// <param name="spectrum">With at least one point.</param>
    /// <param name="facts">What was read, as names and values.</param>
    /// <param name="stage">The one stage to draw; null for all.</param>
    public static byte[] Render(
        string path, Spectrum spectrum, FragmentPrior prior, Settings settings, IEnumerable<(string Name, string Value)> facts,
        SpectrumStage? stage = null)
    {
        var result = SpectrumResult.Of(spectrum, prior, settings);
        SpectrumHeader header = result.Header;
        string verdict = header.Failure is { } failure ? $"It {failure}" : PeakTable.Summary(result);
        string flags = header.Faults == SpectrumFaults.None ? "" : $" Flagged {header.Faults.ToString().ToLowerInvariant()}.";
        Html opening = $"""
            <h1>{Clip(path)}</h1>
            <p class="lead">{verdict}{flags}</p>
            {header.Info.Notes.Concat(header.Notes).Select(note => Html.Of($"<p class=\"notice\">{Clip(note, LongestNote)}</p>\n"))}
            {SpectrumFigure.Of([new DrawnSpectrum(path, "", spectrum, result)], settings, MostPoints, MostPeaks)}
            """;
        IEnumerable<string[]> rows = facts.Select(fact => new[] { fact.Name, Clip(fact.Value, LongestNote) });
        Section read = new("read", "What was read", "What was read", Html.Table("facts", [], rows));
        SpectrumStages? stages = result.Trace is null ? null : SpectrumStages.Of(spectrum, settings.Signal);
        Section? drawn = stages is null ? null : StagesSection.Of(stages, stage, settings.Signal.MassRange);
        Section?[] sections = [drawn, read, PeakList(spectrum, [.. PeakTable.Of(result)])];
        return ReportPage.Render(Clip(path), opening, [.. sections.OfType<Section>()]);
    }

    /// <summary>The data of the same chart as JSON, for a page that draws it itself.</summary>
    public static byte[] DataOf(string path, Spectrum spectrum, Settings settings)
    {
        var result = SpectrumResult.Of(spectrum, FragmentPrior.Learn(earlier: null, [spectrum], settings), settings);
        var drawn = new DrawnSpectrum(path, $"{Clip(path)}: {PeakTable.Summary(result)}", spectrum, result);
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteObjects("spectra", [drawn], one => SpectrumFigure.Write(json, one, settings, MostPoints, MostPeaks));
            json.WriteEndObject();
        }

        return buffer.ToArray();
    }

    private static Section? PeakList(Spectrum spectrum, LabelledPeak[] all)
    {
        LabelledPeak[] peaks = [.. all.OrderByDescending(peak => peak.Peak.Height).Take(MostPeaks).OrderBy(peak => peak.Peak.MzOrNs)];
        int decimals = PeakTable.DecimalsFor(peaks) + 1;
        (string Heading, Func<LabelledPeak, string> Cell)[] columns =
        [
            (spectrum.Mz.IsEmpty ? "Flight time (ns)" : "m/z", peak => Number(peak.Peak.MzOrNs, decimals)),
            ("± 1 SD", peak => Number(peak.Peak.Sigma, decimals + 1)),
            ("Height", peak => Number(peak.Peak.Height, Math.Clamp(3 - (int)Math.Log10(peak.Peak.Height + float.Epsilon), 0, 12))),
            ("FWHM", peak => Number(peak.Peak.Fwhm, decimals)),
            ("S/N", peak => Number(peak.Peak.Snr, 1)),
            ("Ion", peak => peak.State ?? Unknown),
        ];
        columns = [.. columns.Where(column => peaks.Any(peak => column.Cell(peak) != Unknown))];
        return peaks.Length == 0 ? null : new Section("peaks", "Peaks", "Peaks", Html.FoldedTable(
            $"Show {(peaks.Length < all.Length ? "the highest " : "")}{Share(peaks.Length, all.Length, "peak", "peaks")}",
            "numbers",
            [.. columns.Select(column => column.Heading)],
            [.. peaks.Select(peak => Array.ConvertAll(columns, column => column.Cell(peak)))]));
    }
}
