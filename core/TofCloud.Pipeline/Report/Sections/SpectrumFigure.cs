using System.Text.Json;
using TofCloud.Core.Peaks;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;

namespace TofCloud.Pipeline.Report.Sections;

/// <param name="Name">For the button that shows it.</param>
/// <param name="Note">The line above its chart.</param>
internal sealed record DrawnSpectrum(string Name, string Note, Spectrum Raw, SpectrumResult Result);

/// <summary>The chart of single spectra, which the report and <c>inspect --plot</c> share.</summary>
internal static class SpectrumFigure
{
    private const int LongestNote = 600;
    private const int CurvePoints = 1500;

    /// <summary>Those near the start of their files, as a spectrum is read again by reading all before it.</summary>
    public static SampledRow[] CheapToRead(SampledRow[] rows)
    {
        Dictionary<int, int> firstPart = rows.GroupBy(row => row.Lab)
            .ToDictionary(lab => lab.Key, lab => lab.Min(row => row.Row.Entry.Item.Part));
        return [.. rows.Where(row => row.Row.Entry.Item.Part == firstPart[row.Lab])];
    }

    public static async Task<Html> OfStoredAsync(
        RunDigest run, IEnumerable<(string Name, SampledRow Row)> chosen, CancellationToken cancellation)
    {
        List<DrawnSpectrum> spectra = [];
        foreach ((string name, SampledRow sampled) in chosen)
        {
            CatalogEntry entry = sampled.Row.Entry;
            Spectrum? raw = await StoredSpectra.RawAsync(run.Context, entry, cancellation);
            if (raw is not null && raw.Length - raw.RestoredZeros == sampled.Row.Header!.Points)
            {
                SpectrumResult result = (await StoredSpectra.ResultsAsync(run.Context, [entry], withTraces: true, cancellation))[0]!;
                string note = $"{Words.Clip(entry.Path)}: {PeakTable.Summary(result)} {sampled.Row.Message}";
                spectra.Add(new DrawnSpectrum(name, note, raw, result));
            }
        }

        return spectra.Count > 0
            ? Of(spectra, run.Settings, run.Limits.RawPoints / spectra.Count, run.Limits.Peaks)
            : $"<p class=\"notice\">No raw spectrum can be drawn, because the files were moved or changed during the run.</p>";
    }

    /// <param name="spectra">All survey spectra or all MS/MS, each with at least one point.</param>
    public static Html Of(IReadOnlyList<DrawnSpectrum> spectra, Settings settings, int mostPoints, int mostPeaks)
    {
        string reading = spectra.Any(spectrum => spectrum.Result.Trace is not null)
            ? "The record on its file’s own axis: the baseline should run under the peaks, each peak should carry a dot, "
                + "and in the lower panel the peaks’ own widths should gather around the learned width."
            : spectra[0].Raw.Info.MsLevel > 1
                ? "The points as read, with a dot on each monoisotopic fragment and a charge where it is not 1; "
                    + "isotopes and noise get none."
                : "The points as read, with a dot on each that was kept as a peak.";
        string thinning = spectra.Any(spectrum => spectrum.Raw.Length > mostPoints)
            ? $" Longer records are thinned to {Words.Count(mostPoints)} points, keeping highs and lows."
            : "";
        bool hasMasks = spectra.Any(spectrum => spectrum.Result.Trace?.Masked.Any() == true);
        string masks = hasMasks ? " Nothing is measured in a grey stretch." : "";
        string omission = spectra.Any(spectrum => (spectrum.Result.Fragments?.Count ?? spectrum.Result.Peaks.Length) > mostPeaks)
            ? $" Only the highest {Words.Count(mostPeaks)} peaks are marked."
            : "";
        return ChartData.Figure(
            "spectrum",
            $"{reading}{masks} Drag to zoom in for more labels.{thinning}{omission}",
            json => json.WriteObjects("spectra", spectra, spectrum => Write(json, spectrum, settings, mostPoints, mostPeaks)));
    }

    public static void Write(Utf8JsonWriter json, DrawnSpectrum spectrum, Settings settings, int mostPoints, int mostPeaks)
    {
        Spectrum raw = spectrum.Raw;
        var points = new RawPoints(raw);
        int[] kept = points.Thin(mostPoints);
        json.WriteString("name", Words.Clip(spectrum.Name));
        json.WriteString("note", Words.Clip(spectrum.Note, LongestNote));
        json.WriteString("peakName", raw.Info.MsLevel > 1 ? "Fragments" : "Peaks");
        json.WriteBoolean("isMass", !raw.Mz.IsEmpty);

        // Raw MS/MS points usually lack their zeros, so a line through them would bridge the gaps.
        json.WriteBoolean("isList", raw.Info.Representation == Representation.Centroid || raw.Info.MsLevel > 1);
        json.WriteRange("range", points.Range(raw.Info.MsLevel > 1 ? null : settings.Signal.MassRange));
        json.WriteSingles("places", kept.Select(points.PlaceOf));
        json.WriteSingles("intensities", kept.Select(point => raw.Intensity.Span[point]));
        IEnumerable<LabelledPeak> highest = PeakTable.Of(spectrum.Result).OrderByDescending(peak => peak.Peak.Height).Take(mostPeaks);
        WritePeaks(json, points, [.. highest.OrderBy(peak => peak.Peak.MzOrNs)]);
        if (spectrum.Result.Trace is { } trace)
        {
            float[] baseline = SpectrumProcessor.Explain(raw, settings.Signal).Baseline;
            WriteCurve(json, "baseline", points, point => baseline[point]);
            WriteCurve(json, "width", points, point => trace.FwhmAt(points.PlaceOf(point)));
            json.WriteObjects("masked", trace.Masked.Take(CurvePoints), stretch => json.WriteRange("range", stretch));
        }
    }

    private static void WritePeaks(Utf8JsonWriter json, RawPoints points, LabelledPeak[] peaks) => json.WriteObject("peaks", () =>
    {
        json.WriteNumber("decimals", PeakTable.DecimalsFor(peaks));
        json.WriteDoubles("places", peaks.Select(peak => peak.Peak.MzOrNs));
        json.WriteSingles("tops", peaks.Select(peak => points.TopAt(peak.Peak.MzOrNs)));
        json.WriteSingles("heights", peaks.Select(peak => (double)peak.Peak.Height));
        json.WriteSingles("widths", peaks.Select(peak => (double)peak.Peak.Fwhm));
        json.WriteSingles("sigmas", peaks.Select(peak => (double)peak.Peak.Sigma));
        json.WriteSingles("snrs", peaks.Select(peak => (double)peak.Peak.Snr));
        json.WriteNames("states", peaks.Select(peak => peak.ShortState));
    });

    private static void WriteCurve(
        Utf8JsonWriter json, string name, RawPoints points, Func<int, double> valueAt) => json.WriteObject(name, () =>
    {
        int count = Math.Min(points.Count, CurvePoints);
        int[] spread = [.. Enumerable.Range(0, count).Select(step => (int)((points.Count - 1L) * step / Math.Max(count - 1, 1)))];
        json.WriteSingles("places", spread.Select(points.PlaceOf));
        json.WriteSingles("values", spread.Select(valueAt));
    });
}
