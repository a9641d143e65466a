using TofCloud.Core.Numerics;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;
using static TofCloud.Pipeline.Report.Page.Words;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>Which spectra resemble each other: a gel view, and principal components of the matrix.</summary>
internal static class PatternsSection
{
    private const int Components = 3;
    private const int MostFeatures = 1000;
    private const int MostSheetColumns = 16;
    private const int MostKinds = 16;
    private const int LongestValue = 60;

    public static async Task<Section?> OfAsync(RunDigest run, SampledTrace[] traces, CancellationToken cancellation) => traces.Length < 2
        ? null
        : new Section("patterns", "Patterns", "Which spectra look alike",
            $"<h3>Gel view</h3>\n{Gel(run, traces)}\n{await ComponentsAsync(run, cancellation)}");

    private static Html Gel(RunDigest run, SampledTrace[] traces) => ChartData.Figure(
        "gel",
        $"Each row is a spectrum ({Share(traces.Length, run.SurveyCount, "spectrum", "spectra")}), "
            + "darker with the square root of its intensity, "
            + "so a shared peak is an upright band and a poor spectrum a row that differs. Drag to zoom.",
        json =>
        {
            json.WriteBoolean("isMass", run.Model.HasMasses);
            json.WriteLabs(run, traces.Select(trace => trace.Source));
            json.WriteTexts("stages", AlignmentSection.StagesOf(run));
            json.WriteRange("range", TraceSample.RangeOf(run, traces));
        });

    private static async Task<Html?> ComponentsAsync(RunDigest run, CancellationToken cancellation)
    {
        int[] features = run.CommonestFeatures(MostFeatures);
        if (features.Length < 2)
        {
            return null;
        }

        (SampledRow[] rows, float[][] values) = await RootsOfAreasAsync(run, features, cancellation);
        List<PrincipalComponent> components = PrincipalComponents.Of(values, Components);
        if (components.Count < 2)
        {
            return null;
        }

        Html figure = ChartData.Figure(
            "components",
            $"Each point is a spectrum, placed by the square roots of its feature areas "
                + $"({Share(rows.Length, run.SurveyCount, "spectrum", "spectra")}, "
                + $"{Share(features.Length, run.Qualities.Length, "feature", "features")}): "
                + "replicates should cluster, and laboratories should part only if their samples differ.",
            json =>
            {
                json.WriteIntegers("lab", rows.Select(row => row.Lab));
                json.WriteTexts("paths", rows.Select(row => row.Row.Entry.Path));
                json.WriteTexts("samples", rows.Select(row => Clip(row.Row.Entry.Sample, LongestValue)));
                json.WriteObjects("components", components, component =>
                {
                    json.WriteNumber("share", Math.Round(component.Share, 3));
                    json.WriteSingles("scores", component.Scores.Select(score => Math.Round(score, 3)));
                });
                json.WriteObjects("columns", ColouringsOf(run, [.. rows.Select(row => row.Row)]).Index(), colouring =>
                {
                    json.WriteString("name", Clip(colouring.Item.Name, LongestValue));
                    json.WriteBoolean("isLab", colouring.Index == 0);
                    json.WriteTexts("values", colouring.Item.Values);
                });
            });
        return $"<h3>Principal components</h3>\n{figure}";
    }

    /// <summary>The square root evens out counting noise. Values are in units of the mean area, so that scores have a handy size.</summary>
    private static async Task<(SampledRow[] Rows, float[][] Values)> RootsOfAreasAsync(
        RunDigest run, int[] features, CancellationToken cancellation)
    {
        Dictionary<string, SampledRow> wanted = run.Surveys.Take(run.Limits.ComponentSpectra)
            .ToDictionary(row => row.Row.Entry.Path, StringComparer.Ordinal);
        List<(SampledRow Row, double[] Areas)> found = [];
        Moments all = default;
        await foreach (MatrixRow row in MatrixRow.RawAsync(run.Context, cancellation))
        {
            if (wanted.TryGetValue(row.Path, out SampledRow? sampled))
            {
                row.Normalise(run.Settings.Matrix.Normalisation, run.Model);
                double[] areas = Array.ConvertAll(features, feature => (double)row.Values[feature]);
                if (Array.Exists(areas, double.IsFinite))
                {
                    found.Add((sampled, areas));
                    Array.ForEach(areas, area => all.Add(area));
                }
            }
        }

        float[] RootsOf(double[] areas) => Array.ConvertAll(areas, area => (float)Math.Sqrt(area / all.Mean));
        return ([.. found.Select(row => row.Row)], [.. found.Select(row => RootsOf(row.Areas))]);
    }

    private static IEnumerable<Colouring> ColouringsOf(RunDigest run, SpectrumRow[] rows)
    {
        Colouring By(string name, Func<SpectrumRow, string?> valueOf) =>
            new(name, [.. rows.Select(row => valueOf(row) is { Length: > 0 } value ? Clip(value, LongestValue) : null)]);
        static int Kinds(Colouring colouring) => colouring.Values.Distinct().Count();

        IEnumerable<Colouring> fromSheet = run.Catalog.SheetColumns
            .Select((name, column) => By(name, row => row.Entry.SheetValues.ElementAtOrDefault(column)));
        Colouring[] fromFiles =
        [
            By("Folder", row => row.Entry.Path.Split('/', 3) is [_, string folder, _] ? folder : null),
            By("Sample", row => row.Entry.Sample),
            By("Day", row => row.Header!.Info.AcquiredAt is { } time ? Date(time) : null),
            By("Flags", row => row.Flags.Any() ? string.Join(", ", row.Flags) : "none"),
        ];
        return
        [
            By("Laboratory", row => row.Entry.Lab),
            .. fromSheet.Where(colouring => Kinds(colouring) > 1).Take(MostSheetColumns),
            .. fromFiles.Where(colouring => Kinds(colouring) is > 1 and int kinds && kinds <= Math.Min(rows.Length / 2, MostKinds)),
        ];
    }

    private sealed record Colouring(string Name, string?[] Values);
}
